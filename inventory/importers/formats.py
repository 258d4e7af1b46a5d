"""Telling a file's format from its content, and reading workbooks as sheets."""

import io
import re
import zipfile
import zlib

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from inventory.importers import limits
from inventory.importers.geojson import feature_sheet
from inventory.importers.records import SourceFile
from inventory.importers.sheets import (
    Sheet,
    beyond_limit,
    cell_text,
    check_size,
    decode,
    delimited_sheet,
    refusal,
    within_limits,
)

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
XLSX_CELL = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
XLSX_ERROR = re.compile(
    rb"""<(?:\w+:)?c (?=[^>]*\bt=["']e["'])[^>]*?\br=["']([A-Z]+\d+)["'].{0,500}?>(#[^<]*)<"""
)
ODS_PART = re.compile(rb"<table:(table-row|table-cell|covered-table-cell|table)[ />]([^>]*)")
ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d+)"')


def read_sheets(file: SourceFile, notices: list[str]) -> list[Sheet]:
    """Return the sheets that hold anything. The name's extension is not trusted."""
    check_size(file.name, len(file.content))
    if file.content.startswith((ZIP, OLE)):
        sheets = _workbook(file, notices)
    else:
        text = decode(file)
        start = text.lstrip()[:1]
        if start == "<":
            raise refusal(file, _("this is a web page or XML; save it as CSV or XLSX."))
        sheets = [feature_sheet(file, text) if start == "{" else delimited_sheet(file, text)]
    sheets = [sheet for sheet in sheets if any(cell.strip() for row in sheet.rows for cell in row)]
    if not sheets:
        raise refusal(file, _("the file is empty."))
    return sheets


def _workbook(file: SourceFile, notices: list[str]) -> list[Sheet]:
    try:
        errors = _check_archive(file) if file.content.startswith(ZIP) else []
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = []
        for listed in workbook.sheets_metadata:
            if listed.visible == SheetVisibleEnum.Visible:
                sheet = workbook.get_sheet_by_name(listed.name)
                rows = sheet.to_python(skip_empty_area=False)
                # A cell merged downwards, such as a number beside its components, is listed row's.
                for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
                    for row in rows[top + 1 : bottom + 1]:
                        row[left : left + 1] = rows[top][left : left + 1]
                texts = (list(map(cell_text, row)) for row in rows)
                sheets.append(Sheet(listed.name, within_limits(file, texts)))
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        NotImplementedError,
        RuntimeError,
    ) as error:
        cause = _("this workbook is damaged, cut off, protected by a password, or no workbook.")
        raise refusal(file, cause) from error
    if errors:
        notice = _("Cells whose formula shows an error are read as empty: %(count)s (%(cells)s).")
        cells = b", ".join(errors[:5]).decode()
        notices.append(notice % {"count": len(errors), "cells": cells})
    return sheets


def _check_archive(file: SourceFile) -> list[bytes]:
    """Refuse a workbook whose farthest cell would make the library fill too large a rectangle.

    Returns the cells whose formula failed, which the library gives as blanks.
    """
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNZIPPED_BYTES:
            cause = _("unzipped, the file is larger than the limit of %s MB.")
            raise refusal(file, cause % (limits.UNZIPPED_BYTES // 2**20))
        cells, errors = 0, []
        for name in archive.namelist():
            if name == "content.xml" or ("worksheets/" in name and name.endswith(".xml")):
                measure = _ods_extent if name == "content.xml" else _xlsx_extent
                rows, columns = measure(xml := archive.read(name))
                errors += [cell for cell, text in XLSX_ERROR.findall(xml) if text != b"#N/A"]
                cells += rows * columns
                for size, limit, cause in (
                    (rows, limits.ROWS, "rows"),
                    (columns, limits.COLUMNS, "columns"),
                    (cells, limits.CELLS, "cells"),
                ):
                    if size > limit:
                        raise beyond_limit(file, cause, limit, rows)
    return errors


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, {b""}
    for match in XLSX_CELL.finditer(xml):
        letters.add(match[1])
        rows = max(rows, int(match[2][:9]))
    last = max(letters, key=lambda column: (len(column), column))[:5]
    return rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    rows = columns = row = column = 0
    for match in ODS_PART.finditer(xml):
        repeat = ODS_REPEAT.search(match[2])
        count = int(repeat[1][:12]) if repeat else 1
        if match[1] == b"table":
            row = 0
        elif match[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in match[2]:
                rows, columns = max(rows, row), max(columns, column)
    return rows, columns
