"""FHWA's files without delimiters: a record a line, each item at its own characters."""

import re

from django.utils.translation import gettext as _

from inventory.importers.nbi.headers import ITEMS, Item
from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, StoredNumber, lines_of, refusal, within_limits

RECORD = re.compile(
    r"[\r\n]*\d\d[\d ][^\r\n\t;,]{15}[12A-Z][^\r\n\t]{110}[\d ]{17}[^\r\n\t]{20,320}(?:[\r\n]|$)"
)
TYPE, DATE = ITEMS["005A"], ITEMS["090"]


def is_fixed_width(text: str) -> bool:
    return bool(RECORD.match(text))


def fixed_width_sheet(file: SourceFile, text: str) -> Sheet:
    """Return the records under FHWA's headers. An editor may have trimmed their last blanks."""
    rows = within_limits(file, (_cells(file, line.rstrip("\r\n")) for line in lines_of(file, text)))
    return Sheet("", rows, header=[item.header for item in ITEMS.values()])


def _cells(file: SourceFile, line: str) -> list[str]:
    is_bridge = line[TYPE.start - 1 : TYPE.start] == "1"
    if line.strip() and len(line) < (DATE.start + DATE.width - 1 if is_bridge else TYPE.start):
        raise refusal(file, _("the file is cut off, in the record that starts “%s”.") % line[:18])
    return [_cell(line, item) for item in ITEMS.values()]


def _cell(line: str, item: Item) -> str:
    """Return an item's text, with the decimal point that the record leaves out."""
    text = line[item.start - 1 : item.start - 1 + item.width].strip()
    if item.decimals and text.isascii() and text.isdigit():
        return StoredNumber(int(text) / 10**item.decimals)
    return text
