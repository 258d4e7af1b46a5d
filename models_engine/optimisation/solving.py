"""The steps from an oracle and its rows to one plan for each unit, with the bound beside it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

import numpy as np

from models_engine.optimisation.columns import Plans, PricingOracle
from models_engine.optimisation.generation import (
    Relaxation,
    generate_columns,
    proves_infeasibility,
)
from models_engine.optimisation.master import target_slacks
from models_engine.optimisation.pool import ColumnPool
from models_engine.optimisation.rounding import choose_columns, is_within
from models_engine.optimisation.rows import RowKind, Rows
from models_engine.progress import Progress, part_of, unreported

GOOD_GAP = 1e-3
ANY_GAP = 1e9
MANY_UNITS = 3_000
"""Beyond this many units, rounding the relaxation does better than a heuristic, and sooner."""
MOST_NUDGED = 20_000
"""Beyond this many units, the relaxation alone offers enough columns to round with."""


@dataclass(frozen=True)
class Solution(Generic[Plans]):
    """One plan for each unit, and how far they can be from the best."""

    plans: Plans | None
    """It is None if no plans within the limits were found; the objective is then infinite."""
    objective: float
    bound: float
    relaxation: Relaxation
    is_proven_infeasible: bool = False

    @property
    def gap(self) -> float:
        """How far the objective can be above the best possible, as a share of the bound."""
        if self.plans is None:
            return np.inf
        return max(0.0, self.objective - self.bound) / max(abs(self.bound), 1)


class Incumbent(Generic[Plans]):
    """The best plans seen so far that keep every limit."""

    def __init__(self, oracle: PricingOracle[Plans], rows: Rows) -> None:
        self.oracle, self.rows = oracle, rows
        self.plans: Plans | None = None
        self.objective = np.inf

    def consider(self, plans: Plans | None) -> None:
        if plans is None:
            return
        columns = self.oracle.columns(plans)
        if columns.total_objective < self.objective and not self.rows.broken(columns.total_uses):
            self.plans, self.objective = plans, columns.total_objective


def solve(
    oracle: PricingOracle[Plans],
    rows: Rows,
    start: Plans,
    *,
    gap: float = GOOD_GAP,
    improves: bool = True,
    progress: Progress = unreported,
) -> Solution[Plans]:
    """Find plans within the limits, and stop improving them once within `gap` of the bound.

    `start` must keep every limit but the targets; the result is no worse if it meets those too.
    Gaps are shares of the objective, which should therefore be well above 1 in size. Unless it
    `improves`, it takes the same steps but stops at the first plans within the limits.
    """
    columns = oracle.columns(start)
    if any(family.kind != RowKind.TARGET for family in rows.broken(columns.total_uses)):
        raise ValueError("The starting plans must keep every limit but the targets.")
    scale = max(abs(columns.total_objective), abs(oracle.worst_objective()), len(columns))
    relaxation = generate_columns(
        oracle,
        rows,
        columns,
        target_slacks(rows, scale),
        part_of(progress, 0, 0.6),
        tolerance=gap / 20,
    )
    best = Incumbent(oracle, rows)
    best.consider(start)
    if not relaxation.misses_targets:
        enough = gap if improves else ANY_GAP
        round_relaxation(best, relaxation, start, part_of(progress, 0.6, 1), gap=enough)
    is_infeasible = best.plans is None and proves_infeasibility(oracle, rows, relaxation)
    return Solution(best.plans, best.objective, relaxation.bound, relaxation, is_infeasible)


def round_relaxation(
    best: Incumbent[Plans],
    relaxation: Relaxation,
    start: Plans,
    progress: Progress,
    *,
    gap: float = GOOD_GAP,
    heuristic: Callable[[Progress], Plans | None] | None = None,
    size: int | None = None,
    persists: bool = True,
) -> None:
    """Improve `best` by ever dearer steps, each taken only if the gap is still too wide.

    `heuristic` is the client's own way to good plans. `size` measures the oracle's work, by default
    in units. Unless it `persists`, it does not search while no plans within the limits are known.
    """
    pool = ColumnPool(best.oracle, best.rows, relaxation)
    size = size or pool.units

    def choose(searches: bool, stage: Progress) -> None:
        candidates = pool.candidates(start if best.plans is None else best.plans)
        chosen = choose_columns(
            candidates, relaxation, best.rows, stage, gap=gap, searches=searches
        )
        if chosen is not None:
            best.consider(best.oracle.merge(candidates.parts, candidates.origin[chosen]))

    pool.add_mixture(start, part_of(progress, 0, 0.15))
    if heuristic is None or size > MANY_UNITS:
        choose(False, part_of(progress, 0.15, 0.3))
        if is_within(best.objective, relaxation.bound, gap):
            return
    rounded = best.objective
    if heuristic is not None:
        best.consider(heuristic(part_of(progress, 0.3, 0.4)))
    if best.plans is None and not persists:
        return
    if size <= MOST_NUDGED:
        pool.add_nudges(part_of(progress, 0.4, 0.7))
    elif heuristic is not None and np.isfinite(rounded) and best.objective == rounded:
        return  # there is nothing new to choose among
    choose(True, part_of(progress, 0.7, 1))
