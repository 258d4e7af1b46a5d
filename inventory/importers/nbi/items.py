"""The meaning of NBI's coded items, after FHWA's Recording and Coding Guide (1995)."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import lru_cache, partial
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.numbers import parse_number
from inventory.dossiers.keys import STRUCTURE, ComponentKey, InspectionKey, RatingKey
from inventory.dossiers.parts import BOOKKEEPING, Parts, Values
from inventory.importers import dates
from inventory.importers.checks import checked, checked_area, one_line, squashed
from inventory.importers.nbi import hazards
from inventory.importers.us_states import STATE_CODES, STATES, State
from inventory.models import Structure
from inventory.presets import nbi

RATED = {"058": "deck", "059": "superstructure", "060": "substructure", "062": "culvert"}
NOT_APPLICABLE = "N"
GEOMETRY = ("latitude", "longitude")
"""These stand among the items for the position of a feature's shape."""
FIRST_TWO_DIGIT_YEAR = 1960
LONGEST_DETOUR_KM = 199
FAR_M = 30.0
"""A side clearance of this much or more is coded 99.9."""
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


FORMS = {
    "frame": 7,
    "truss": 9,
    "arch": 11,
    "suspension": 13,
    "stayed": 14,
    "movable": 15,
    "culvert": 19,
}
MATERIALS = {"prestressed": 5, "concrete": 1, "steel": 3, "wood": 7, "timber": 7}
"""InfoBridge gives items 43B and 43A by labels, each of which starts with one of these words."""
HAZARD_ITEMS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "113": ("scour_code", lru_cache(maxsize=64)(hazards.scour_code)),
    "041": ("posting_code", lru_cache(maxsize=64)(hazards.posting_code)),
    "070": ("posting_level", lru_cache(maxsize=64)(hazards.posting_level)),
}
SOURCES = {
    **dict.fromkeys(["type", "family"], "043B"),
    **dict.fromkeys(["length_m", "deck_area_m2"], "049"),
    **dict.fromkeys(["carried_traffic", "is_one_way"], "029"),
    "centre": "002",
    "road": "005D",
    "kilometre_point": "011",
    "carries": "007",
    "crosses": "006A",
    "truck_pct": "109",
    "detour_km": "019",
    "over_navigable_water": "038",
    "navigation_clearance_m": "040",
    "pier_protection": "111",
    "inspection_interval_months": "091",
}
"""A file that lacks one of these items says nothing of the field."""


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

    def number(self, item: str, field: str = "", keeps_zero: bool = False) -> float | None:
        """Read an item as a number, for which zero, like a blank, usually stands for unknown."""
        return self.read(item, lambda text: _measure(text, self._mark, field, keeps_zero))

    def code(self, item: str) -> int:
        """Read a coded item that only describes; anything unreadable counts as 0, "other"."""
        return _whole(self.text(item)) or 0

    def label(self, item: str) -> str:
        """Read an item that names something, less the zeros that pad it."""
        text = self.text(item)
        return (text[:-2] if re.fullmatch(r"\d+[.,]0", text) else text).lstrip("0")[:50].strip()

    def one_way_traffic(self) -> float | None:
        traffic = self.number("029", "carried_traffic")
        return traffic / 2 if traffic and self.code("102") in TWO_WAY else traffic


@lru_cache(maxsize=2**16)
def _measure(text: str, decimal_mark: str, field: str, keeps_zero: bool) -> float | None:
    value = parse_number(text, decimal_mark) if text else 0
    if value < 0:
        raise CellError(_("must not be negative"))
    if not text or not (value or keeps_zero):
        return None
    return checked(Structure, field, value) if field else value


@lru_cache(maxsize=4096)
def _whole(text: str) -> int | None:
    if text.isascii() and text.isdigit() and len(text) < 18:
        return int(text)
    try:
        readings = [parse_number(text, mark) for mark in ".,"]
    except CellError:
        return None
    return min((int(value) for value in readings if value.is_integer()), key=abs, default=None)


@lru_cache(maxsize=1024)
def state_code(text: str) -> str:
    """Read a state's name, or its code, to which older files add a digit for the FHWA region."""
    code = _whole(text.partition(" - ")[0]) or 0
    region = STATE_CODES.get(squashed(text)) or f"{code // 10 if code > 99 else code:02}"
    if region not in STATES:
        raise CellError(_("not the code of a US state or territory"))
    return region


@lru_cache(maxsize=1024)
def record_type(text: str) -> str:
    """Read a record's type: 1 for the route on the structure; 2, or A to Z, for one beneath."""
    code = str(_whole(text) or text.upper().partition(" - ")[0])
    if code not in ("1", "2") and not (len(code) == 1 and code.isalpha()):
        raise CellError(_("the record type must be 1, 2 or a letter"))
    return code


def month_and_year(text: str) -> date | None:
    """Read MMYY, perhaps without its leading zero, as the middle of that month."""
    month, year = divmod(_whole(text) or 0, 100)
    if not 1 <= month <= 12:
        return None
    year = FIRST_TWO_DIGIT_YEAR + (year - FIRST_TWO_DIGIT_YEAR) % 100
    return date(year, month, dates.MIDDLE_OF_MONTH)


@lru_cache(maxsize=1024)
def inspection_date(text: str, today: date) -> str | None:
    """Read MMYY, or the whole date that a portal gives in its place."""
    if not text or _whole(text) == 0:
        return None
    day = month_and_year(text)
    if day is None and len(text) > 5 and len(whole := dates.readings(text).get("mdy", "")) > 4:
        day = date.fromisoformat(whole)
    if day is None:
        raise CellError(_("not a month and year such as 721 for July 2021"))
    if day.replace(day=1) > today:
        raise CellError(_("this date is in the future"))
    return day.isoformat()


@lru_cache(maxsize=1024)
def rating(text: str) -> str:
    text = re.sub(r"^(\d|N)\s*[-:( ]\s*[^\W\d]\D*$", r"\1", text)
    if text.upper() in ("", NOT_APPLICABLE):
        return text.upper()
    if _whole(text) not in range(10):
        raise CellError(_("a rating runs from 0 to 9, or is N"))
    return str(_whole(text))


def angle(text: str) -> float:
    """Read DDMMSSss or decimal degrees, or give 0 if minutes beyond 59 show another form."""
    if re.fullmatch(r"-?\d{1,3}[.,]\d*[1-9]\d*", text, re.ASCII):
        return float(text.replace(",", "."))
    degrees, rest = divmod(abs(_whole(text) or 0), 1_000_000)
    minutes, hundredths = divmod(rest, 10_000)
    return degrees + minutes / 60 + hundredths / 360_000 if minutes < 60 else 0


@lru_cache(maxsize=1024)
def type_and_family(material: str, design: str) -> Mapping[str, str]:
    """Return a structure's type and family from items 43A and 43B, as codes or as labels."""

    def code(text: str, labels: Mapping[str, int]) -> int:
        named = (value for word, value in labels.items() if squashed(text).startswith(word))
        return _whole(text.partition(" ")[0]) or next(named, 0)

    family = FAMILY_BY_FORM.get(code(design, FORMS)) or FAMILY_BY_MATERIAL.get(
        code(material, MATERIALS)
    )
    return {"type": "culvert" if family == nbi.CULVERT else "bridge", "family": family or nbi.OTHER}


def describe(items: Items, state: State, today: date) -> Parts:
    """Return the structure, components and inspection of a type 1 record."""
    built = items.number("027", "year_built")
    rebuilt = items.number("106", "year_built")
    parts: Parts = {STRUCTURE: _structure(items, state) | {"year_built": built and int(built)}}
    day = items.read("090", lambda text: inspection_date(text, today))
    parts[STRUCTURE] |= hazards.dated(_hazard_values(items, today), day)
    grades = {kind: items.read(item, rating) for item, kind in RATED.items() if items.has(item)}
    years = {"built": int(built or 0), "rebuilt": int(rebuilt or 0)}
    return parts | rated_parts(grades, day, years, _lane_distance_m(items))


def rated_parts(
    grades: Mapping[str, str | None], day: str | None, years: Values, lane_distance_m: float | None
) -> Parts:
    """Return the components that apply, by kind, with their inspection if it has a date."""
    parts: Parts = {}
    for kind, grade in grades.items():
        if grade != NOT_APPLICABLE:
            beside_lane = lane_distance_m if kind == "substructure" else None
            parts[ComponentKey.of(kind)] = {"lane_distance_m": beside_lane}
        if day and grade and grade != NOT_APPLICABLE:
            parts[InspectionKey.of(day)] = {BOOKKEEPING: years}
            parts[RatingKey.of(day, kind)] = {"grade": grade}
    return parts


def _structure(items: Items, state: State) -> Values:
    length = items.number("049", "length_m")
    width = items.number("052", "length_m") or items.number("032", "length_m")
    area = round(length * width, 2) if length and width else None
    # A detour of 0 is a bypass at the site.
    detour = items.number("019", keeps_zero=True)
    interval = items.number("091", "inspection_interval_months")
    shape = (angle(items.text(axis)) for axis in GEOMETRY)
    position = state.place(*shape) or state.place(
        angle(items.text("016")), angle(items.text("017"))
    )
    prefix, route = ROUTE_PREFIXES.get(items.code("005B")), items.label("005D")
    traffic, protection = items.one_way_traffic(), str(items.code("111"))
    values = {
        **type_and_family(items.text("043A"), items.text("043B")),
        "centre": f"District {items.label('002')}" if items.label("002") else "",
        "road": f"{prefix}{route}" if prefix and route else "",
        "kilometre_point": items.number("011", "kilometre_point"),
        "latitude": position and position[0],
        "longitude": position and position[1],
        "length_m": length,
        "deck_area_m2": area and items.read("049", lambda _text: checked_area(area)),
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
    return {name: value for name, value in values.items() if items.has(SOURCES.get(name, "008"))}


def _hazard_values(items: Items, today: date) -> Values:
    """Return the codes and the special inspections. One that cannot be read counts as unknown."""
    values: Values = {}
    for item, (name, parse) in HAZARD_ITEMS.items():
        if items.has(item):
            values[name] = _code_or_none(parse, items.text(item))
    for name, letter in hazards.INSPECTION_ITEMS.items():
        if items.has(f"092{letter}"):
            values[f"{name}_months"] = hazards.required_months(items.text(f"092{letter}"), name)
        if items.has(f"093{letter}"):
            text = items.text(f"093{letter}")
            values[f"{name}_on"] = text and _code_or_none(
                partial(inspection_date, today=today), text
            )
    return values


def _code_or_none(parse: Callable[[str], Any], text: str) -> Any:
    try:
        return parse(text)
    except CellError:
        return None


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
    return min((min(side, FAR_M) for side in sides if side), default=None)
