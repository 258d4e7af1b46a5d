"""The cleaning and the checks of single values that every reader applies."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.formats import number
from inventory.models import Structure

ROUNDED_BY_EXCEL = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
KEPT_AS_TEXT = re.compile(r"""'(.*)'|="(.*)"|'('*[-=+@].*|\d+)""", re.DOTALL)
"""FHWA's apostrophes, and the two ways of stopping a spreadsheet from computing a cell."""


def clean(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(INVISIBLE).replace("\xa0", " ")
    text = text.strip()
    if text[:1] in ("'", "=") and (match := KEPT_AS_TEXT.fullmatch(text)):
        return match[match.lastindex or 0].strip()
    return text


@lru_cache(maxsize=2**14)
def one_line(text: str) -> str:
    return " ".join(clean(text).split())


@lru_cache(maxsize=4096)
def squashed(text: str) -> str:
    """Return a text's letters and digits, without case or accents, to compare names by."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """Drop case, accents, spaces and a final stop, but not the marks that tell D 1.5 from D 15."""
    letters = unicodedata.normalize("NFKD", name).casefold().rstrip(".")
    return "".join(
        letter for letter in letters if letter != " " and not unicodedata.combining(letter)
    )


@cache
def _field(model: type[Model], name: str) -> Any:
    return model._meta.get_field(name)


def checked(model: type[Model], name: str, value: Any) -> Any:
    """Return the value, if it is within the range or length that forms allow for this field."""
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
    if "|" in text:
        raise CellError(_("a number cannot contain “|”"))
    return str(checked(Structure, "number", text))


def checked_area(area_m2: float) -> float:
    """Return a deck area that a length and a width give, if a structure can be so large."""
    try:
        return float(checked(Structure, "deck_area_m2", area_m2))
    except CellError as error:
        message = _("length × width gives %s m²; are they in metres?")
        raise CellError(message % number(area_m2)) from error
