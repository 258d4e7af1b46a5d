"""Laboratory cores and cover surveys, as rows of a table."""

import re
from collections import defaultdict
from dataclasses import replace
from statistics import fmean, stdev

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.numbers import parse_number
from inventory.dossiers.parts import Values
from inventory.importers.checks import checked, squashed
from inventory.importers.columns import MappedColumns
from inventory.importers.mapping import US
from inventory.importers.measures import header_factor, parse_measure, us_factor
from inventory.importers.records import FileBatch, RowRecord
from inventory.models import CoreSlice

SLICE = re.compile(r'([\d.,]+)\s*(?:(?:[-–/]|à|to)\s*([\d.,]+))?\s*([cm]m|in\.?|")?', re.IGNORECASE)
"""Two depths, or the single one at which a content was measured."""
UNQUANTIFIED = re.compile(r"[<≤]?\s*(?:l[oi]?[dq]|ldq|m?dl|rl|bdl)", re.IGNORECASE)
OTHER_UNITS = {
    "lbs?(?:per)?(?:yd3|cy|cuyd)|pcy": ("kg_m3", 0.593276),
    "ppm|mgkg": ("concrete", 1e-4),
}
"""US laboratories' units, each with the product's own and its worth in that."""
UNIT_WORDS = {"cement": "cement|ciment|binder|liant", "concrete": "concrete|beton", "kg_m3": "kgm3"}
SURVEY_COLUMNS = {
    *("structure.number", "structure.region", "inspection.date", "inspection.scale"),
    *("component.kind", "component.label", "component.cover_mm"),
    *("inspection.inspector", "inspection.notes", "inspection.type", "structure.name"),
}


def _unit_in(text: str) -> tuple[str | None, float]:
    """Return the unit of content that a text names, and what turns its figures into that unit."""
    found = [unit for unit, words in UNIT_WORDS.items() if re.search(words, squashed(text))]
    for words, (unit, factor) in OTHER_UNITS.items():
        if re.search(words, squashed(text)):
            return "cement" if unit == "concrete" and "cement" in found else unit, factor
    return found[-1] if found else None, 1


def is_unquantified(content: str) -> bool:
    return bool(UNQUANTIFIED.fullmatch(content))


def _content(text: str, worth: float) -> float:
    """Read a content. Only in ppm can it reach a thousand, so else any mark is the decimal one."""
    mark = "," if "," in text and worth > 1e-3 else "."
    return parse_number(text, mark) if worth == 1 else round(parse_number(text, mark) * worth, 6)


def core_slice(values: Values, columns: MappedColumns) -> tuple[tuple[str, float, float], Values]:
    """Return the core's name with the slice's depths in mm, and what was measured in it."""
    start, end = values.get("from_mm"), values.get("to_mm")
    if match := SLICE.fullmatch(values.get("slice", "")):
        header = columns.name("core.slice")
        factor = header_factor(header, "_mm") or (
            us_factor("_mm") if columns.mapping.units == US else None
        )
        if not match[3] and not factor:
            raise CellError(_("write cm or mm after the slice's depths, or in their header"))
        start, end = (
            checked(
                CoreSlice, "to_mm", parse_measure(depth + (match[3] or ""), ",", "_mm", factor or 1)
            )
            for depth in (match[1], match[2] or match[1])
        )
    if start is None or end is None or start > end:
        raise CellError(_("a content needs the depths of its slice, the shallower first"))
    if values.get("unit") and not _unit_in(values["unit"])[0]:
        raise CellError(_("the unit must name concrete, cement or kg/m³"))
    header = columns.name("core.content")
    unit, worth = _unit_in(values.get("unit") or header)
    unit = unit or columns.mapping.chloride_unit
    if unit not in UNIT_WORDS:
        question = _(
            "Is the column “%s” in %% of concrete mass, in %% of cement mass, or in kg/m³?"
        )
        columns.questions["chloride_unit"] = question % header
    text = values["content"].removesuffix("%").strip()
    measured = {
        "content": checked(CoreSlice, "content", _content(text.lstrip("<≤ "), worth)),
        "unit": unit,
        "is_below_limit": text[:1] in "<≤",
    }
    return (checked(CoreSlice, "core", values.get("name", "")), start, end), measured


def pool_cover_readings(
    batch: FileBatch, records: list[RowRecord], columns: MappedColumns
) -> list[RowRecord]:
    """Replace a component's readings by their mean and deviation, in a sheet of covers alone."""
    if "component.cover_mm" not in columns.positions or columns.positions.keys() - SURVEY_COLUMNS:
        return records
    faces = defaultdict(list)
    for record in records:
        key = next((key for key, values in record.parts.items() if "cover_mm" in values), None)
        faces[record.region, record.number.casefold(), key].append(record)
    pooled = []
    for (*_identity, key), own in faces.items():
        if key and own[1:]:
            readings = [record.parts[key]["cover_mm"] for record in own]
            summary = {
                "cover_mm": round(fmean(readings), 2),
                "cover_deviation_mm": round(stdev(readings), 2),
            }
            own[0] = replace(own[0], parts=own[0].parts | {key: summary})
        pooled.append(own[0])
    rows = sorted(record.row for slices in faces.values() for record in slices[1:])
    batch.notice(
        _("Further cover readings, pooled into their component's mean and deviation"), rows
    )
    return pooled
