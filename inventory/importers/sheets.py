"""A file of any accepted format, read as rows of text."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import number
from inventory.importers import limits
from inventory.importers.records import SourceFile

SEPARATORS = "\t;|,"
SAMPLE_ROWS = 200
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Sheet:
    """Row n of the file is `rows[n - 1]`."""

    name: str
    rows: list[list[str]]


def refusal(file: SourceFile, cause: str) -> UserError:
    return UserError(f"{file.name}: {cause}")


def check_size(name: str, size: int) -> None:
    if size > limits.BYTES:
        cause = _("the file is larger than the limit of %s MB.") % (limits.BYTES // 2**20)
        raise UserError(f"{name}: {cause}")


def read_sheets(file: SourceFile) -> list[Sheet]:
    check_size(file.name, len(file.content))
    text = decode(file)
    sheets = [Sheet("", within_limits(file, _delimited_rows(file, text)))]
    sheets = [sheet for sheet in sheets if any(cell.strip() for row in sheet.rows for cell in row)]
    if not sheets:
        raise refusal(file, _("the file is empty."))
    return sheets


def decode(file: SourceFile) -> str:
    """By byte-order mark, else as strict UTF-8, else as Windows-1252."""
    content = file.content
    encoding = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    start = content[:2000]
    if encoding is None and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise refusal(file, _("the file is damaged or cut off.")) from error
        text = content.decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text or text.startswith("%PDF"):
        raise refusal(file, _("this is not a table that can be read."))
    return text


def _delimited_rows(file: SourceFile, text: str) -> Iterator[list[str]]:
    """Only double quotes quote: NBI wraps text in apostrophes, but does not escape them inside."""
    stated = re.match(r'"?sep=(.)"?[;,]*[\r\n]', text, re.IGNORECASE)
    separator = stated[1] if stated else max(SEPARATORS, key=lambda each: _fit(text, each))
    reader = _reader(text, separator)
    try:
        for row in reader:
            yield [] if stated and reader.line_num == 1 else row
    except csv.Error as error:
        cause = _("near line %s, a cell is too long or a quotation mark is never closed.")
        raise refusal(file, cause % reader.line_num) from error


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _fit(text: str, separator: str) -> int:
    """How many of the first rows this separator splits, those of the usual width counting twice."""
    try:
        rows = list(islice(_reader(text[:100_000], separator), SAMPLE_ROWS))
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.total() + max(widths.values(), default=0)


def within_limits(file: SourceFile, rows: Iterable[list[str]]) -> list[list[str]]:
    kept: list[list[str]] = []
    cells = 0
    for row in rows:
        kept.append(row)
        cells += len(row)
        for size, limit, cause in (
            (len(kept), limits.ROWS, "rows"),
            (cells, limits.CELLS, "cells"),
            (len(row), limits.COLUMNS, "columns"),
            (max(map(len, row), default=0), limits.CELL_CHARACTERS, "characters"),
        ):
            if size > limit:
                raise beyond_limit(file, cause, limit, len(kept))
    return kept


def beyond_limit(file: SourceFile, cause: str, limit: int, row: int) -> UserError:
    message = {
        "rows": _("the file has more than the limit of %(limit)s rows."),
        "cells": _("the file has more than the limit of %(limit)s cells."),
        "columns": _("row %(row)s has more than the limit of %(limit)s columns."),
        "characters": _("row %(row)s has a cell longer than the limit of %(limit)s characters."),
    }[cause]
    return refusal(file, message % {"limit": number(limit), "row": row})
