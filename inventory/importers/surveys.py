"""These functions read the cells of hazards and of elements, in any table."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from inventory.dossiers.parts import Values
from inventory.elements import element_number
from inventory.hazard_codes import SPECIAL_INSPECTIONS
from inventory.hazards import hazard_code, level_words
from inventory.importers import words
from inventory.importers.catalogue import Catalogue
from inventory.importers.dates import as_day
from inventory.importers.nbi import hazards
from inventory.importers.nbi.headers import item_of

DAYS = ("coded_on", *(f"{name}_on" for name in SPECIAL_INSPECTIONS))
CODES: dict[str, Callable[[str], Any]] = {
    "structure.scour_code": lambda text: hazards.scour_code(text) or None,
    "structure.posting_code": hazards.posting_code,
    "structure.posting_level": hazards.posting_level,
    "element.element": lambda text: element_number(text) or None,
    "element.parent": lambda text: element_number(text) or None,
}


def parser_of(target: str, header: str, catalogue: Catalogue) -> Callable[[str], Any] | None:
    name = target.removeprefix("structure.").removesuffix("_months")
    if name in SPECIAL_INSPECTIONS and item_of(header):
        return partial(hazards.required_months, name=name)
    if target == "hazard.hazard":
        return partial(hazard_code, spellings=catalogue.hazards)
    if target == "hazard.level":
        return partial(words.word, words=level_words())
    return CODES.get(target)


def whole_day(when: str | None) -> str:
    """Return a day that has come. A year alone stands for its middle."""
    if not when:
        raise CellError(_("this needs its date; give one for the undated rows (--date)"))
    if when > timezone.localdate().isoformat():
        raise CellError(_("this date is in the future"))
    return _past_day(when)


def _past_day(when: str) -> str:
    """Return the day given, or the middle of a year given alone unless that is still to come."""
    return min(as_day(when), timezone.localdate().isoformat())


def with_whole_days(structure: Values, written_date: str | None) -> Values:
    """Return a structure's dates as days, with the row's for codes that have none of their own."""
    days = {name: _past_day(structure[name]) for name in DAYS if name in structure}
    if (
        written_date
        and "coded_on" not in structure
        and hazards.dated(structure, "?").get("coded_on")
    ):
        days["coded_on"] = _past_day(written_date)
    return days
