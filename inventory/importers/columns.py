"""A parser for each mapped column, and the questions that must be answered before it can work."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.numbers import EITHER, decimal_marks
from inventory.codes import code_of
from inventory.elements import STATES
from inventory.importers import dates, measures, surveys, words
from inventory.importers.catalogue import Catalogue
from inventory.importers.checks import checked, clean, one_line, squashed, structure_number
from inventory.importers.header_words import ideas_of
from inventory.importers.layout import Layout
from inventory.importers.mapping import UNSTATED, US, Mapping
from inventory.importers.nbi import cells, items
from inventory.importers.nbi.headers import is_infobridge, item_of
from inventory.importers.positions import WGS84, Projection, epsg_in_header
from inventory.importers.sheets import StoredNumber
from inventory.importers.targets import (
    BOTH_COORDINATES,
    CODED_TARGETS,
    DATE,
    NUMBER,
    PRESENT_NUMBER,
    TARGETS,
    is_grade,
    is_own_target,
    is_perimeter_target,
)
from inventory.models import (
    Component,
    CoreSlice,
    ElementRecord,
    HazardAssessment,
    Inspection,
    Structure,
    Work,
)

MODELS: dict[str, Any] = {
    "structure": Structure,
    "component": Component,
    "inspection": Inspection,
    "work": Work,
    "core": CoreSlice,
    "hazard": HazardAssessment,
    "element": ElementRecord,
}
DATES = (DATE, "work.date", "core.date", *(target for target in TARGETS if target.endswith("_on")))
YEARS = ("structure.year_built", "structure.year_rebuilt")
ANGLES = ("structure.latitude", "structure.longitude")
AXES = ("position.x", "position.y")
NAMES = ("structure.centre", "structure.road", "structure.family", "structure.region")
COUNTS = ("_traffic", "_months", "merged_records")
MEASURES = (
    "_m",
    "_m2",
    "_mm",
    "_km",
    "_pct",
    "_point",
    "_value",
    "cost",
    "quantity",
    ".x",
    ".y",
    "_m2_year",
    ".total",
    *STATES,
)
FLAGS = ("is_retired", "is_one_way", "over_navigable_water", "safety_flag", "is_replacement")
ZERO_IS_UNKNOWN = ("structure.length_m", "structure.width_m", "structure.deck_area_m2")
CHECKED_AS = {
    "width_m": "length_m",
    "two_way_traffic": "carried_traffic",
    "year_rebuilt": "year_built",
}
UNCHECKED = (
    "kind",
    "scale",
    "result_grade",
    "merged_records",
    "family",
    "x",
    "y",
    "date",
    "noticed_on",
    "both",
    "material",
    "design",
    "record_type",
)
WIDEST_M = 3_000
EARLIEST_BUILT = 100

READ_BY_CORES = ("core.name", "core.slice", "core.content", "core.unit")

Parser = Callable[[str], Any]


class MappedColumns:
    """A sheet's parsers, with the answers that the file proves and the questions that remain."""

    def __init__(self, layout: Layout, mapping: Mapping, catalogue: Catalogue) -> None:
        self.layout, self.mapping, self.catalogue = layout, mapping, catalogue
        self.questions: dict[str, str] = {}
        self.notices: list[str] = []
        self.positions = {
            mapping.columns[name]: position
            for position, name in enumerate(layout.names)
            if mapping.columns.get(name)
        }
        self.is_us = any(map(item_of, layout.names)) or any(map(is_infobridge, layout.names))
        self._unitless: list[str] = []
        self.texts = {target: self._distinct_texts(target) for target in self.positions}
        numeric = [
            target
            for target in self.positions
            if (target.endswith(MEASURES) and not is_own_target(target))
            or target in ANGLES
            or is_grade(target)
        ]
        self._marks = {target: self._proven_marks(target) for target in numeric}
        self._file_marks: set[str] = set().union(*self._marks.values())
        self.parsers = {
            target: lru_cache(maxsize=None, typed=True)(self._parser(target))
            for target in self.positions
            if not is_grade(target)
        }
        self.is_x_northing = False
        self.projection = self._projection()
        if self._unitless:
            notice = _(
                "Not read, as they could be in feet or in metres: %s. Choose their units "
                "(--units us|metric)."
            )
            self.notices.append(notice % ", ".join(self._unitless))

    def name(self, target: str) -> str:
        return self.layout.names[self.positions[target]] if target in self.positions else ""

    def text(self, row: list[str], target: str) -> str:
        position = self.positions.get(target, len(row))
        cell = row[position] if position < len(row) else ""
        if isinstance(cell, StoredNumber):
            return cell
        return clean(cell) if target.endswith("notes") else one_line(cell)

    def _distinct_texts(self, target: str) -> list[str]:
        position = self.positions[target]
        rows = {row[position]: row for _, row in self.layout.rows if position < len(row)}
        return [
            text for row in rows.values() if not words.is_nothing(text := self.text(row, target))
        ]

    def _written_numbers(self, target: str) -> list[str]:
        texts = self.texts[target]
        return [measures.bare_number(text) for text in texts if not isinstance(text, StoredNumber)]

    def _proven_marks(self, target: str) -> set[str]:
        return decimal_marks(self._written_numbers(target))

    def decimal_mark(self, target: str) -> str:
        doubtful = next(filter(EITHER.fullmatch, self._written_numbers(target)), None)
        if doubtful is None:
            return "."
        written = "," if "," in doubtful else "."
        if target.endswith(COUNTS):
            return "." if written == "," else ","
        own = self._marks[target]
        if len(own) == 1:
            return min(own)
        if target.endswith("_point") or is_grade(target):
            return written
        if len(self._file_marks) == 1 and not own:
            self.mapping.decimal_mark = min(self._file_marks)
        if self.mapping.decimal_mark is None:
            self.questions["decimal_mark"] = _(
                "In the column “%(column)s”, is %(value)s a number with decimals, or with "
                "thousands?"
            ) % {"column": self.name(target), "value": doubtful}
        return self.mapping.decimal_mark or "."

    def _date_order(self, target: str) -> str:
        orders, disputed = dates.likely_orders(self.texts[target])
        if disputed:
            every_date = [text for dated in DATES for text in self.texts.get(dated, [])]
            orders, disputed = dates.likely_orders(every_date)
        given = self.mapping.date_order or ("mdy" if self.is_us and len(orders) > 1 else None)
        depends_on_order = any(
            len(dates.readings(text)) < len(dates.ORDERS) for text in self.texts[target]
        )
        # One slip must not turn a known order round: it shows as a fault in its own row.
        if given is None and len(orders) == 1:
            given = self.mapping.date_order = orders[0]
        if given:
            first = {"dmy": _("day"), "mdy": _("month"), "ymd": _("year")}[given]
            notice = _("The column “%(column)s” is read with the %(part)s first.")
            self.notices += [
                notice % {"column": self.name(target), "part": first}
            ] * depends_on_order
            return given
        if disputed:
            self.questions["date_order"] = _(
                "In the column “%(column)s”, does the day or the month come first in %(value)s?"
            ) % {"column": self.name(target), "value": disputed}
        return orders[0]

    def _projection(self) -> Projection | None:
        header = self.name(BOTH_COORDINATES) or self.name("position.x")
        if BOTH_COORDINATES in self.positions:
            points = []
            for text in self.texts[BOTH_COORDINATES]:
                with suppress(CellError):
                    points.append(measures.parse_point(text, header))
            are_degrees = 2 * sum(abs(y) <= 90 for _x, y in points) >= len(points)
        elif all(self.texts.get(axis) for axis in AXES):
            texts = [text for axis in AXES for text in self.texts[axis]]
            are_degrees = all(re.fullmatch(r"-?1?\d?\d([.,]\d*)?", text) for text in texts)
        else:
            return None
        epsg = epsg_in_header(header) or self.mapping.epsg or (WGS84 if are_degrees else None)
        if not epsg:
            question = _("Which coordinate system are X and Y in? Lambert-93 is EPSG:2154.")
            self.questions["epsg"] = question
            return None
        try:
            projection = Projection(epsg)
        except CellError as error:
            self.questions["epsg"] = str(error)
            return None
        is_plain = not self.layout.geometry and "easting" not in squashed(header)
        if projection.starts_with_northing and is_plain:
            self.is_x_northing = self.mapping.x_axis == "northing"
            if not self.mapping.x_axis:
                self.questions["x_axis"] = _(
                    "In %(system)s, surveyors call the northing X, and a GIS the easting. Which "
                    "comes in the column “%(column)s”?"
                ) % {"system": projection.name, "column": header}
        return projection

    def _parser(self, target: str) -> Parser:
        """Return a column's parser, which gives None for a cell that says nothing."""
        part, _dot, field = target.partition(".")
        if target == NUMBER:
            were_floats = all(re.fullmatch(r"\d+[.,]0", text) for text in self.texts[target])
            return lambda text: structure_number(
                text[:-2] if were_floats and text[-2:-1] in ".," else text
            )
        if target == PRESENT_NUMBER:
            return lambda text: structure_number(text) if text else None
        if is_perimeter_target(target):
            return lambda text: self._perimeter_value(target, one_line(text))
        convert = self._conversion(target)
        is_verbatim = (
            convert is str or target == "hazard.level" or (self.layout.is_own and target in NAMES)
        )

        def parse(text: str) -> Any:
            if not text or (
                not is_verbatim and (words.is_nothing(text) or squashed(text) in words.UNKNOWN)
            ):
                return None
            value = convert(text)
            if (
                field in UNCHECKED
                or field.endswith("_on")
                or value is None
                or target in READ_BY_CORES
            ):
                return value
            return checked(MODELS[part], CHECKED_AS.get(field, field), value)

        return parse

    def _perimeter_value(self, target: str, text: str) -> str | None:
        field, is_coded = target.removeprefix("structure."), target in CODED_TARGETS
        if not text or (is_coded and words.is_nothing(text)):
            return None
        text = str(checked(Structure, "centre", text))
        text = cells.coded(field, text) if is_coded and item_of(self.name(target)) else text
        return self.catalogue.place(field, code_of(field, text) if is_coded else text)

    def _conversion(self, target: str) -> Parser:
        header = self.name(target)
        if target in YEARS:
            return _year
        if parser := surveys.parser_of(target, header, self.catalogue):
            return parser
        if target in DATES:
            order, is_coded = self._date_order(target), cells.gives_month_and_year(header)
            return lambda text: (
                day.isoformat()
                if is_coded and (day := items.month_and_year(text))
                else dates.parse_date(text, order)
            )
        if target in ANGLES:
            return lambda text: cells.angle(text, header)
        if target == BOTH_COORDINATES:
            return lambda text: measures.parse_point(text, header)
        if target == "structure.record_type":
            return items.record_type
        if target == "structure.is_one_way" and item_of(header):
            return cells.is_one_way
        if target.endswith(MEASURES + COUNTS):
            return self._measure(target)
        if target.endswith(FLAGS):
            return lambda text: words.word(text, words.YES_OR_NO)
        if target in ("structure.type", "inspection.type"):
            known = words.STRUCTURE_TYPES if target == "structure.type" else words.INSPECTION_TYPES
            return lambda text: words.word(text, known, loosely=True)
        if target == "structure.pier_protection":
            codes = {code: code for code in Structure.PierProtection.values}
            return lambda text: words.word(text.removesuffix(".0"), codes)
        if target == "structure.family":
            return lambda text: self.catalogue.family(checked(Structure, "centre", str(text)))
        if target in ("structure.centre", "structure.road"):
            return lambda text: self.catalogue.place(target.partition(".")[2], str(text))
        if target == "structure.region" and (item_of(header) or "state" in ideas_of(header)):
            return _state
        if target == "structure.region":
            return lambda text: text.zfill(2) if text.isdigit() else str(text)
        return str

    def _measure(self, target: str) -> Parser:
        mark, factor = self.decimal_mark(target), measures.header_factor(self.name(target), target)

        if factor is None and (us_factor := measures.us_factor(target)):
            factor = us_factor if self.mapping.units == US else None
            is_bare = all(measures.bare_number(text) == text for text in self.texts[target])
            if self.mapping.units == UNSTATED and is_bare:
                self._unitless.append(self.name(target))
                return lambda _text: None
        if unit := measures.unknown_unit(self.name(target), target):
            question = _(
                "The unit “%(unit)s” of the column “%(column)s” is not known. Convert the "
                "column, or leave it unread."
            )
            self.questions["columns"] = question % {"unit": unit, "column": self.name(target)}

        def convert(text: str) -> float | None:
            value = measures.parse_measure(text, mark, target, factor or 1)
            if target == "structure.width_m" and value > WIDEST_M:
                raise CellError(_("wider than any structure; is it in metres?"))
            if value == 0 and target in ZERO_IS_UNKNOWN:
                return None
            return round(value) if target.endswith("_months") else value

        return convert


def _state(text: str) -> str:
    """Return a US state's code, from its name too, or else the text as it is."""
    with suppress(CellError):
        return items.state_code(text)
    return text


def _year(text: str) -> int | None:
    if re.fullmatch(r"0([.,]0+)?", text):
        return None
    if found := dates.readings(text):
        return int(next(iter(found.values()))[:4])
    if re.fullmatch(r"\d{3,4}", text, re.ASCII) and int(text) >= EARLIEST_BUILT:
        return int(text)
    raise CellError(_("not a year"))
