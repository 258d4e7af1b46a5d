"""Rows of text, the form that every file is first read into; and delimited text itself."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from charset_normalizer import from_bytes
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import labelled, number
from inventory.importers import limits
from inventory.importers.records import SourceFile

SEPARATORS = "\t;|,"
ENCODINGS = ["utf_8", "utf_32", "utf_16", "cp1252"]
SAMPLE_ROWS = 200
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a]")
END_OF_TEXT = "\uffff\uffff"
LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


@dataclass(frozen=True)
class Sheet:
    """Row n of the file is `rows[n - 1]`."""

    name: str
    rows: list[list[str]]
    ends_mid_line: bool = False
    copies: frozenset[tuple[int, int]] = frozenset()
    """The row number and column position of each cell that repeats a merged cell above it."""
    header: list[str] | None = None
    """The names of the columns, where the format sets them and the file has no such row."""
    geometry: tuple[str, ...] = ()
    """The headers of the two columns that come from the features' shapes."""


class StoredNumber(str):
    """A cell that the file itself holds as a number, so that its point is a decimal point."""

    __slots__ = ()


def cell_text(value: Any) -> str:
    """Return the text of a typed cell.

    Beyond 15 digits a spreadsheet has already rounded a number.
    """
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return StoredNumber(
            f"{value:.2E}" if abs(value) >= 1e15 else repr(value).removesuffix(".0")
        )
    if isinstance(value, int):
        return StoredNumber(value)
    return "" if value is None else UNSTORABLE.sub("", str(value))


def refusal(file: SourceFile, cause: str) -> UserError:
    return UserError(labelled(file.name, cause))


def check_size(name: str, size: int, limit: int = limits.BYTES) -> None:
    if size > limit:
        cause = _("the file is larger than the limit of %s MB.") % (limit // 2**20)
        raise UserError(labelled(name, cause))


def delimited_sheet(file: SourceFile, text: str) -> Sheet:
    rows = within_limits(file, _delimited_rows(file, text))
    return Sheet("", rows, ends_mid_line=not text.endswith(("\r", "\n")))


def rejoin_wrapped_text(row: list[str]) -> list[str]:
    """Mend FHWA's text where it was split at a comma between its apostrophes."""
    cells: list[str] = []
    for cell in row:
        last = cells[-1].rstrip() if cells else ""
        if last.startswith("'") and not last[1:].endswith("'"):
            cells[-1] += f", {cell}"
        else:
            cells.append(cell)
    return cells


def decode(file: SourceFile) -> str:
    """Return the text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    # The library's scores suit prose, and rank Windows-1252 first for a UTF-8 table with "k€".
    matches = from_bytes(file.content, cp_isolation=ENCODINGS, threshold=math.inf)
    decoded = min(matches, key=lambda match: ENCODINGS.index(match.encoding), default=None)
    text = str(decoded or "").rstrip("\x1a")
    start = text[:5000]
    is_binary = text.startswith("%PDF") or len(CONTROL.findall(start)) > 1 + len(start) / 50
    if decoded is None or is_binary:
        raise refusal(file, _("this is not a table that can be read. Save it as CSV in UTF-8."))
    return text.replace("\0", "")


def _delimited_rows(file: SourceFile, text: str) -> Iterator[list[str]]:
    """Yield the rows of delimited text.

    Only double quotes quote: NBI wraps text in apostrophes, but does not escape them inside.
    """
    stated = re.match(r'"?sep=(.)"?[;,]*[\r\n]', text, re.IGNORECASE)
    separator = (
        stated[1] if stated else max(SEPARATORS, key=lambda candidate: _fit(text, candidate))
    )
    if text.count(separator) > limits.CELLS:
        raise beyond_limit(file, "cells", limits.CELLS, 0)
    # A mark on a line after the last is swallowed by a cell only if that cell's quote is left open.
    reader = _reader(chain(lines_of(file, text), [END_OF_TEXT]), separator)
    count = 0
    try:
        for row in reader:
            if row and END_OF_TEXT in row[-1]:
                if row != [END_OF_TEXT]:
                    raise csv.Error
                break
            count += 1
            yield [] if stated and reader.line_num == 1 else row
    except csv.Error as error:
        cause = _("in row %s, a quotation mark is never closed, or a cell is far too long.")
        raise refusal(file, cause % (count + 1)) from error


def lines_of(file: SourceFile, text: str) -> Iterator[str]:
    """Yield each line with its ending, less the empty ones at the end."""
    for count, line in enumerate(LINE.finditer(text.rstrip("\r\n")), 1):
        if line.end() - line.start() > limits.LINE_CHARACTERS:
            raise beyond_limit(file, "line", limits.LINE_CHARACTERS, count)
        yield line[0]


def _reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _fit(text: str, separator: str) -> int:
    """Count the first rows that a separator splits, those of the usual width twice."""
    try:
        rows = list(islice(_reader(LINE.findall(text[:100_000]), separator), SAMPLE_ROWS))
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.total() + max(widths.values(), default=0)


def within_limits(file: SourceFile, rows: Iterable[list[str]]) -> list[list[str]]:
    kept: list[list[str]] = []
    cells = characters = 0
    for row in rows:
        kept.append(row)
        lengths = list(map(len, row))
        cells, characters = cells + len(row), characters + sum(lengths)
        for size, limit, cause in (
            (len(kept), limits.ROWS, "rows"),
            (cells, limits.CELLS, "cells"),
            (len(row), limits.COLUMNS, "columns"),
            (max(lengths, default=0), limits.CELL_CHARACTERS, "cell"),
            (characters, limits.CHARACTERS, "characters"),
        ):
            if size > limit:
                raise beyond_limit(file, cause, limit, len(kept))
    return kept


def beyond_limit(file: SourceFile, cause: str, limit: int, row: int) -> UserError:
    message = {
        "rows": _("the file has more than the limit of %(limit)s rows."),
        "cells": _("the file has more than the limit of %(limit)s cells."),
        "columns": _("row %(row)s has more than the limit of %(limit)s columns."),
        "characters": _("the file has more than the limit of %(limit)s characters."),
        "values": _("the file has more than the limit of %(limit)s values."),
        "line": _("line %(row)s is longer than the limit of %(limit)s characters."),
        "cell": _("row %(row)s has a cell longer than the limit of %(limit)s characters."),
    }[cause]
    return refusal(file, message % {"limit": number(limit), "row": row})
