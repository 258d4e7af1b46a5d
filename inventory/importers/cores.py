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
from inventory.importers.measures import header_factor, parse_measure
from inventory.importers.records import FileBatch, RowRecord
from inventory.models import CoreSlice

SLICE = re.compile(r"([\d.,]+)\s*(?:[-–/]|à|to)\s*([\d.,]+)\s*([cm]m)?", re.IGNORECASE)
UNIT_WORDS = {"cement": "cement|ciment|binder|liant", "concrete": "concrete|beton", "kg_m3": "kgm3"}
SURVEY_COLUMNS = {
    *("structure.number", "structure.region", "inspection.date", "inspection.scale"),
    *("component.kind", "component.label", "component.cover_mm"),
}


def _unit_in(text: str) -> str | None:
    found = [unit for unit, words in UNIT_WORDS.items() if re.search(words, squashed(text))]
    return found[-1] if found else None


def _number(text: str) -> float:
    """Read a content or a depth; neither reaches a thousand, so any mark is the decimal one."""
    return parse_number(text, "," if "," in text else ".")


def core_slice(values: Values, columns: MappedColumns) -> tuple[tuple[str, float, float], Values]:
    """Return the core's name with the slice's depths in mm, and what was measured in it."""
    start, end = values.get("from_mm"), values.get("to_mm")
    if match := SLICE.fullmatch(values.get("slice", "")):
        header = columns.name("core.slice")
        if not match[3] and not re.search(r"(?i)(?<![a-z])[cm]m\b", header):
            raise CellError(_("write cm or mm after the slice's depths, or in their header"))
        factor = header_factor(header, "_mm")
        start, end = (
            checked(CoreSlice, "to_mm", parse_measure(depth + (match[3] or ""), ",", "_mm", factor))
            for depth in match.group(1, 2)
        )
    if start is None or end is None or start > end:
        raise CellError(_("a content needs the depths of its slice, the shallower first"))
    if values.get("unit") and not _unit_in(values["unit"]):
        raise CellError(_("the unit must name concrete, cement or kg/m³"))
    header = columns.name("core.content")
    unit = _unit_in(values.get("unit") or header) or columns.mapping.chloride_unit
    if unit not in UNIT_WORDS:
        question = _(
            "Is the column “%s” in %% of concrete mass, in %% of cement mass, or in kg/m³?"
        )
        columns.questions["chloride_unit"] = question % header
    text = values["content"].removesuffix("%").strip()
    measured = {
        "content": checked(CoreSlice, "content", _number(text.lstrip("<≤ "))),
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
                "cover_mm": round(fmean(readings), 1),
                "cover_deviation_mm": round(stdev(readings), 1),
            }
            own[0] = replace(own[0], parts=own[0].parts | {key: summary})
        pooled.append(own[0])
    rows = sorted(record.row for own in faces.values() for record in own[1:])
    batch.notice(
        _("Further cover readings, pooled into their component's mean and deviation"), rows
    )
    return pooled
