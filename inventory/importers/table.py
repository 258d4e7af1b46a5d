"""Reader of any table, through a mapping."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inventory.dossiers.keys import ComponentKey
from inventory.dossiers.parts import keys_of
from inventory.importers import measures, unread
from inventory.importers.catalogue import Catalogue
from inventory.importers.checks import squashed
from inventory.importers.columns import MappedColumns
from inventory.importers.cores import pool_cover_readings
from inventory.importers.grading import Grading
from inventory.importers.headers import BY_WORDS, Headers
from inventory.importers.layout import Layout, find_layout
from inventory.importers.mapping import UNSTATED, Instructions, Mapping
from inventory.importers.nbi.headers import item_of
from inventory.importers.proposal import MAIN_RATINGS, propose
from inventory.importers.records import REASON_COLUMN, Fault, FileBatch, RowRecord, quoted
from inventory.importers.repeats import reconcile
from inventory.importers.rows import Row
from inventory.importers.sheets import Sheet, refusal
from inventory.importers.targets import DATE, NUMBER, TARGETS
from inventory.presets.own import ON_SCALE

SAMPLES = 4
SUMS = ("work.cost", "component.quantity")
"""Merged over several rows, such a cell is their total."""
TITLE = re.compile(r"[^\W\d_]{4}.*[ :]|[ ].*[^\W\d_]{4}")


def map_sheet(
    sheet: Sheet, catalogue: Catalogue, instructions: Instructions, remembered: Sequence[Mapping]
) -> tuple[Layout, Mapping, str]:
    """Return a sheet's layout with its own mapping, or any that fits, and any doubt about it.

    Other columns are proposed.
    """
    headers = Headers(catalogue)
    own = next((mapping for mapping in instructions.mappings if mapping.sheet == sheet.name), None)
    general = [
        *(mapping for mapping in instructions.mappings if mapping.sheet is None),
        *remembered,
    ]
    known = {
        squashed(name): target
        for mapping in general
        for name, target in mapping.columns.items()
        if target
    }

    def meanings(header: str) -> dict[str, int]:
        """Return what a cell would mean as a header. Words are no proof in a cell with digits."""
        found = headers.meanings(header)
        if any(map(str.isdigit, header)):
            found = {target: doubt for target, doubt in found.items() if doubt < BY_WORDS}
        return found or ({known[name]: 0} if (name := squashed(header)) in known else {})

    layout = find_layout(sheet, meanings, own.header_row if own else None)
    base = own or next((mapping for mapping in general if mapping.fits(layout.names)), Mapping())
    settled = {
        name: "" if target.removeprefix("structure.") in catalogue.removed_fields else target
        for name, target in base.targets_for(layout.names).items()
    }
    chosen = Mapping(instructions.columns).targets_for(layout.names)
    settled = {
        name: "" if target in chosen.values() else target for name, target in settled.items()
    } | chosen
    scale = instructions.answers.get("scale", base.scale)
    proposal = propose(layout, headers, settled, scale)
    changes: dict[str, Any] = {
        "columns": proposal.columns,
        "sheet": sheet.name,
        "header_row": layout.header_row,
        "units": base.units or _unstated_units(proposal.columns, proposal.guessed, scale),
    }
    mapping = replace(base, **changes | instructions.answers)
    return layout, mapping, unread.column_question(layout, mapping, proposal, settled, headers)


def _unstated_units(columns: dict[str, str], guessed: set[str], scale: str | None) -> str | None:
    """Leave the units open in a US table with sizes that could as well be in feet as in metres."""
    is_us = scale == "nbi" or any(
        item_of(name) or target.removeprefix("grade:") in MAIN_RATINGS - {"deck"}
        for name, target in columns.items()
    )
    lacks_unit = any(
        measures.us_factor(columns[name]) and not measures.header_factor(name, columns[name])
        for name in guessed
    )
    return UNSTATED if is_us and lacks_unit else None


def read_table(
    batch: FileBatch,
    sheet: Sheet,
    layout: Layout,
    mapping: Mapping,
    doubt: str,
    catalogue: Catalogue,
) -> None:
    """Add the sheet's records to the batch, or else the questions that stand in the way."""
    questions = {} if mapping.skip else _mapping_questions(mapping, catalogue)
    if doubt and not mapping.skip:
        questions.setdefault("columns", doubt)
    if not mapping.skip and not questions:
        _refuse_if_cut_off(batch, sheet, layout)
        columns = MappedColumns(layout, mapping, catalogue)
        questions = columns.questions
        _read_rows(batch, sheet, columns)
    samples = [
        list(dict.fromkeys(layout.samples(position)))[:SAMPLES]
        for position in range(len(layout.names))
    ]
    batch.mappings.append(asdict(mapping))
    batch.surveys.append(
        {
            "columns": [
                [name, list(map(quoted, cells))]
                for name, cells in zip(layout.names, samples, strict=True)
            ],
            "rows": len(layout.rows),
            "questions": questions,
        }
    )


def _mapping_questions(mapping: Mapping, catalogue: Catalogue) -> dict[str, str]:
    for name, target in mapping.columns.items():
        if target and not _is_known(target, catalogue):
            return {
                "columns": _("The column “%(name)s” is mapped to “%(target)s”, which is not known.")
                % {"name": name, "target": target}
            }
    if repeated := mapping.repeated_targets():
        names = ", ".join(
            f"“{name}”" for name, target in mapping.columns.items() if target == repeated[0]
        )
        return {"columns": _("The columns %s have the same meaning; keep one.") % names}
    if NUMBER not in mapping.columns.values():
        names = quoted(", ".join(mapping.columns))
        return {
            "columns": _("Which column holds the structure's number? The header reads: %s") % names
        }
    if mapping.scale and mapping.scale not in catalogue.scales:
        return {
            "scale": _("There is no scale “%(scale)s”; choose among %(known)s.")
            % {"scale": mapping.scale, "known": ", ".join(catalogue.scales)}
        }
    return {}


def _is_known(target: str, catalogue: Catalogue) -> bool:
    prefix, _colon, rest = target.partition(":")
    if prefix == "grade" and rest:
        kind, _on, scale = rest.partition(ON_SCALE)
        if kind in catalogue.kinds and scale in catalogue.scales:
            catalogue.kind_on(catalogue.kinds[kind], catalogue.scales[scale])
        return rest in catalogue.kinds
    return (
        target in TARGETS
        or target in catalogue.own_targets
        or (prefix == "year" and rest.isdecimal() and 1700 <= int(rest) <= 2100)
    )


def _refuse_if_cut_off(batch: FileBatch, sheet: Sheet, layout: Layout) -> None:
    """Refuse a file whose only short row is its last, and ends in mid-line.

    Some programs drop a row's empty last cells, so one short row alone proves nothing.
    """
    short = [number for number, row in layout.rows if len(row) < len(layout.names)]
    if sheet.ends_mid_line and short == [len(sheet.rows)]:
        sizes = {"row": short[0], "cells": len(sheet.rows[-1]), "columns": len(layout.names)}
        cause = _("the file is cut off: its last row, %(row)s, has %(cells)s of %(columns)s cells.")
        raise refusal(batch.file, cause % sizes)
    batch.notice(_("Rows with fewer cells than the header, read as ending in blanks"), short)


def _oddity(number: int, cells: list[str], columns: MappedColumns, sheet: str) -> Fault | None:
    """Return the fault of a row that parses, but is unlikely to be what it would be taken for."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    may_be_title = len(columns.positions) > 2 and not (
        columns.layout.is_own or columns.layout.geometry
    )
    if len(filled) == 1 and may_be_title and TITLE.search(filled[0]):
        reason = _("nothing else is on this row, so it is taken for a title")
        return Fault(number, columns.name(NUMBER), quoted(filled[0]), reason, False, sheet)
    for cell in (cell for cell in filled if "\n" in cell and len(cells) > 2):
        later_lines = cell.splitlines()[1:]
        if any(line.count(mark) >= len(cells) - 1 for line in later_lines for mark in ";,\t"):
            reason = _("this cell seems to hold the next rows; look for a stray quotation mark")
            return Fault(number, "", quoted(cell), reason, True, sheet)
    return None


def _read_rows(batch: FileBatch, sheet: Sheet, columns: MappedColumns) -> None:
    layout, grading = columns.layout, Grading(columns)
    records, found = [], FileBatch(batch.file)
    amounts = [columns.positions[target] for target in SUMS if target in columns.positions]
    remarks = defaultdict(list, {_("Totals and remarks left aside"): list(layout.remarks)})
    for number, cells in layout.rows:
        if any(map(str.strip, cells[len(layout.names) :])):
            sizes = {"cells": len(cells), "columns": len(layout.names)}
            reason = ngettext(
                "%(cells)s cell, where the header has %(columns)s",
                "%(cells)s cells, where the header has %(columns)s",
                len(cells),
            )
            found.add_faults([Fault(number, "", "", reason % sizes, sheet=sheet.name)])
            continue
        if fault := _oddity(number, cells, columns, sheet.name):
            found.add_faults([fault])
            continue
        for position in (place for place in amounts if (number, place) in sheet.copies):
            cells = [*cells[:position], "", *cells[position + 1 :]]
            remarks[_("Rows under a merged amount, which counts once, on its first row")].append(
                number
            )
        row = Row(cells, columns, grading)
        for target, reason in row.errors.items():
            value = quoted(columns.text(cells, target))
            found.add_faults([Fault(number, columns.name(target), value, reason, sheet=sheet.name)])
        if not row.errors:
            if row.parts:
                records.append(RowRecord(number, row.region, row.number, row.parts, row.as_of))
            for remark in row.remarks:
                remarks[remark].append(number)

    undated = [
        target
        for target in grading.targets
        if not target.startswith("year:") and columns.texts[target]
    ]
    undated += [
        subject
        for subject, day in (
            ("hazard.hazard", "hazard.assessed_on"),
            ("element.element", "element.inspected_on"),
        )
        if columns.texts.get(subject) and day not in columns.positions
    ]
    if undated and DATE not in columns.positions and not columns.mapping.inspected_on:
        columns.questions["inspected_on"] = _date_question(layout, columns.mapping)
    if columns.questions:
        return
    batch.add_faults(found.faults)
    records = pool_cover_readings(batch, records, columns)
    batch.records += reconcile(batch, records, sheet.name, columns)
    batch.faults.sort(key=lambda fault: (fault.sheet, fault.row))
    named = {key.kind for record in records for key in keys_of(record.parts, ComponentKey)}
    batch.kinds |= {code: kind for code, kind in columns.catalogue.kinds.items() if code in named}
    batch.own_fields |= columns.catalogue.own_fields
    batch.set_aside(sheet.name, layout.names, sheet.rows)
    for remark, rows in remarks.items():
        batch.notice(remark, rows)
    batch.notices += columns.notices
    ignored = [
        name
        for position, name in enumerate(layout.names)
        if not columns.mapping.columns[name]
        and layout.samples(position)
        and name != _(REASON_COLUMN)
    ]
    if graded := unread.like_grades(layout, columns.mapping):
        notice = _("Columns that look like grades, and are not read: %s.")
        batch.notices.append(notice % ", ".join(map(quoted, graded)))
    if ignored := [name for name in ignored if name not in graded]:
        batch.notices.append(_("Columns not read: %s.") % ", ".join(map(quoted, ignored)))


def _date_question(layout: Layout, mapping: Mapping) -> str:
    if dated := unread.like_dates(layout, mapping):
        question = _(
            "When were these grades given? If one of these columns says so, read it as the "
            "inspection date: %s."
        )
        return question % ", ".join(_("“%s”") % name for name in dated)
    return _("The file gives no inspection date. When were these grades given?")
