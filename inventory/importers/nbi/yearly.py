"""Reader of the National Bridge Inventory's yearly files, with a row for each record."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.numbers import decimal_marks
from inventory.dossiers.keys import STRUCTURE
from inventory.importers.checks import squashed, structure_number
from inventory.importers.geojson import DEGREES
from inventory.importers.layout import is_remark, is_units
from inventory.importers.nbi import items as nbi_items
from inventory.importers.nbi.headers import ITEMS, item_columns
from inventory.importers.nbi.items import GEOMETRY, Items
from inventory.importers.nbi.listing import finish_inventory
from inventory.importers.records import Fault, FileBatch, RowRecord, SourceFile, quoted
from inventory.importers.sheets import Sheet, refusal, rejoin_wrapped_text
from inventory.importers.us_states import STATES
from inventory.models import OwnField

HEADER_SEARCH_ROWS = 50
REQUIRED = ("001", "008", "005A", "090", "058", "059", "060", "062")
MEASURES = ("011", "032", "049", "052", "055B")


def find_header(sheet: Sheet, notices: list[str]) -> int | None:
    """Return how many rows come before the data, if the sheet has a yearly file's items."""
    if sheet.header:
        return 0
    for count, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS], 1):
        found = item_columns(row)
        missing = [ITEMS[item].header for item in REQUIRED if item not in found]
        if not missing:
            return count
        if "005A" in found and len(missing) <= len(REQUIRED) / 2:
            notice = _(
                "This NBI file lacks the columns %s, so it is read as a table and retires nothing."
            )
            notices.append(notice % ", ".join(missing))
            break
    return None


def read_nbi(batch: FileBatch, sheet: Sheet, start: int, own_fields: Iterable[OwnField]) -> None:
    """Add to the batch the records that follow the first `start` rows."""
    written = sheet.header or sheet.rows[start - 1]
    header = [cell.strip() for cell in written]
    own_columns = _own_columns(header, own_fields)
    columns = _columns(batch.file, header) | own_columns
    if sheet.geometry == DEGREES:
        columns |= dict(zip(GEOMETRY, map(header.index, reversed(DEGREES)), strict=True))
    rows = list(_whole_rows(batch, sheet, written, start))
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
        batch.add_faults(
            Fault(row_number, header[columns[item]], quoted(items.text(item)), reason)
            for item, reason in items.errors.items()
        )

    for identity, records in carried.items():
        for record in (record for record in records if record.parts):
            record.parts[STRUCTURE]["crossed_traffic"] = traffic_beneath.get(identity) or None
    batch.notice(
        _("Records of a route beneath a bridge, read for their traffic only"), routes_beneath
    )
    finish_inventory(batch, carried.values(), header[columns["008"]])
    batch.set_aside(sheet.name, header, sheet.rows)


def _columns(file: SourceFile, header: list[str]) -> dict[str, int]:
    columns = item_columns(header)
    for positions in columns.values():
        if positions[1:]:
            raise refusal(file, _("the column %s comes twice.") % header[positions[1]])
    return {item: positions[0] for item, positions in columns.items()}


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
    batch: FileBatch, sheet: Sheet, header: list[str], start: int
) -> Iterator[tuple[int, list[str]]]:
    """Yield the data rows that have a cell for each column.

    A short last row means a cut-off file.
    """
    width = max(position for position, cell in enumerate(header) if cell.strip()) + 1
    numbered = enumerate(sheet.rows[start:], start + 1)
    rows = [(number, row) for number, row in numbered if row != header and any(map(str.strip, row))]
    for row_number, row in rows:
        if is_remark(row) or (row_number == start + 1 and is_units(row)):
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
