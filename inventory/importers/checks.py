"""Checks on single values that every reader applies."""

import re
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from inventory.models import Structure

ROUNDED_BY_EXCEL = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)


@cache
def _field(model: type[Model], name: str) -> Any:
    return model._meta.get_field(name)


def checked(model: type[Model], name: str, value: Any) -> Any:
    """The value, if it is within the range or length that forms allow for this field."""
    try:
        _field(model, name).run_validators(value)
    except ValidationError as error:
        raise CellError(error.messages[0]) from error
    return value


def structure_number(text: str) -> str:
    if not text:
        raise CellError(_("the structure has no number"))
    if ROUNDED_BY_EXCEL.fullmatch(text):
        raise CellError(
            _(
                "a spreadsheet has rounded this number, and its digits are lost; "
                "use the original file, or import the column as text"
            )
        )
    return str(checked(Structure, "number", text))
