"""Pydantic checks what a program gives a form, since Django's fields expect a browser's text."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Literal

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic_core import CoreSchema, SchemaValidator, ValidationError, core_schema

from bridgeapp.errors import UserError
from bridgeapp.ui.rows import RowsField

InputType = Literal["rows", "boolean", "choices", "choice", "number", "text", "perimeter"]

LARGEST_NUMBER = 1e300
DEEPEST = 8
MESSAGES = {
    "too_long": gettext_lazy("The values are nested too deeply."),
    "unstorable_text": gettext_lazy("A text holds a NUL character or half of a surrogate pair."),
    "unstorable_number": gettext_lazy("A number is too large, or is not a number."),
    "rows": gettext_lazy("Give a list of rows."),
    "boolean": gettext_lazy("Give true or false."),
    "choices": gettext_lazy("Give a list of choices."),
    "choice": gettext_lazy("Give a text."),
    "number": gettext_lazy("Give a number."),
    "text": gettext_lazy("Give a text."),
    "perimeter": gettext_lazy("Give a text, or each field with its list of values."),
}
"""Each type of error that the schemas below raise has its sentence."""


def require_storable(value: object) -> None:
    """Refuse what JSON can carry, but a float or PostgreSQL cannot."""
    try:
        _storable_validator().validate_python(value)
    except ValidationError as error:
        raise UserError(MESSAGES[error.errors()[0]["type"]]) from error


def type_of(field: forms.Field) -> InputType:
    """Return the type of value that a field takes, which a field may state as its `input_type`."""
    if stated := getattr(field, "input_type", None):
        return stated
    if isinstance(field, RowsField):
        return "rows"
    if isinstance(field, forms.BooleanField):
        return "boolean"
    if isinstance(field, forms.MultipleChoiceField):
        return "choices"
    if isinstance(field, forms.ChoiceField):
        return "choice"
    return "number" if isinstance(field, forms.IntegerField) else "text"


def type_errors(fields: Mapping[str, forms.Field], given: Mapping[str, object]) -> Iterator[str]:
    """Yield a sentence for each unknown name, and each value that its field would misread."""
    try:
        SchemaValidator(_fields_schema(fields)).validate_python(given)
    except ValidationError as error:
        for fault in error.errors():
            *row, name = fault["loc"]
            place = "{}[{}]: ".format(*row) if row else ""
            if fault["type"] == "extra_forbidden":
                yield place + _("Unknown input: %s") % name
            else:
                yield f"{place}{name}: {MESSAGES[fault['type']]}"


def _refused_as(error_type: str, schema: CoreSchema) -> CoreSchema:
    return core_schema.custom_error_schema(schema, error_type, custom_error_message=error_type)


def _fields_schema(fields: Mapping[str, forms.Field]) -> CoreSchema:
    inputs = {
        name: core_schema.typed_dict_field(core_schema.nullable_schema(_field_schema(field)))
        for name, field in fields.items()
        if not isinstance(field, forms.FileField)
    }
    return core_schema.typed_dict_schema(inputs, total=False, extra_behavior="forbid")


def _field_schema(field: forms.Field) -> CoreSchema:
    """Return what a field can read. A number may come as a text, and a text as a number."""
    if isinstance(field, RowsField):
        rows = _refused_as("rows", core_schema.list_schema(core_schema.dict_schema()))
        cells = core_schema.list_schema(_fields_schema(field.columns))
        return core_schema.chain_schema([rows, cells])
    if (wanted := type_of(field)) == "choices":
        return _refused_as(wanted, core_schema.list_schema())
    if wanted == "boolean":
        return _refused_as(wanted, core_schema.bool_schema(strict=True))
    text, number = core_schema.str_schema(strict=True), core_schema.float_schema(strict=True)
    if wanted == "perimeter":
        return _refused_as(wanted, core_schema.union_schema([text, core_schema.dict_schema(text)]))
    return _refused_as(wanted, core_schema.union_schema([text, number]))


@cache
def _storable_validator() -> SchemaValidator:
    return SchemaValidator(_storable_schema(DEEPEST))


def _storable_schema(levels: int) -> CoreSchema:
    """Return the schema of a value in which lists and objects may nest this many levels further."""
    text = _refused_as("unstorable_text", core_schema.str_schema(pattern=r"^[^\x00]*$"))
    number = core_schema.float_schema(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER, allow_inf_nan=False)
    inner, most = (_storable_schema(levels - 1), None) if levels else (None, 0)
    by_type = {
        str: text,
        int | float: _refused_as("unstorable_number", number),
        list: core_schema.list_schema(inner, max_length=most),
        dict: core_schema.dict_schema(text, inner, max_length=most),
        object: core_schema.any_schema(),
    }
    return core_schema.tagged_union_schema(
        {str(python_type): schema for python_type, schema in by_type.items()},
        lambda value: next(str(known) for known in by_type if isinstance(value, known)),
    )
