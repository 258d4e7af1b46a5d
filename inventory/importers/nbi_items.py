"""The meaning of NBI's coded items, after FHWA's Recording and Coding Guide (1995)."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.numbers import parse_number
from inventory.dossiers.keys import STRUCTURE, ComponentKey, InspectionKey, RatingKey
from inventory.dossiers.parts import BOOKKEEPING, Parts, Values
from inventory.importers.checks import checked, one_line
from inventory.importers.us_states import STATES, State
from inventory.models import Structure
from inventory.presets import nbi

RATED = {"058": "deck", "059": "superstructure", "060": "substructure", "062": "culvert"}
NOT_APPLICABLE = "N"
FIRST_TWO_DIGIT_YEAR = 1960
LONGEST_DETOUR_KM = 199
NO_CLEARANCE_M = 99.9
TWO_WAY = (2, 3)
ON_NHS: dict[int | None, str] = {0: "no", 1: "yes"}
PIER_PROTECTIONS = Structure.PierProtection.values
ROUTE_PREFIXES = {1: "I-", 2: "US ", 3: "State route "}
FAMILY_BY_FORM = {
    7: nbi.FRAME,
    19: nbi.CULVERT,
    **dict.fromkeys([9, 10], nbi.TRUSS),
    **dict.fromkeys([11, 12], nbi.ARCH),
    **dict.fromkeys([13, 14], nbi.CABLE),
    **dict.fromkeys([15, 16, 17], nbi.MOVABLE),
}
FAMILY_BY_MATERIAL = {
    7: nbi.TIMBER,
    **dict.fromkeys([1, 2], nbi.CONCRETE),
    **dict.fromkeys([3, 4], nbi.STEEL),
    **dict.fromkeys([5, 6], nbi.PRESTRESSED),
}


class Items:
    """One row's cells by item number. A cell that cannot be read gives None, and an error."""

    def __init__(self, row: list[str], columns: Mapping[str, int], decimal_mark: str) -> None:
        self._row, self._columns, self._mark = row, columns, decimal_mark
        self.errors: dict[str, str] = {}

    def text(self, item: str) -> str:
        return one_line(self._row[self._columns[item]]) if item in self._columns else ""

    def has(self, item: str) -> bool:
        return item in self._columns

    def read(self, item: str, parse: Callable[[str], Any]) -> Any:
        try:
            return parse(self.text(item))
        except CellError as error:
            self.errors[item] = str(error)
            return None

    def number(self, item: str, field: str = "") -> float | None:
        """Read an item as a number, for which zero, like a blank, stands for unknown."""

        def parse(text: str) -> float | None:
            value = parse_number(text, self._mark) if text else 0
            if value < 0:
                raise CellError(_("must not be negative"))
            return checked(Structure, field, value) if value and field else value or None

        return self.read(item, parse)

    def code(self, item: str) -> int:
        """Read a coded item that only describes; anything unreadable counts as 0, "other"."""
        return _whole(self.text(item)) or 0

    def one_way_traffic(self) -> float | None:
        traffic = self.number("029", "carried_traffic")
        return traffic / 2 if traffic and self.code("102") in TWO_WAY else traffic


@lru_cache(maxsize=4096)
def _whole(text: str) -> int | None:
    if text.isascii() and text.isdigit() and len(text) < 18:
        return int(text)
    try:
        readings = [parse_number(text, mark) for mark in ".,"]
    except CellError:
        return None
    return min((int(value) for value in readings if value.is_integer()), key=abs, default=None)


def state_code(text: str) -> str:
    """Read a state's code, to which older files add a digit for the FHWA region."""
    code = _whole(text) or 0
    region = f"{code // 10 if code > 99 else code:02}"
    if region not in STATES:
        raise CellError(_("not the code of a US state or territory"))
    return region


def record_type(text: str) -> str:
    """Read a record's type: 1 for the route on the structure; 2, or A to Z, for one beneath."""
    code = str(_whole(text) or text.upper())
    if code not in ("1", "2") and not (len(code) == 1 and code.isalpha()):
        raise CellError(_("the record type must be 1, 2 or a letter"))
    return code


def inspection_date(text: str, today: date) -> str | None:
    """Read MMYY, perhaps without its leading zero, as the middle of that month."""
    if not text or _whole(text) == 0:
        return None
    month, year = divmod(_whole(text) or 0, 100)
    if not 1 <= month <= 12:
        raise CellError(_("not a month and year such as 721 for July 2021"))
    year = FIRST_TWO_DIGIT_YEAR + (year - FIRST_TWO_DIGIT_YEAR) % 100
    if date(year, month, 1) > today:
        raise CellError(_("this date is in the future"))
    return date(year, month, 15).isoformat()


def rating(text: str) -> str:
    if text.upper() in ("", NOT_APPLICABLE):
        return text.upper()
    if _whole(text) not in range(10):
        raise CellError(_("a rating runs from 0 to 9, or is N"))
    return str(_whole(text))


def _degrees(text: str) -> float:
    """Read DDMMSSss as degrees, or as 0 if minutes beyond 59 show it to be in another form."""
    degrees, rest = divmod(abs(_whole(text) or 0), 1_000_000)
    minutes, hundredths = divmod(rest, 10_000)
    return degrees + minutes / 60 + hundredths / 360_000 if minutes < 60 else 0


def describe(items: Items, state: State, today: date) -> Parts:
    """Return the structure, components and inspection of a type 1 record."""
    built = items.number("027", "year_built")
    rebuilt = items.number("106", "year_built")
    parts: Parts = {STRUCTURE: _structure(items, state) | {"year_built": built and int(built)}}
    day = items.read("090", lambda text: inspection_date(text, today))
    distance = _lane_distance_m(items)
    for item, kind in RATED.items():
        grade = items.read(item, rating)
        if grade != NOT_APPLICABLE:
            beside_lane = distance if kind == "substructure" else None
            parts[ComponentKey.of(kind)] = {"lane_distance_m": beside_lane}
        if day and grade and grade != NOT_APPLICABLE:
            years = {"built": int(built or 0), "rebuilt": int(rebuilt or 0)}
            parts[InspectionKey.of(day)] = {BOOKKEEPING: years}
            parts[RatingKey.of(day, kind)] = {"grade": grade}
    return parts


def _structure(items: Items, state: State) -> Values:
    length = items.number("049", "length_m")
    width = items.number("052", "length_m") or items.number("032", "length_m")
    detour = items.number("019")
    interval = items.number("091", "inspection_interval_months")
    position = state.place(_degrees(items.text("016")), _degrees(items.text("017")))
    family = FAMILY_BY_FORM.get(items.code("043B")) or FAMILY_BY_MATERIAL.get(items.code("043A"))
    prefix, route = ROUTE_PREFIXES.get(items.code("005B")), items.code("005D")
    traffic, protection = items.one_way_traffic(), str(items.code("111"))
    return {
        "type": "culvert" if family == nbi.CULVERT else "bridge",
        "family": family or nbi.OTHER,
        "centre": f"District {items.code('002')}" if items.code("002") else "",
        "road": f"{prefix}{route}" if prefix and route else "",
        "kilometre_point": items.number("011", "kilometre_point"),
        "latitude": position and position[0],
        "longitude": position and position[1],
        "length_m": length,
        "deck_area_m2": round(length * width, 2) if length and width else None,
        "carries": items.read("007", lambda text: checked(Structure, "carries", text)),
        "crosses": items.read("006A", lambda text: checked(Structure, "crosses", text)),
        "carried_traffic": traffic,
        "is_one_way": bool(traffic) and items.code("102") not in TWO_WAY,
        "truck_pct": _truck_pct(items),
        "detour_km": detour and min(detour, LONGEST_DETOUR_KM),
        "over_navigable_water": items.code("038") == 1,
        "navigation_clearance_m": items.number("040", "navigation_clearance_m"),
        "pier_protection": protection if protection in PIER_PROTECTIONS else "",
        "inspection_interval_months": interval and int(interval),
    }


def perimeter_values(items: Items, region: str, own_keys: Iterable[str]) -> Values:
    """Return the owner, NHS, county, class and own fields, where the file has their columns."""
    owner, county, road_class = items.code("022"), items.code("003"), items.code("026")
    coded = {
        "022": ("owner", owner and f"{owner:02}"),
        "104": ("nhs", ON_NHS.get(_whole(items.text("104")))),
        "003": ("county", county and f"{region}{county:03}"),
        "026": ("functional_class", road_class and f"{road_class:02}"),
    }
    values = {field: code or None for item, (field, code) in coded.items() if items.has(item)}
    return values | {
        key: items.read(key, lambda text: checked(Structure, "centre", text)) for key in own_keys
    }


def _truck_pct(items: Items) -> float | None:
    """Return the share of trucks. Zero is a count, as on a parkway; a blank is unknown."""
    share = _whole(items.text("109"))
    return float(share) if share is not None and 0 <= share <= 100 else None


def _lane_distance_m(items: Items) -> float | None:
    """Return the nearer of the side clearances, when what passes beneath is a highway."""
    if items.text("055A").upper() != "H":
        return None
    sides = (items.number("055B"), items.number("056"))
    return min((side for side in sides if side and side < NO_CLEARANCE_M), default=None)
