"""NBI's coded items where they stand in an ordinary table, such as a portal's extract."""

import re

from inventory.importers import measures
from inventory.importers.checks import squashed
from inventory.importers.nbi import items
from inventory.importers.nbi.headers import item_of

MARIANAS = range(144, 147)
"""The only longitudes of the inventory that are east."""


def gives_month_and_year(header: str) -> bool:
    return item_of(header) in ("090", "093A", "093B", "093C") or squashed(header) == "dateofin"


def angle(text: str, header: str) -> float:
    """Read an angle. Items 16 and 17 may be DDMMSSss, and have no sign."""
    value, item = measures.parse_angle(text), item_of(header)
    if item and abs(value) > 180:
        value = round(items.angle(text), 6)
    return -value if item == "017" and value > 0 and int(value) not in MARIANAS else value


def is_one_way(text: str) -> bool:
    """Read item 102, by its code or by its label."""
    return not re.match(r"[23]|one lane", text.lower())


def coded(field: str, text: str) -> str:
    """Return an item of a perimeter field as `inventory.codes` has it, if it is not a label."""
    if field == "nhs":
        return "no" if " not " in text else "yes" if "on the NHS" in text else text
    return text.zfill(2) if text.isdecimal() and field != "county" else text
