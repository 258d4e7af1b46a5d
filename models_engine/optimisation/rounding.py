"""Rounding: from a pool of columns to one for each unit, by a dive and then an integer search."""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.optimisation.columns import Columns, Plans
from models_engine.optimisation.generation import Relaxation
from models_engine.optimisation.master import RestrictedMaster
from models_engine.optimisation.pool import Candidates
from models_engine.optimisation.rows import Rows, over_limits
from models_engine.progress import Progress, part_of

DIVE_SIZE = 10_000
SEARCH_SIZES = (400, 1_500)
"""The dive, and then each integer search, may choose among this many alternative columns."""
TIGHTENING = 0.2
"""The dive holds back from a limit this share of what its last rounding exceeded it by."""
UNITS_A_DIVE = 1_000
"""More units have more large columns to fix first: holding back their excess may leave no room."""
MOST_DIVES = 200
MOST_DEAD_ENDS = 3
MOST_NODES = 200
SEARCH_SECONDS = 15
DIVE_SECONDS = 30


def is_within(objective: float, bound: float, gap: float) -> bool:
    """Return whether an objective is above its bound by at most the share `gap` of it."""
    return objective - bound <= gap * max(abs(bound), 1)


@dataclass(frozen=True)
class _Undecided:
    """The master problem of the units that may still switch; `options` index the candidates."""

    options: IntArray
    group: IntArray
    changes: Columns
    room: FloatArray
    master: RestrictedMaster

    def heaviest(self, weights: FloatArray) -> IntArray:
        """Return the position of the option that weighs most in each group."""
        order = np.lexsort((-weights, self.group))
        return order[np.flatnonzero(np.diff(self.group[order], prepend=-1))]


class _Rounding(Generic[Plans]):
    """The best choice found so far. Units that are not undecided keep their best at the duals."""

    def __init__(self, candidates: Candidates[Plans], relaxation: Relaxation, rows: Rows) -> None:
        self.unit, self.relaxation, self.rows = candidates.unit, relaxation, rows
        self.base = np.flatnonzero(np.diff(self.unit, prepend=-1))
        self.changes = candidates.columns - candidates.columns.take(self.base[self.unit])
        base = candidates.columns.take(self.base)
        self.base_objective, self.base_uses = base.total_objective, base.total_uses
        others = np.setdiff1d(np.arange(len(self.unit)), self.base)
        regret = self.changes.take(others).relative_regret(relaxation.duals)
        self.nearest = others[np.argsort(regret, kind="stable")]
        self.needed = candidates.mixed
        """Without these options of the relaxation, the undecided units may have no solution."""
        self.best, self.objective = self.base, np.inf
        self.consider(candidates.start)
        self.consider(np.empty(0, dtype=np.int64))

    def is_within(self, gap: float) -> bool:
        return is_within(self.objective, self.relaxation.bound, gap)

    def consider(self, options: IntArray) -> bool:
        """Return whether these options keep the limits, and keep them if they are also the best."""
        changes = self.changes.take(options)
        objective = self.base_objective + changes.total_objective
        fits = not over_limits(self.base_uses + changes.total_uses, self.rows.limits).any()
        if fits and objective < self.objective:
            self.best, self.objective = self.base.copy(), objective
            self.best[self.unit[options]] = options
        return fits

    def undecided(self, size: int, with_best: bool) -> _Undecided:
        options = np.union1d(self.nearest[:size], np.setdiff1d(self.needed, self.base))
        if with_best:
            options = np.union1d(options, np.setdiff1d(self.best, self.base))
        options = np.union1d(options, self.base[self.unit[options]])
        group = np.unique(self.unit[options], return_inverse=True)[1]
        room, changes = self.rows.limits - self.base_uses, self.changes.take(options)
        master = RestrictedMaster(self.rows, room, int(group.max()) + 1, self.base_objective)
        master.add_columns(changes, group)
        return _Undecided(options, group, changes, room, master)


def choose_columns(
    candidates: Candidates[Plans],
    relaxation: Relaxation,
    rows: Rows,
    progress: Progress,
    *,
    gap: float,
    searches: bool,
) -> IntArray | None:
    """Return the candidate chosen for each unit, or None if no choice within the limits was found.

    With `searches`, integer searches follow a dive that ends further than `gap` from the bound.
    """
    rounding = _Rounding(candidates, relaxation, rows)
    if len(rounding.nearest) and not rounding.is_within(1e-9):
        if not rounding.is_within(gap / 10):
            extra = max(len(rounding.base) // UNITS_A_DIVE - len(rows), 0)
            if not _dive(rounding, extra, part_of(progress, 0, 0.4)) and extra:
                rounding.needed = candidates.mixed
                _dive(rounding, 0, part_of(progress, 0.4, 0.6))
        for size in SEARCH_SIZES if searches else ():
            are_few = len(rounding.nearest) <= size
            if are_few or not rounding.is_within(gap):
                _search(rounding, size, gap, part_of(progress, 0.6, 1))
            if are_few:
                break
    return rounding.best if np.isfinite(rounding.objective) else None


def _dive(rounding: _Rounding[Plans], extra: int, progress: Progress) -> bool:
    """Fix the largest split unit and solve again, until small ones can absorb the rounding.

    Among many units this finds in a second what an integer search may not find in a minute.
    It fixes `extra` more units before it holds anything back, and says whether it succeeded.
    """
    undecided = rounding.undecided(DIVE_SIZE, with_best=False)
    master, uses = undecided.master, undecided.changes.uses
    sizes = np.zeros(undecided.group.max() + 1)
    np.maximum.at(sizes, undecided.group, rounding.relaxation.duals @ np.abs(uses))
    room, weights = undecided.room, master.solve(DIVE_SECONDS)
    if weights is not None:
        rounding.needed = undecided.options[weights > 1e-9]
    dead_ends = 0
    for dive in range(MOST_DIVES + extra):
        progress(dive / (MOST_DIVES + extra))
        if weights is None or dead_ends > MOST_DEAD_ENDS:
            break
        chosen = undecided.heaviest(weights)
        is_split = weights[chosen] < 1 - 1e-7
        if rounding.consider(undecided.options[chosen]):
            return True
        if not is_split.any():
            break
        largest = np.flatnonzero(is_split)[sizes[is_split].argmax()]
        master.fix(chosen[~is_split & (sizes > 2 * sizes[largest])], 1)
        master.fix(chosen[[largest]], 1)
        excess = uses[:, chosen].sum(axis=1) - undecided.room
        tighter = room - TIGHTENING * np.maximum(excess, 0) * (dive > len(room) + extra)
        master.set_room(tighter)
        if (weights := master.solve(DIVE_SECONDS)) is not None:
            room = tighter
            continue
        dead_ends += 1
        master.set_room(room)
        if (weights := master.solve(DIVE_SECONDS)) is None:
            master.fix(chosen[[largest]], 0)
            weights = master.solve(DIVE_SECONDS)
    return False


def _search(rounding: _Rounding[Plans], size: int, gap: float, progress: Progress) -> None:
    undecided = rounding.undecided(size, with_best=True)
    start = np.isin(undecided.options, rounding.best) if np.isfinite(rounding.objective) else None
    search_gap = 0 if len(undecided.options) < 100 else gap / 2
    weights = undecided.master.solve_whole(start, search_gap, MOST_NODES, SEARCH_SECONDS, progress)
    if weights is not None:
        rounding.consider(undecided.options[undecided.heaviest(weights)])
