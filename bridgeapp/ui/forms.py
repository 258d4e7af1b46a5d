"""Every form and its view share these fields and functions."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError, UserError
from bridgeapp.ui.formats import decimal_mark, significant
from bridgeapp.ui.numbers import parse_number
from bridgeapp.ui.units import Units

LARGEST_AMOUNT = 10**13
UNIT = re.compile(r"^\s*[€$£]|[%€$£]\s*$")
"""People type the sign that the label already gives."""


def posted(request: HttpRequest) -> QueryDict | None:
    """Return the data to bind a form to. An empty post is still a post."""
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


class NumberField(forms.FloatField):
    """A number is typed as the reader's language writes it. A refusal gives the valid range."""

    widget = forms.TextInput

    def __init__(self, low: float, high: float, *, whole: bool = False, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.low, self.high, self.whole = low, high, whole

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "decimal"}

    def prepare_value(self, value: Any) -> Any:
        return significant(value, 14) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip():
            try:
                value = parse_number(UNIT.sub("", value), decimal_mark())
            except CellError as error:
                raise forms.ValidationError(self.error_messages["invalid"]) from error
        value = super().to_python(value)
        if value is None:
            return None
        if not self.low <= value <= self.high or (self.whole and value != int(value)):
            text = (
                _("Enter a whole number from %(low)s to %(high)s.")
                if self.whole
                else _("Enter a number from %(low)s to %(high)s.")
            )
            ends = {"low": self.prepare_value(self.low), "high": self.prepare_value(self.high)}
            raise forms.ValidationError(text % ends)
        return int(value) if self.whole else value


class AmountField(NumberField):
    """An amount of money is typed with or without separators of thousands."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(0, LARGEST_AMOUNT, **kwargs)


class YearField(NumberField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(1900, 2200, whole=True, **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return value


class ConvertedField(NumberField):
    """A number is stored in a metric unit, and typed in one that is `size` times as large."""

    def __init__(self, low: float, high: float, size: float, **kwargs: Any) -> None:
        self.size = size
        super().__init__(self._typed(low), self._typed(high), **kwargs)

    def _typed(self, stored: float) -> float:
        return stored if self.size == 1 else round(stored / self.size, 3)

    def typed_for(self, stored: float | None) -> float | None:
        return None if stored is None else self._typed(stored)

    def clean(self, value: Any) -> float | None:
        """Return the shortest number that shows as typed, so that saving again moves nothing."""
        if (typed := self.to_python(value)) is None or self.size == 1:
            return cast(float | None, super().clean(value))
        exact = typed * self.size
        shorter = (round(exact, decimals) for decimals in range(5))
        return next((stored for stored in shorter if self._typed(stored) == typed), exact)


class UnitCostField(ConvertedField):
    """A cost is stored for a metric unit, and typed for the unit shown."""

    def __init__(self, units: Units, metric_unit: str, **kwargs: Any) -> None:
        super().__init__(0, LARGEST_AMOUNT, 1 / units.size(metric_unit), **kwargs)
