"""What every reader makes of a file: records to merge, faults and notices."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from inventory.dossiers.parts import Parts

LONGEST_QUOTE = 60
EXAMPLES = 5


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

    def describe(self, file_name: str) -> str:
        place = _("%(file)s, row %(row)s") % {"file": file_name, "row": self.row}
        if self.column:
            place += _(", column %s") % self.column
        return (
            f"{place}: “{self.value}” – {self.reason}" if self.value else f"{place}: {self.reason}"
        )


def quoted(text: str) -> str:
    return text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…"


@dataclass(frozen=True)
class Record:
    """What one row says of one structure. With no parts, only that the file lists it."""

    row: int
    region: str
    number: str
    parts: Parts


@dataclass
class Batch:
    file: SourceFile
    preset: str
    records: list[Record] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    inventory_dates: dict[str, str] = field(default_factory=dict)
    """For a yearly inventory: its latest inspection date in each region that it lists."""

    @property
    def rejected(self) -> int:
        return len({fault.row for fault in self.faults})

    def notice(self, message: str, rows: Sequence[int]) -> None:
        """Say something that holds for several rows, if there are any."""
        if rows:
            shown = ", ".join(map(str, rows[:EXAMPLES])) + ("…" if rows[EXAMPLES:] else "")
            template = _("%(message)s: %(count)s (rows %(rows)s).")
            self.notices.append(
                template % {"message": message, "count": f"{len(rows):,}", "rows": shown}
            )
