"""In these CSV and XLSX downloads, users' text stays text."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import xlsxwriter
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from bridgeapp.ui.formats import browser_decimal_mark, decimal_mark
from bridgeapp.ui.numbers import EITHER

Rows = Iterable[Sequence[Any]]
"""The first row is the header, and the others are the data."""

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
SHEET_ROWS = 1_048_576
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def csv_bytes(rows: Rows, mark: str = "") -> bytes:
    """Write CSV as the reader's spreadsheet opens it: semicolons go with decimal commas."""
    mark = mark or decimal_mark()

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            text = str(value).removesuffix(".0")
            # A fourth decimal tells 1.2340 from a thousand, two hundred and thirty-four.
            return (f"{text}0" if EITHER.fullmatch(text) else text).replace(".", mark)
        if isinstance(value, str) and value.lstrip("'").startswith(FORMULA_STARTS):
            return f"'{value}"
        return value

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if mark == "," else ",")
    writer.writerows([cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """Write a row at a time. Rows past Excel's limit go on to another sheet, under the header."""
    content = io.BytesIO()
    options = {
        "constant_memory": True,
        "use_zip64": True,
        "default_date_format": "yyyy-mm-dd",
        "remove_timezone": True,
    }
    with xlsxwriter.Workbook(content, options) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for name, every in sheets.items():
            rows = iter(every)
            header = list(map(str, next(rows, ())))
            sheet = _add_sheet(workbook, name[:31], header, bold)
            for count, row in enumerate(rows):
                full_sheets, line = divmod(count, SHEET_ROWS - 1)
                if full_sheets and not line:
                    sheet = _add_sheet(workbook, f"{name[:26]} ({full_sheets + 1})", header, bold)
                for column, value in enumerate(row):
                    _write(sheet, line + 1, column, value)
    return content.getvalue()


def _add_sheet(workbook: Any, name: str, header: Sequence[str], style: Any) -> Any:
    sheet = workbook.add_worksheet(name)
    sheet.freeze_panes(1, 0)
    for column, text in enumerate(header):
        _write_text(sheet, 0, column, text, style)
        sheet.set_column(column, column, min(max(len(text) + 3, 16), 40))
    return sheet


def _write(sheet: Any, line: int, column: int, value: Any) -> None:
    if value is None or value == "" or (isinstance(value, float) and not math.isfinite(value)):
        return
    if isinstance(value, date) and value.year < 1901:
        sheet.write_string(line, column, value.isoformat())  # It is before Excel's calendar.
    elif isinstance(value, int | float | date):
        sheet.write(line, column, value)
    else:
        _write_text(sheet, line, column, str(value))


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any = None) -> None:
    # The library writes a text between these tags as XML; a space after it keeps it text.
    is_markup = text.startswith("<r>") and text.endswith("</r>")
    sheet.write_string(line, column, f"{text} " if is_markup else text, style)


def download(content: bytes, file_name: str, content_type: str) -> HttpResponse:
    safe_name = "".join(
        character if character.isprintable() and character not in '/\\"' else "_"
        for character in file_name
    )
    disposition = content_disposition_header(as_attachment=True, filename=safe_name)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def spreadsheet_download(
    request: HttpRequest, rows: Rows, name: str, extension: str
) -> HttpResponse:
    if extension == "csv":
        return download(
            csv_bytes(rows, browser_decimal_mark(request)), f"{name}.csv", "text/csv; charset=utf-8"
        )
    return download(xlsx_bytes({"bridgeapp": rows}), f"{name}.xlsx", XLSX)
