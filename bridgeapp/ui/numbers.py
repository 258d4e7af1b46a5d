"""Numbers are read as people write them: with points or commas, and any grouping of thousands."""

import math
import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError

SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""A number such as 1,234 is a thousand times larger in one country than in another."""

WRITTEN = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{group}]\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}
PLAIN = {mark: re.compile(rf"\d{{1,20}}([{mark}]\d+)?", re.ASCII) for mark in ".,"}
"""Most cells match these patterns, and have only one reading."""


def _compact(text: str) -> str:
    return SPACING.sub("", text.strip()).replace("−", "-")


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Return the decimal marks that these cells prove to be in use."""
    marks = set()
    for text in set(texts):
        text = _compact(text)
        readings = [mark for mark, pattern in WRITTEN.items() if pattern.fullmatch(text)]
        if len(readings) == 1:
            marks.add(readings[0])
    return marks


def parse_number(text: str, mark: str) -> float:
    """Read a written number. `mark` is the decimal mark where it could be read with either."""
    if PLAIN[mark].fullmatch(text):
        return float(text.replace(",", "."))
    text = _compact(text)
    readings = [candidate for candidate, pattern in WRITTEN.items() if pattern.fullmatch(text)]
    if readings:
        mark = mark if mark in readings else readings[0]
        try:
            value = float(text.replace("," if mark == "." else ".", "").replace(",", "."))
        except ValueError:
            value = math.nan
        if math.isfinite(value):
            return value
    raise CellError(_("not a number"))
