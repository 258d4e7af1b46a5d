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
    content = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd", "remove_timezone": True}
    with xlsxwriter.Workbook(content, options) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name[:31])
            sheet.freeze_panes(1, 0)
            for line, row in enumerate(rows):
                for column, value in enumerate(row):
                    if line == 0:
                        sheet.write_string(0, column, str(value), bold)
                        sheet.set_column(column, column, min(max(len(str(value)) + 3, 16), 40))
                    elif isinstance(value, date) and value.year < 1901:
                        sheet.write_string(
                            line, column, value.isoformat()
                        )  # before Excel's calendar
                    elif isinstance(value, float) and not math.isfinite(value):
                        continue
                    elif isinstance(value, int | float | date):
                        sheet.write(line, column, value)
                    elif value is not None and value != "":
                        sheet.write_string(line, column, str(value))
    return content.getvalue()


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
