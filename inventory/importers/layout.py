"""Finding the table in a sheet: its header among titles, and its rows among totals and remarks."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from inventory.importers.checks import one_line
from inventory.importers.headers import BY_WORDS
from inventory.importers.languages import in_every_language
from inventory.importers.sheets import Sheet, rejoin_wrapped_text
from inventory.importers.targets import NUMBER, TARGETS

SEARCH_ROWS = 50
SAMPLE_ROWS = 300
TOTAL = re.compile(r"(grand |sous[- ]|sub[- ]?)?(totals?|totaux|nombre d\w*|number of)\b", re.I)
MAYBE_TOTAL = re.compile(r"sum|somme|moyenne|average", re.I)
"""Also names of rivers and districts, so they count only in a row with gaps."""
FIGURE = re.compile(r"[-\d\s.,'%€$]+(m[2²]?)?")
COMMENT = re.compile(
    r"#\s|//|```|\*|[-=_]{3}|\(?\d+ (rows|lignes)"
    r"|(source|note|nb|export\w*|generated|end|fin)\b(?![-_/. ]?\d+\w?$)",
    re.I,
)
UNIT = re.compile(
    r"[(\[].*[)\]]|[-–%°€$#]|[km]?[€$]|[kcm]?m[2²]?|ft|text|date|years?|ans?|mois", re.I
)

OWN_HEADERS = (NUMBER, "structure.salt_kg_m2_year", "structure.notes")
Meanings = Callable[[str], dict[str, int]]


def is_remark(row: list[str]) -> bool:
    """Say whether a row is a total, a rule, or a line of comment."""
    first, *others = list(filter(None, map(str.strip, row))) or [""]
    if not others:
        return bool(TOTAL.match(first) or COMMENT.match(first) or first.count(" ") >= 4)
    is_total = TOTAL.match(first) or (MAYBE_TOTAL.fullmatch(first) and len(others) + 1 < len(row))
    if is_total and all(FIGURE.fullmatch(cell) and cell.count("-") < 2 for cell in others):
        return True
    return all(re.fullmatch(r"[-=:_]{3,}", cell) for cell in (first, *others))


def is_units(row: list[str]) -> bool:
    return all(UNIT.fullmatch(cell.strip()) for cell in row if cell.strip())


@dataclass(frozen=True)
class Layout:
    header_row: int
    names: list[str]
    """One for each column, all different."""
    rows: list[tuple[int, list[str]]]
    """The data, with each row's number."""
    remarks: list[int]
    geometry: tuple[str, ...] = ()
    is_own: bool = False
    """The header is that of the product's exports, so no cell is taken for anything else."""
    _samples: dict[int, list[str]] = field(default_factory=dict)

    @property
    def sample_rows(self) -> list[tuple[int, list[str]]]:
        """Return the first rows, then rows spread over the rest."""
        step = max(len(self.rows) // SAMPLE_ROWS, 1)
        return self.rows[:SAMPLE_ROWS] + self.rows[SAMPLE_ROWS::step]

    def samples(self, position: int) -> list[str]:
        if position not in self._samples:
            cells = (one_line(row[position]) for _, row in self.sample_rows if position < len(row))
            self._samples[position] = list(filter(None, cells))
        return self._samples[position]


def find_layout(sheet: Sheet, meanings: Meanings, header_row: int | None = None) -> Layout:
    header_row = header_row or (1 if sheet.geometry else None)
    index = min(header_row, len(sheet.rows)) - 1 if header_row else _header_index(sheet, meanings)
    header = list(map(one_line, sheet.rows[index]))
    last = index
    while last + 1 < len(sheet.rows) and _continues_header(sheet.rows[last + 1], header, meanings):
        last += 1
        header = _joined(header, sheet.rows[last], meanings)
    if index and sum(map(bool, map(str.strip, sheet.rows[index - 1]))) > 1:
        header = _joined(header, sheet.rows[index - 1], meanings, is_above=True)

    rows, remarks = [], []
    is_own = index == 0 and all(
        any(name in header for name in in_every_language(TARGETS[target].label))
        for target in OWN_HEADERS
    )
    for number, row in enumerate(sheet.rows[last + 1 :], last + 2):
        if not any(map(str.strip, row)) or row in sheet.rows[index : last + 1]:
            continue
        if not (is_own or sheet.geometry) and is_remark(row):
            remarks.append(number)
        else:
            rows.append((number, rejoin_wrapped_text(row) if len(row) > len(header) else row))
    return Layout(index + 1, list(_distinct(header)), rows, remarks, sheet.geometry, is_own)


def _recognised(row: list[str], meanings: Meanings) -> set[str]:
    return {next(iter(found)) for cell in row if cell.strip() and (found := meanings(cell))}


def _header_index(sheet: Sheet, meanings: Meanings) -> int:
    """Return the row with the most known headers; failing any, the first as wide as most."""
    rows = sheet.rows[:SEARCH_ROWS]
    widths = [sum(map(bool, map(str.strip, row))) for row in rows]
    usual = Counter(filter(None, widths)).most_common(1)
    wide = [index for index, width in enumerate(widths) if usual and 2 * width > usual[0][0]]

    def score(index: int) -> float:
        targets = _recognised(rows[index], meanings)
        years = sum(target.startswith("year:") for target in targets)
        return len(targets) - 0.9 * years

    best = max(wide, key=score, default=0)
    first_full = next((index for index in wide if widths[index] >= usual[0][0]), 0)
    return best if score(best) >= 2 or best < first_full else first_full


def _continues_header(row: list[str], header: list[str], meanings: Meanings) -> bool:
    """Say whether a row is the header in another language, its units, or years under a title."""
    cells = [one_line(cell) for cell in row if cell.strip()]
    named = {target for target in _recognised(row, meanings) if not target.startswith("year:")}
    if len(named) >= 2 and 2 * len(named & _recognised(header, meanings)) >= len(
        _recognised(header, meanings)
    ):
        return True
    opens_blank = not row or not row[0].strip() or bool(UNIT.fullmatch(row[0].strip()))
    return (
        bool(cells)
        and opens_blank
        and all(UNIT.fullmatch(cell) or meanings(cell) for cell in cells)
    )


def _is_spelt(header: str, meanings: Meanings) -> bool:
    return any(doubt < BY_WORDS for doubt in meanings(header).values())


def _joined(
    header: list[str], row: list[str], meanings: Meanings, is_above: bool = False
) -> list[str]:
    other = list(map(one_line, row))[: len(header)]
    joined = list(header)
    for position, (name, cell) in enumerate(zip(header, other, strict=False)):
        both = f"{cell} {name}" if is_above else f"{name} {cell}"
        if not name or not cell:
            joined[position] = name or cell
        elif not is_above and UNIT.fullmatch(cell) and not meanings(cell):
            joined[position] = name if cell in "-–#" else f"{name} ({cell.strip('()[]')})"
        elif _is_spelt(both, meanings) or (
            meanings(both) and not (_is_spelt(name, meanings) or _is_spelt(cell, meanings))
        ):
            joined[position] = both
        elif not meanings(name) and meanings(cell) and not is_above:
            joined[position] = cell
    return joined


def _distinct(header: list[str]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for position, name in enumerate(header, 1):
        name = name[:200] or _("Column %s") % position
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} #{seen[name]}"
