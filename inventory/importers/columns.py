"""A parser for each mapped column, and the questions that must be answered before it can work."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.numbers import EITHER, decimal_marks
from inventory.codes import code_of
from inventory.importers import dates, measures, words
from inventory.importers.catalogue import Catalogue
from inventory.importers.checks import checked, clean, one_line, squashed, structure_number
from inventory.importers.layout import Layout
from inventory.importers.mapping import Mapping
from inventory.importers.positions import WGS84, Projection, epsg_in_header
from inventory.importers.sheets import StoredNumber
from inventory.importers.targets import (
    CODED_TARGETS,
    DATE,
    NUMBER,
    is_grade,
    is_own_target,
    is_perimeter_target,
)
from inventory.models import Component, CoreSlice, Inspection, Structure, Work

MODELS: dict[str, Any] = {
    "structure": Structure,
    "component": Component,
    "inspection": Inspection,
    "work": Work,
    "core": CoreSlice,
}
DATES = (DATE, "work.date", "work.noticed_on", "core.date")
YEARS = ("structure.year_built", "structure.year_rebuilt")
ANGLES = ("structure.latitude", "structure.longitude")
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
)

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
        self.projection = self._projection()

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
        given = self.mapping.date_order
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
        axes = ("position.x", "position.y")
        if not all(self.texts.get(axis) for axis in axes):
            return None
        small = all(
            re.fullmatch(r"-?1?\d?\d([.,]\d*)?", text) for axis in axes for text in self.texts[axis]
        )
        epsg = WGS84 if small else epsg_in_header(self.name(axes[0])) or self.mapping.epsg
        try:
            if epsg:
                return Projection(epsg)
            self.questions["epsg"] = _(
                "Which coordinate system are X and Y in? Lambert-93 is EPSG:2154."
            )
        except CellError as error:
            self.questions["epsg"] = str(error)
        return None

    def _parser(self, target: str) -> Parser:
        """Return a column's parser, which gives None for a cell that says nothing."""
        part, _dot, field = target.partition(".")
        if target == NUMBER:
            were_floats = all(re.fullmatch(r"\d+[.,]0", text) for text in self.texts[target])
            return lambda text: structure_number(
                text[:-2] if were_floats and text[-2:-1] in ".," else text
            )
        if is_perimeter_target(target):
            return lambda text: self._perimeter_value(target, one_line(text))
        convert = self._conversion(target)

        def parse(text: str) -> Any:
            if not text or (
                convert is not str and (words.is_nothing(text) or squashed(text) in words.UNKNOWN)
            ):
                return None
            value = convert(text)
            if field in UNCHECKED or value is None or target in READ_BY_CORES:
                return value
            return checked(MODELS[part], CHECKED_AS.get(field, field), value)

        return parse

    def _perimeter_value(self, target: str, text: str) -> str | None:
        field, is_coded = target.removeprefix("structure."), target in CODED_TARGETS
        if not text or (is_coded and words.is_nothing(text)):
            return None
        text = str(checked(Structure, "centre", text))
        return self.catalogue.place(field, code_of(field, text) if is_coded else text)

    def _conversion(self, target: str) -> Parser:
        if target in DATES or target in YEARS:
            order = self._date_order(target) if target in DATES else "dmy"
            return lambda text: _year(text) if target in YEARS else dates.parse_date(text, order)
        if target in ANGLES:
            return measures.parse_angle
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
        if target == "structure.region":
            return lambda text: text.zfill(2) if text.isdigit() else str(text)
        return str

    def _measure(self, target: str) -> Parser:
        mark, factor = self.decimal_mark(target), measures.header_factor(self.name(target), target)

        if unit := measures.unknown_unit(self.name(target), target):
            question = _(
                "The unit “%(unit)s” of the column “%(column)s” is not known. Convert the "
                "column, or leave it unread."
            )
            self.questions["columns"] = question % {"unit": unit, "column": self.name(target)}

        def convert(text: str) -> float | None:
            value = measures.parse_measure(text, mark, target, factor)
            if value == 0 and target in ZERO_IS_UNKNOWN:
                return None
            return round(value) if target.endswith("_months") else value

        return convert


def _year(text: str) -> int | None:
    if re.fullmatch(r"0([.,]0+)?", text):
        return None
    if found := dates.readings(text):
        return int(next(iter(found.values()))[:4])
    if re.fullmatch(r"\d{3,4}", text, re.ASCII):
        return int(text)
    raise CellError(_("not a year"))
