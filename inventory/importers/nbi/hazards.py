"""NBI's items on scour, posting and special inspections, and their equivalents in SNBI."""

import re

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from inventory.dossiers.parts import Values
from inventory.hazard_codes import (
    NO_POSTING_NEEDED,
    POSTING_CODES,
    POSTING_LEVELS,
    SCOUR_LEVELS,
    Level,
)

INSPECTION_ITEMS = {"fracture": "A", "underwater": "B", "special": "C"}
"""Items 92 and 93 have these letters."""
USUAL_MONTHS = {"fracture": 24, "underwater": 60, "special": 24}
"""These stand in where an inspection is required and has no interval."""
SNBI_INSPECTIONS = {"fracture": ("BIR01", "4"), "underwater": ("BIR03", "3"), "special": ("", "7")}
"""Each has the item that requires it, and its type of inspection."""
SNBI_POSTINGS = {
    **{"C": "K", "N": "G", "PO": "A", "TO": "E", "SO": "D"},
    **{
        f"{support}{status}": code
        for support in "PTS"
        for status, code in zip("APRM", "BPRB", strict=True)
    },
}
SNBI_SEISMIC = {
    "0": Level.UNEVALUATED,
    **dict.fromkeys("NAB", Level.LOW),
    "C": Level.MODERATE,
    "D": Level.HIGH,
}


def _code(text: str) -> str:
    return re.sub(r"[.,]0$", "", text.partition(" - ")[0].strip().upper())


def scour_code(text: str) -> str:
    if (code := _code(text)) not in (*SCOUR_LEVELS, "N", ""):
        raise CellError(_("a scour code runs from 0 to 9, or is N, T or U"))
    return "" if code == "N" else code


def posting_code(text: str) -> str:
    if (code := _code(text)) not in (*dict(POSTING_CODES), ""):
        raise CellError(_("not one of: %s") % ", ".join(dict(POSTING_CODES)))
    return code


def posting_level(text: str) -> int | None:
    return int(code) if (code := _code(text)) in (*"012345",) else None


def required_months(text: str, name: str) -> int | None:
    """Read item 92, such as Y24, or N where the inspection is not required."""
    found = re.match(r"Y\D*(\d{0,3})", text.upper())
    if not found:
        return None
    return min(int(found[1] or 0), 240) or USUAL_MONTHS[name]


def dated(values: Values, day: str | None) -> Values:
    """Return the values with their date, where any of them tells of a hazard."""
    is_notable = (
        SCOUR_LEVELS.get(values.get("scour_code", ""), Level.LOW) != Level.LOW
        or values.get("posting_code") in POSTING_LEVELS
        or values.get("posting_level") in range(NO_POSTING_NEEDED)
        or values.get("fracture_months")
    )
    if not values:
        return {}
    return values | {"coded_on": day if is_notable else None}
