"""The sheet through which an exported workbook carries the owner's own scales."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, refusal
from inventory.presets.own import own_scale
from inventory.presets.specs import GradeSpec, ScaleSpec

HEADER = [
    "scale_code",
    "scale_name",
    "highest_value",
    "grade",
    "indicator",
    "lowest_value",
    "urgent",
]


def scale_rows(scales: Iterable[ScaleSpec]) -> Iterator[list[Any]]:
    yield HEADER
    for scale in scales:
        for grade in scale.grades:
            described = [grade.code, grade.indicator, grade.lowest_value, int(grade.is_urgent)]
            yield [scale.code, scale.name, scale.highest_value, *described]


def is_scale_sheet(sheet: Sheet) -> bool:
    return sheet.rows[0] == HEADER


def read_scales(file: SourceFile, sheet: Sheet) -> Iterator[ScaleSpec]:
    def optional(text: str) -> float | None:
        return float(text) if text else None

    try:
        for (code, name, highest), rows in groupby(sheet.rows[1:], key=lambda row: row[:3]):
            grades = [
                GradeSpec(str(grade), float(indicator), "", urgent == "1", optional(lowest))
                for grade, indicator, lowest, urgent in (row[3:] for row in rows)
            ]
            yield own_scale(str(name), grades, optional(highest), code)
    except (ValueError, UserError) as error:
        raise refusal(file, _("its sheet of scales cannot be read: %s") % error) from error
