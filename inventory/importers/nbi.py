"""Reader of the National Bridge Inventory's yearly delimited files."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.numbers import decimal_marks
from inventory.dossiers.keys import STRUCTURE, InspectionKey, RatingKey
from inventory.importers import nbi_items
from inventory.importers.checks import squashed, structure_number
from inventory.importers.layout import is_remark, is_units
from inventory.importers.nbi_items import RATED, Items
from inventory.importers.records import Fault, FileBatch, RowRecord, SourceFile, quoted
from inventory.importers.sheets import Sheet, refusal, rejoin_wrapped_text
from inventory.importers.us_states import STATES
from inventory.models import OwnField
from inventory.presets import NBI

ITEM_IN_HEADER = re.compile(r"[A-Z].*?[\W_]*(\d{3}[A-E]?)\W*")
HEADER_SEARCH_ROWS = 50
REQUIRED = {
    "001": "STATE_CODE_001",
    "008": "STRUCTURE_NUMBER_008",
    "005A": "RECORD_TYPE_005A",
    "090": "DATE_OF_INSPECT_090",
    "058": "DECK_COND_058",
    "059": "SUPERSTRUCTURE_COND_059",
    "060": "SUBSTRUCTURE_COND_060",
    "062": "CULVERT_COND_062",
}
MEASURES = ("011", "032", "049", "052", "055B")


def _items_named(row: list[str]) -> Iterator[tuple[str, int]]:
    for position, cell in enumerate(row):
        if match := ITEM_IN_HEADER.fullmatch(cell.strip(" '\t\xa0").upper()[:60]):
            yield match[1], position


def find_header(sheet: Sheet) -> int | None:
    """Return the index of the row that names NBI items, if this is an NBI file."""
    for index, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        if len(REQUIRED.keys() & dict(_items_named(row)).keys()) >= len(REQUIRED) / 2:
            return index
    return None


def read_nbi(
    batch: FileBatch, sheet: Sheet, header_index: int, own_fields: Iterable[OwnField]
) -> None:
    header = [cell.strip() for cell in sheet.rows[header_index]]
    own_columns = _own_columns(header, own_fields)
    columns = _columns(batch.file, header) | own_columns
    batch.kinds |= {kind.code: kind for kind in NBI.kinds}
    rows = list(_whole_rows(batch, sheet, header_index))
    measures = [columns[item] for item in MEASURES if item in columns]
    marks = decimal_marks(row[position] for _number, row in rows for position in measures)
    carried: dict[tuple[str, str], list[RowRecord]] = defaultdict(list)
    traffic_beneath: dict[tuple[str, str], float] = defaultdict(float)
    routes_beneath, today = [], timezone.localdate()

    for row_number, row in rows:
        items = Items(row, columns, "," if marks == {","} else ".")
        region = items.read("001", nbi_items.state_code)
        number = items.read("008", structure_number)
        record_type = items.read("005A", nbi_items.record_type)
        if region and record_type == "1":
            parts = nbi_items.describe(items, STATES[region], today)
            parts[STRUCTURE] |= nbi_items.perimeter_values(items, region, own_columns)
            if number:
                carried[region, number].append(
                    RowRecord(row_number, region, number, {} if items.errors else parts)
                )
        elif record_type and not items.errors:
            routes_beneath.append(row_number)
            traffic = items.one_way_traffic() or 0
            traffic_beneath[region, number] = max(traffic_beneath[region, number], traffic)
        batch.faults.extend(
            Fault(row_number, header[columns[item]], quoted(items.text(item)), reason)
            for item, reason in items.errors.items()
        )

    for identity, records in carried.items():
        for record in _without_repeats(batch, records, header[columns["008"]]):
            if record.parts:
                record.parts[STRUCTURE]["crossed_traffic"] = traffic_beneath.get(identity) or None
            if day := _inspection_day(record):
                dates = batch.inventory_dates
                dates[record.region] = max(day, dates.get(record.region, day))
            batch.records.append(record)
    batch.faults.sort(key=lambda fault: fault.row)
    batch.notice(
        _("Records of a route beneath a bridge, read for their traffic only"), routes_beneath
    )
    _notice_gaps(batch)
    _require_dated_bridges(batch)
    batch.set_aside(sheet.name, header, sheet.rows)


def _columns(file: SourceFile, header: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for item, position in _items_named(header):
        if item in columns:
            raise refusal(file, _("the column %s comes twice.") % header[position])
        columns[item] = position
    if missing := [name for item, name in REQUIRED.items() if item not in columns]:
        raise refusal(file, _("this NBI file lacks the columns %s.") % ", ".join(missing))
    return columns


def _own_columns(header: list[str], own_fields: Iterable[OwnField]) -> dict[str, int]:
    """Return the position of the column that each of the owner's fields names, by its key."""
    positions = {squashed(name): position for position, name in enumerate(header) if name}
    return {
        field.key: positions[name]
        for field in own_fields
        for name in map(squashed, (field.name, field.header))
        if name in positions
    }


def _whole_rows(
    batch: FileBatch, sheet: Sheet, header_index: int
) -> Iterator[tuple[int, list[str]]]:
    """Yield the data rows that have a cell for each column.

    A short last row means a cut-off file.
    """
    header = sheet.rows[header_index]
    width = max(position for position, cell in enumerate(header) if cell.strip()) + 1
    numbered = enumerate(sheet.rows[header_index + 1 :], header_index + 2)
    rows = [(number, row) for number, row in numbered if row != header and any(map(str.strip, row))]
    for row_number, row in rows:
        if is_remark(row) or (row_number == header_index + 2 and is_units(row)):
            batch.notice(_("Totals and remarks left aside"), [row_number])
            continue
        if len(row) > len(header):
            row = rejoin_wrapped_text(row)
        if len(row) >= width and not any(map(str.strip, row[len(header) :])):
            yield row_number, row
            continue
        sizes = {"row": row_number, "cells": len(row), "columns": width}
        if row_number == rows[-1][0] and len(row) < width:
            cause = _(
                "the file is cut off: its last row, %(row)s, has %(cells)s of %(columns)s cells."
            )
            raise refusal(batch.file, cause % sizes)
        reason = ngettext(
            "%(cells)s cell, where the header has %(columns)s",
            "%(cells)s cells, where the header has %(columns)s",
            len(row),
        )
        batch.faults.append(Fault(row_number, "", "", reason % sizes))


def _inspection_day(record: RowRecord) -> str:
    return next((key.day for key in record.parts if isinstance(key, InspectionKey)), "")


def _ratings(record: RowRecord) -> list[str]:
    day = _inspection_day(record)
    return [
        record.parts.get(RatingKey.of(day, kind), {}).get("grade", "N") for kind in RATED.values()
    ]


def _without_repeats(batch: FileBatch, records: list[RowRecord], column: str) -> list[RowRecord]:
    """Return a number's rows, oldest inspection first.

    Of two on one date, the worse rated is kept.
    """
    kept: dict[str, RowRecord] = {}
    for record in sorted(records, key=lambda rival: (sorted(_ratings(rival)), not rival.parts)):
        first = kept.setdefault(_inspection_day(record), record)
        if first is not record and record.parts:
            if _ratings(first) == _ratings(record):
                reason = _("repeats row %s, which is kept")
            else:
                reason = _(
                    "also on row %s, with the same date and other ratings; that worse row is kept"
                )
            batch.faults.append(Fault(record.row, column, record.number, reason % first.row, False))
    if len(kept) > 1 and "" not in kept:
        batch.notices.append(
            _("%(number)s comes on rows %(rows)s with different dates; each inspection is kept.")
            % {
                "number": records[0].number,
                "rows": ", ".join(str(record.row) for record in records),
            }
        )
    return [kept[day] for day in sorted(kept)]


def _notice_gaps(batch: FileBatch) -> None:
    described = [record for record in batch.records if record.parts]

    def lacking(field: str) -> list[int]:
        return [record.row for record in described if not record.parts[STRUCTURE][field]]

    uninspected = [record.row for record in described if not _inspection_day(record)]
    batch.notice(
        _("Structures kept without an inspection, for want of a date or a rating"), uninspected
    )
    batch.notice(_("Structures with no position inside their state"), lacking("latitude"))
    batch.notice(_("Structures with no deck area"), lacking("deck_area_m2"))
    batch.notice(_("Structures with no traffic count"), lacking("carried_traffic"))


def _require_dated_bridges(batch: FileBatch) -> None:
    """Refuse a yearly file with no inspection date, which would place it among the others."""
    if not batch.inventory_dates:
        error = refusal(
            batch.file, _("no row gives a bridge with an inspection date and a rating.")
        )
        error.details = [fault.describe(batch.file.name) for fault in batch.faults]
        raise error
    for record in batch.records:
        batch.inventory_dates.setdefault(record.region, min(batch.inventory_dates.values()))
