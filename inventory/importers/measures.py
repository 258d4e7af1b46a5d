"""Numbers with units, kilometre points and angles."""

import re
import unicodedata

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.numbers import parse_number
from inventory.importers.checks import squashed
from inventory.importers.sheets import StoredNumber

METRES = {
    "m": 1,
    "km": 1000,
    "cm": 0.01,
    "mm": 0.001,
    "ft": 0.3048,
    "feet": 0.3048,
    "foot": 0.3048,
    "yd": 0.9144,
    **dict.fromkeys(["in", "inch", "inches", '"'], 0.0254),
    **dict.fromkeys(["mt", "meters", "metres", "mètres"], 1),
    **dict.fromkeys(["kilos", "kilometers", "kilometres"], 1000),
    **dict.fromkeys(["mile", "milepoint", "milepost"], 1609.344),
    "mi": 1609.344,
    "miles": 1609.344,
}
MONEY = {
    **dict.fromkeys(["€", "$", "£", "eur", "usd", "cad", "chf", "gbp", "€ht"], 1),
    **dict.fromkeys(["k€", "k$", "keur", "$000", "€000"], 1e3),
    **dict.fromkeys(["m€", "m$", "meur"], 1e6),
}
AREAS = {
    "m2": 1,
    "m²": 1,
    "sqm": 1,
    "sf": 0.09290304,
    "sqft": 0.09290304,
    "ft2": 0.09290304,
    "ft²": 0.09290304,
    "squarefeet": 0.09290304,
    "sqyd": 0.83612736,
}
US_UNITS = {"_m": "ft", "_km": "mi", "_point": "mi", "_mm": "in", "_m2": "sqft"}
"""The unit that a US owner means by a header that names none."""
UNITS_BY_ENDING: dict[str, dict[str, float]] = {
    "_m": METRES,
    "_km": {unit: metres / 1000 for unit, metres in METRES.items()},
    "_point": {unit: metres / 1000 for unit, metres in METRES.items()},
    "_mm": {unit: metres * 1000 for unit, metres in METRES.items()},
    "_m2": AREAS,
    "_pct": {"%": 1, "percent": 1, "pct": 1},
    "cost": MONEY,
    "_value": MONEY,
    "_months": {"months": 1, "mois": 1, "years": 12, "ans": 12},
    "quantity": {"m": 1, "m2": 1, "m²": 1, "ml": 1, "u": 1},
}
WITH_UNIT = re.compile(
    r"(?P<before>[€$£]|[A-Z]{3} )?\s*(?P<number>.*?\d)\s*(?P<after>[^\d\s.,].*)?", re.S
)
KILOMETRE_POINT = re.compile(r"(?:P[KR]\s*)?(\d+)\s*\+\s*(\d{1,4})", re.I | re.A)
ANGLE = re.compile(
    r"(-?)(\d+(?:[.,]\d+)?)\s*°?\s*(?:(\d+(?:[.,]\d+)?)\s*['′’]\s*)?"
    r"(?:(\d+(?:[.,]\d+)?)\s*(?:[\"″”]|'')\s*)?([NSEWO]?)",
    re.I | re.A,
)


POINT = re.compile(
    r"(?:POINT\s*[ZM]*\s*\(|coordinates\W+\[)\s*(-?\d+(?:\.\d+)?)[\s,]+(-?\d+(?:\.\d+)?)",
    re.I | re.A,
)
BETWEEN_COORDINATES = (r"\s*[;/|]\s*", r",\s+", r"(?<=[NSEWO])[\s,]+", r"\s+", ",")


def _unit(text: str) -> str:
    return re.sub(r"[\s.]", "", text.lower())


def units_of(target: str) -> dict[str, float]:
    """Return each unit that a field may be written in, with its worth in the field's own."""
    return next((units for ending, units in UNITS_BY_ENDING.items() if target.endswith(ending)), {})


def _named_units(header: str) -> tuple[list[str], list[str]]:
    """Return what a header has in brackets, and every word of it that may be a unit."""
    header = unicodedata.normalize("NFKC", header)
    brackets = re.findall(r"[(\[](?:en |in )?(.*?)[)\]]", header)
    words = [word for text in brackets for word in text.split()]
    outside = re.split(r"[\s_.]+", header.strip())
    # "in" is the inch only at the end: "length in metres".
    last_two, others = (
        "".join(outside[-2:]),
        [word for word in outside[:-1] if word.lower() != "in"],
    )
    named = [*brackets, *words, last_two, *outside[-1:], *reversed(others)]
    return brackets, [_unit(word) for word in named if word != header or len(word) > 4]


def header_factor(header: str, target: str) -> float | None:
    """Return the worth of the unit that a header names, such as "Length (ft.)", if it names one."""
    units = units_of(target)
    return next((units[unit] for unit in _named_units(header)[1] if unit in units), None)


def us_factor(target: str) -> float | None:
    """Return the worth of the US unit of a length or an area; other targets have none."""
    ending = next((ending for ending in US_UNITS if target.endswith(ending)), None)
    return UNITS_BY_ENDING[ending][US_UNITS[ending]] if ending else None


def unknown_unit(header: str, target: str) -> str | None:
    """Return a short text in a header's brackets that is none of its column's units, if any."""
    brackets, words = _named_units(header)
    units = units_of(target)
    if not units or units.keys() & {*words} or target.endswith("quantity"):
        return None
    return next(
        (text for text in brackets if len(text) <= 6 and text.upper() not in ("HT", "TTC")), None
    )


def bare_number(text: str) -> str:
    match = WITH_UNIT.fullmatch(text)
    return match["number"] if match else text


def parse_measure(text: str, mark: str, target: str, factor: float) -> float:
    """Read a number in its field's unit; a cell's own unit replaces the header's `factor`."""
    if target.endswith("_point"):
        if point := KILOMETRE_POINT.fullmatch(text):
            return round(int(point[1]) + int(point[2]) / 1000, 3)
        text = re.sub(r"(?i)^P[KR]\s*", "", text) if text[:1].isalpha() else text
    mark = "." if isinstance(text, StoredNumber) else mark
    match = WITH_UNIT.fullmatch(text)
    if match and (unit := _unit(match["before"] or match["after"] or "")) in units_of(target):
        text, factor = match["number"], units_of(target)[unit]
    value = parse_number(text, mark)
    return value if factor == 1 else round(value * factor, 6)


def parse_angle(text: str) -> float:
    """Read decimal degrees, or degrees, minutes and seconds with a compass point."""
    try:
        return parse_number(text, "," if "," in text else ".")
    except CellError:
        match = ANGLE.fullmatch(text)
    if not match:
        raise CellError(_("not an angle such as 45.1885 or 45°11′19″N"))
    parts = [float((part or "0").replace(",", ".")) for part in match.group(2, 3, 4)]
    sign = -1 if match[1] or squashed(match[5]) in ("s", "w", "o") else 1
    return round(sign * (parts[0] + parts[1] / 60 + parts[2] / 3600), 7)


def parse_point(text: str, header: str) -> tuple[float, float]:
    """Read both coordinates from one cell, and return the longitude or easting first.

    Degrees come latitude first, unless WKT, GeoJSON, compass points or the header say otherwise.
    """
    if found := POINT.search(text):
        return float(found[1]), float(found[2])
    text = text.strip("()[] ")
    pairs = (re.split(separator, text) for separator in BETWEEN_COORDINATES)
    pair = next((pair for pair in pairs if len(pair) == 2), None)
    if pair is None:
        raise CellError(_("not two coordinates such as 45.1885, 5.7245"))
    first, second = (parse_angle(part.strip()) for part in pair)
    is_x_first = (
        abs(first) > 90
        or pair[0].strip()[-1] in "EWO"
        or re.search(r"(?:lon|lng).*lat|xy", squashed(header))
    )
    return (first, second) if is_x_first else (second, first)
