"""What every reader makes of a file: records to merge, faults and notices."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import labelled, number
from inventory.dossiers.parts import Parts
from inventory.importers import limits
from inventory.importers.checks import squashed
from inventory.models import OwnField
from inventory.presets.specs import KindSpec

LONGEST_QUOTE = 60
EXAMPLES = 5
REASON_COLUMN = gettext_noop("Reason for rejection")


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes


@dataclass(frozen=True)
class Fault:
    """Why a row cannot be stored. Rows are numbered as a spreadsheet shows them."""

    row: int
    column: str
    value: str
    reason: str
    blocks: bool = True
    """False for a row that is set aside while another row stands for it."""
    sheet: str = ""

    def describe(self, file_name: str) -> str:
        source = f"{file_name} ({self.sheet})" if self.sheet else file_name
        place = _("%(file)s, row %(row)s") % {"file": source, "row": self.row}
        if self.column:
            place += _(", column %s") % self.column
        value = _("“%s”") % self.value
        return labelled(place, f"{value} – {self.reason}" if self.value else self.reason)


def quoted(text: str) -> str:
    return text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…"


@dataclass(frozen=True)
class RowRecord:
    """What one row says of one structure. With no parts, only that the file lists it."""

    row: int
    region: str
    number: str
    parts: Parts
    as_of: str = ""
    """The row's latest inspection date, even if it has no grade."""


@dataclass
class FileBatch:
    file: SourceFile
    kinds: dict[str, KindSpec] = field(default_factory=dict)
    """The component kinds that the records name; the network may not have them yet."""
    own_fields: dict[str, OwnField] = field(default_factory=dict)
    """By key, the owner's fields that the records may fill; the network may not have them yet."""
    records: list[RowRecord] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    inventory_dates: dict[str, str] = field(default_factory=dict)
    """For a yearly inventory: its latest inspection date in each region that it lists."""
    mappings: list[dict[str, Any]] = field(default_factory=list)
    surveys: list[dict[str, Any]] = field(default_factory=list)
    said: dict[tuple[str, str], dict[Any, tuple[object, object]]] = field(default_factory=dict)
    """By structure: each value that a row has given so far, with that row, across the sheets."""
    rejected_rows: dict[str, list[list[str]]] = field(default_factory=dict)
    """By sheet: the header, then each rejected row after its reasons."""

    @property
    def rejected(self) -> int:
        return len({(fault.sheet, fault.row) for fault in self.faults})

    @property
    def questions(self) -> list[str]:
        return [text for survey in self.surveys for text in survey["questions"].values()]

    def add_faults(self, faults: Iterable[Fault]) -> None:
        """Note faults, and refuse a file that has too many to be worth mending row by row."""
        self.faults += faults
        if len(self.faults) > limits.FAULTS:
            message = _("The file has more than %(count)s faults. The first: %(first)s")
            first = self.faults[0].describe(self.file.name)
            raise UserError(message % {"count": number(limits.FAULTS), "first": first})

    def set_aside(self, sheet: str, header: list[str], rows: list[list[str]]) -> None:
        reasons: dict[int, list[str]] = defaultdict(list)
        for fault in self.faults:
            if fault.sheet in (sheet, ""):
                reason = labelled(fault.column, fault.reason) if fault.column else fault.reason
                reasons[fault.row].append(reason)
        # A file of rejected rows that comes back with faults has the column already.
        first = 1 if squashed(header[0]) == squashed(_(REASON_COLUMN)) else 0
        if reasons:
            self.rejected_rows[sheet or "bridgeapp"] = [
                [_(REASON_COLUMN), *header[first:]],
                *(["; ".join(texts), *rows[row - 1][first:]] for row, texts in reasons.items()),
            ]

    def notice(self, message: str, rows: Sequence[int]) -> None:
        """Say something that holds for several rows, if there are any."""
        if rows:
            shown = ", ".join(map(str, rows[:EXAMPLES])) + ("…" if rows[EXAMPLES:] else "")
            template = _("%(message)s: %(count)s (rows %(rows)s).")
            self.notices.append(
                template % {"message": message, "count": number(len(rows)), "rows": shown}
            )
