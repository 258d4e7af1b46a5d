"""A strategy counts shares of these grades, and takes its figures in grids over them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import significant
from models_engine.arrays import FloatArray

GridRow = list[float | None]
"""A row of a grid has one cell for each grade, from the best. A blank cell is None."""
FormRow = dict[str, float | None]
"""The form keys the cells of a row by the grade's place: "0", "1" and so on."""


@dataclass(frozen=True)
class Grades:
    """The grades are the states of the ageing model on one scale, from the best."""

    code: str
    labels: Sequence[str]
    indicators: Sequence[float]
    is_iqoa: bool
    """The papers' costs, matrices and named strategies are defined on IQOA only."""
    reference_source: str = ""
    reference_generator: Sequence[Sequence[float]] = ()

    def __len__(self) -> int:
        return len(self.labels)


def span_in_words(labels: Sequence[str], first: int, last: int) -> str:
    return (_("in %s") if first == last else _("in %s or worse")) % labels[first]


def shares_in_words(percentages: Iterable[float]) -> str:
    written = (significant(round(percentage, 1), 4) for percentage in percentages)
    return " / ".join(written) + "\N{NO-BREAK SPACE}%"


def grade_pair(code: str) -> tuple[int, int]:
    """Return the two grades of a span or a move, which the form codes as "2-4"."""
    first, last = map(int, code.split("-"))
    return first, last


def grid_of(values: Iterable[Iterable[float | None]]) -> list[GridRow]:
    """Return plain rows, with a blank for each NaN."""
    return [
        [None if value is None or np.isnan(value) else float(value) for value in row]
        for row in values
    ]


def form_rows(values: Iterable[Iterable[float | None]]) -> list[FormRow]:
    return [{str(grade): cell for grade, cell in enumerate(row)} for row in grid_of(values)]


def grid_from_form(rows: Sequence[Mapping[str, float | None]]) -> list[GridRow]:
    """Put the cells of each row in order, since a database may store their keys in any."""
    return [[row[key] for key in sorted(row, key=int)] for row in rows]


def cost_grid(costs: FloatArray) -> list[GridRow]:
    """Cut costs shaped (from, to) to a grid, which has no move from the best or to the worst."""
    return grid_of(costs[1:, :-1])


def cost_matrix(grid: Sequence[GridRow]) -> FloatArray:
    """Return a grid's costs shaped (from, to), with NaN for a forbidden move."""
    return np.pad(np.array(grid, float), [(1, 0), (0, 1)], constant_values=np.nan)


def fractions_of(grid: Sequence[GridRow]) -> FloatArray:
    """Scale each row of a grid to add up to 1. A blank counts as zero."""
    values = np.nan_to_num(np.array(grid, float))
    return np.asarray(values / values.sum(axis=1, keepdims=True))
