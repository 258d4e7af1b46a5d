"""What every form and its view share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict

from bridgeapp.errors import CellError, UserError
from bridgeapp.ui.formats import decimal_mark, number
from bridgeapp.ui.numbers import parse_number

LARGEST_AMOUNT = 10**13


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to; an empty post is still a post."""
    return request.POST if request.method == "POST" else None


@contextmanager
def errors_shown_on(form: forms.BaseForm, field: str | None = None) -> Iterator[None]:
    """Put a service's refusal on the form, which the view then shows again."""
    try:
        yield
    except UserError as error:
        form.add_error(field, [str(error), *error.details])


class DayInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class AmountField(forms.FloatField):
    """An amount of money, typed with or without separators of thousands."""

    widget = forms.TextInput

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=0, max_value=LARGEST_AMOUNT, **kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "decimal"}

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, int | float):
            return number(value, 0 if value == int(value) else 2)
        return value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip():
            try:
                value = parse_number(value, decimal_mark())
            except CellError as error:
                raise forms.ValidationError(self.error_messages["invalid"]) from error
        return super().to_python(value)
