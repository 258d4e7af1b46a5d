"""Workbooks are read as sheets that hold what a spreadsheet shows."""

import io
import struct
from collections.abc import Iterable, Sequence
from typing import Any

import xlrd
from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from inventory.importers import archives
from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, cell_text, within_limits
from inventory.importers.workbook_scan import Scan, is_percent, scan_workbook

OLE = b"\xd0\xcf\x11\xe0"
XLS_NOT_AVAILABLE = 0x2A
Place = tuple[int, int]


def zipped_sheets(file: SourceFile, notices: list[str]) -> list[Sheet]:
    """Return the visible sheets of an XLSX or ODS workbook."""
    sheets = []
    try:
        with archives.opened(file) as archive:
            scan = scan_workbook(file, archive)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        for listed in workbook.sheets_metadata:
            if listed.visible != SheetVisibleEnum.Visible:
                notices.append(_hidden_notice(listed.name))
                continue
            sheet = workbook.get_sheet_by_name(listed.name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            for row, column in scan.percents[listed.name]:
                if row < len(rows) and column < len(rows[row]):
                    rows[row][column] = _as_percent(rows[row][column])
            sheets.append(_sheet(file, listed.name, rows, sheet.merged_cell_ranges or ()))
    except (CalamineError, LookupError) as error:
        raise archives.damaged(file) from error
    notices += _error_notice(scan.errors)
    return sheets


def xls_sheets(file: SourceFile, notices: list[str]) -> list[Sheet]:
    """Return the visible sheets of an Excel 97 workbook. Only xlrd gives their number formats."""
    sheets, scan = [], Scan(file)
    try:
        book = xlrd.open_workbook(
            file_contents=file.content,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
        formats = [book.format_map.get(style.format_key) for style in book.xf_list]
        percents = [bool(found) and is_percent(found.format_str or "") for found in formats]
        for sheet in book.sheets():
            if sheet.visibility:
                notices.append(_hidden_notice(sheet.name))
                continue
            rows = [
                [_xls_value(cell, book, percents[cell.xf_index]) for cell in sheet.row(row)]
                for row in range(sheet.nrows)
            ]
            scan.errors += [
                xlrd.cellname(row, column)
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR and sheet.cell_value(row, column) != XLS_NOT_AVAILABLE
            ]
            merged = [
                ((top, left), (bottom - 1, right - 1))
                for top, bottom, left, right in sheet.merged_cells
            ]
            sheets.append(_sheet(file, sheet.name, _rectangle(scan, sheet.name, rows), merged))
    except (
        *(xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error),
        *(AssertionError, LookupError, OverflowError, UnicodeError),
    ) as error:
        raise archives.damaged(file) from error
    notices += _error_notice(scan.errors)
    return sheets


def _xls_value(cell: Any, book: Any, shows_percent: bool) -> Any:
    if cell.ctype == xlrd.XL_CELL_DATE:
        return (
            xlrd.xldate_as_datetime(cell.value, book.datemode)
            .isoformat(" ")
            .removesuffix(" 00:00:00")
        )
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ""
    return _as_percent(cell.value) if shows_percent else cell.value


def _rectangle(scan: Scan, name: str, rows: list[list[Any]]) -> list[list[Any]]:
    """Return rows of one width, less the cells beyond them that have only a format."""
    ends = [max((at + 1 for at, cell in enumerate(row) if cell != ""), default=0) for row in rows]
    height, width = max((at + 1 for at, end in enumerate(ends) if end), default=0), max([0, *ends])
    scan.filled += sum(ends)
    scan.end_sheet(name, height, width)
    return [row[:width] + [""] * (width - len(row)) for row in rows[:height]]


def _as_percent(value: Any) -> Any:
    return round(100.0 * value, 10) if type(value) in (int, float) else value


def _sheet(
    file: SourceFile, name: str, rows: list[list[Any]], merged: Iterable[tuple[Place, Place]]
) -> Sheet:
    """Give a cell merged downwards, such as a number beside its components, to each of its rows."""
    copies = set()
    for (top, left), (bottom, _right) in merged:
        for number, row in enumerate(rows[top + 1 : bottom + 1], top + 2):
            row[left : left + 1] = rows[top][left : left + 1]
            copies.add((number, left))
    texts = (list(map(cell_text, row)) for row in rows)
    return Sheet(name, within_limits(file, texts), copies=frozenset(copies))


def _hidden_notice(name: str) -> str:
    return _("The hidden sheet “%s” is left out. Unhide it to load it.") % name


def _error_notice(cells: Sequence[str]) -> list[str]:
    notice = _("Cells whose formula shows an error are read as empty: %(count)s (%(cells)s).")
    return [notice % {"count": len(cells), "cells": ", ".join(cells[:5])}] if cells else []
