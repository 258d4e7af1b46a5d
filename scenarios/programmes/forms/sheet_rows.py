"""A list in a spreadsheet is read as rows of named cells, under a header in either language."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.numbers import EITHER, parse_number
from inventory.importers.checks import squashed
from inventory.importers.formats import read_sheets
from inventory.importers.languages import in_every_language
from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, StoredNumber, refusal

TOTALS = ("total", "totals", "totaux")
MOST_TITLE_ROWS = 20
NumberedRow = tuple[int, dict[str, str]]


@dataclass(frozen=True)
class ListLayout:
    labels: Mapping[str, Any]
    spellings: Mapping[str, str]
    """Each column may have other headers, between commas."""
    needed: Sequence[str]
    """The first of these names a row's subject, and the last is blank in a row of totals."""
    amounts: Sequence[str] = ()

    def read(self, file: SourceFile) -> list[NumberedRow]:
        notices: list[str] = []
        sheets = read_sheets(file, notices)
        tables = [rows for sheet in sheets if (rows := list(self._rows(file, sheet)))]
        if notices:
            raise refusal(file, notices[0])
        if len(tables) != 1:
            cause = _("one sheet must have rows under the headers %s.")
            raise refusal(file, cause % ", ".join(str(self.labels[name]) for name in self.needed))
        return tables[0]

    def _rows(self, file: SourceFile, sheet: Sheet) -> Iterator[NumberedRow]:
        names = {
            squashed(str(header)): name
            for name, label in self.labels.items()
            for header in (*self.spellings.get(name, name).split(","), *in_every_language(label))
        }
        for top, header in enumerate(sheet.rows[:MOST_TITLE_ROWS], start=1):
            found = [names.get(squashed(cell.partition("(")[0])) for cell in header]
            if not set(self.needed) <= set(found):
                continue
            if twice := [name for name in self.labels if found.count(name) > 1]:
                raise refusal(file, _("two columns are “%s”.") % self.labels[twice[0]])
            for number, row in enumerate(sheet.rows[top:], start=top + 1):
                if any(cell.strip() for cell in row[len(header) :]):
                    raise refusal(file, _("row %s has more cells than the header.") % number)
                cells = dict.fromkeys(self.labels, "") | {
                    name: cell if isinstance(cell, StoredNumber) else " ".join(cell.split())
                    for place, (name, cell) in enumerate(zip(found, row, strict=False))
                    # An amount merged over several rows is their total, and counts once.
                    if name and not (name in self.amounts and (number, place) in sheet.copies)
                }
                subject, last = cells[self.needed[0]], cells[self.needed[-1]]
                if (
                    any(cells.values())
                    and row != header
                    and (squashed(subject) not in TOTALS or last)
                ):
                    yield number, cells
            return


def parse_year(text: str) -> int:
    year = parse_number(text, "," if text.endswith((",0", ",00")) else ".")
    if year != int(year):
        raise CellError(_("not a year"))
    return int(year)


def parse_price(text: str) -> float:
    if isinstance(text, StoredNumber):
        price = float(text)
    else:
        text = text.strip("€$£ ")
        # No price has three decimals, so 250,000 and 250.000 are both a quarter of a million.
        grouped = text.replace(",", "").replace(".", "") if EITHER.fullmatch(text) else text
        price = parse_number(grouped, ".")
    if not 0 <= price < 1e13:
        raise CellError(_("not an amount from 0 up"))
    return price
