"""Checks on what a program gives a form, which Django's fields expect to be a browser's text."""

import re
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.rows import RowsField

UNSTORABLE = re.compile("[\0\ud800-\udfff]")
LARGEST_NUMBER = 1e300
DEEPEST = 8


def require_storable(value: Any, depth: int = 0) -> None:
    """Refuse what JSON can carry, but a float or PostgreSQL cannot."""
    if depth > DEEPEST:
        raise UserError(_("The values are nested too deeply."))
    if isinstance(value, str) and UNSTORABLE.search(value):
        raise UserError(_("A text holds a NUL character or half of a surrogate pair."))
    if isinstance(value, int | float) and not abs(value) <= LARGEST_NUMBER:
        raise UserError(_("A number is too large, or is not a number."))
    if isinstance(value, dict | list):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            require_storable(each, depth + 1)


def type_of(field: forms.Field) -> str:
    if isinstance(field, RowsField):
        return "rows"
    if isinstance(field, forms.BooleanField):
        return "boolean"
    if isinstance(field, forms.MultipleChoiceField):
        return "choices"
    if isinstance(field, forms.ChoiceField):
        return "choice"
    return "number" if isinstance(field, forms.IntegerField) else "text"


def misfits(fields: Mapping[str, forms.Field], given: Mapping[str, Any]) -> Iterator[str]:
    """Each name that is no field's, and each value of a type that its field would misread."""
    for name, value in given.items():
        field = fields.get(name)
        if field is None or isinstance(field, forms.FileField):
            yield _("Unknown input: %s") % name
        elif value is not None and (wanted := _wanted(type_of(field), value)):
            yield f"{name}: {wanted}"
        elif isinstance(field, RowsField):
            for number, row in enumerate(value or []):
                yield from (f"{name}[{number}]: {each}" for each in misfits(field.columns, row))


def _wanted(kind: str, value: Any) -> str:
    """What to give instead, if the value will not do. Numbers may come as text."""
    is_list = isinstance(value, list | tuple)
    if kind == "rows":
        fits = is_list and all(isinstance(each, dict) for each in value)
        return "" if fits else _("Give a list of rows.")
    if kind == "choices":
        return "" if is_list else _("Give a list of choices.")
    if kind == "boolean":
        return "" if isinstance(value, bool) else _("Give true or false.")
    if isinstance(value, str | Real) and not isinstance(value, bool):
        return ""
    return _("Give a number.") if kind == "number" else _("Give a text.")
