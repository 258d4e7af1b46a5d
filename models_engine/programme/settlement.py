"""From the fractional optimum to one whole plan for each unit."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.optimisation.rows import over_limits
from models_engine.programme.candidates import Candidates, relative_regret
from models_engine.programme.pricing import Pricing
from models_engine.programme.solver import Selection, row_scale
from models_engine.progress import Progress, part_of

DIVE_SIZE = 10_000
SEARCH_SIZES = (400, 1_500)
"""How many alternative plans the dive, and then each integer search, may choose among."""

TIGHTENING = 0.2
"""The share of a rounding's excess that the dive then holds back from the limit."""

UNITS_A_DIVE = 1_000
"""A larger stock has more large jobs to fix first: holding back their excess may leave no room."""

GOOD_GAP = 1e-3
MOST_DIVES = 200
MOST_DEAD_ENDS = 3
MOST_NODES = 200
SEARCH_SECONDS = 15
DIVE_SECONDS = 30


@dataclass(frozen=True)
class Core:
    """The undecided units' options, as a programme; `options` index the candidates."""

    options: IntArray
    group: IntArray
    changes: FloatArray
    room: FloatArray
    model: Selection

    def heaviest(self, weights: FloatArray) -> IntArray:
        """In each group, the position of the option that weighs most."""
        order = np.lexsort((-weights, self.group))
        return order[np.flatnonzero(np.diff(self.group[order], prepend=-1))]


class Settlement:
    """The best choice found so far. Units outside a core keep their plan at the prices."""

    def __init__(self, candidates: Candidates, pricing: Pricing, limits: FloatArray) -> None:
        self.candidates, self.pricing, self.limits = candidates, pricing, limits
        self.base = np.flatnonzero(np.diff(candidates.unit, prepend=-1))
        self.changes = candidates.ledger - candidates.ledger[:, self.base[candidates.unit]]
        self.base_totals = candidates.ledger[:, self.base].sum(axis=1)
        others = np.setdiff1d(np.arange(len(candidates.unit)), self.base)
        regret = relative_regret(self.changes[:, others], pricing.prices)
        self.nearest = others[np.argsort(regret, kind="stable")]
        self.needed = candidates.mixed
        """The options of the fractional optimum, without which a core may hold no solution."""
        self.best, self.objective = self.base, np.inf
        self.offer(candidates.start)
        self.offer(np.empty(0, dtype=np.int64))

    def is_within(self, gap: float) -> bool:
        return self.objective - self.pricing.bound <= gap * max(self.pricing.bound, 1)

    def offer(self, options: IntArray) -> bool:
        """Whether these options keep within the limits; they are kept if they are also the best."""
        totals = self.base_totals + self.changes[:, options].sum(axis=1)
        fits = not over_limits(totals[1:], self.limits).any()
        if fits and totals[0] < self.objective:
            self.best, self.objective = self.base.copy(), totals[0]
            self.best[self.candidates.unit[options]] = options
        return fits

    def core(self, size: int, with_best: bool) -> Core:
        options = np.union1d(self.nearest[:size], np.setdiff1d(self.needed, self.base))
        if with_best:
            options = np.union1d(options, np.setdiff1d(self.best, self.base))
        options = np.union1d(options, self.base[self.candidates.unit[options]])
        group = np.unique(self.candidates.unit[options], return_inverse=True)[1]
        room = self.limits - self.base_totals[1:]
        model = Selection(room, int(group.max()) + 1, row_scale(self.limits))
        model.add_options(self.changes[:, options], group)
        model.highs.changeObjectiveOffset(self.base_totals[0])
        return Core(options, group, self.changes[:, options], room, model)


def settle(
    candidates: Candidates, pricing: Pricing, limits: FloatArray, searches: bool, progress: Progress
) -> IntArray | None:
    """The candidate chosen for each unit, or None if no choice was found within the limits."""
    settlement = Settlement(candidates, pricing, limits)
    if len(settlement.nearest) and not settlement.is_within(1e-9):
        if not settlement.is_within(GOOD_GAP / 10):
            extra = max(len(settlement.base) // UNITS_A_DIVE - len(limits), 0)
            if not _dive(settlement, extra, part_of(progress, 0, 0.4)) and extra:
                settlement.needed = candidates.mixed
                _dive(settlement, 0, part_of(progress, 0.4, 0.6))
        for size in SEARCH_SIZES if searches else ():
            few = len(settlement.nearest) <= size
            if few or not settlement.is_within(GOOD_GAP):
                _search(settlement, size, part_of(progress, 0.6, 1))
            if few:
                break
    return settlement.best if np.isfinite(settlement.objective) else None


def _dive(settlement: Settlement, extra: int, progress: Progress) -> bool:
    """Fix the largest split component and solve again, until small ones can absorb the rounding.

    On a large stock this finds in a second what an integer search may not find in a minute.
    It fixes `extra` more components before it holds anything back, and says whether it succeeded.
    """
    core = settlement.core(DIVE_SIZE, with_best=False)
    sizes = np.zeros(core.group.max() + 1)
    np.maximum.at(sizes, core.group, settlement.pricing.prices @ np.abs(core.changes[1:]))
    room, weights = core.room, core.model.solve(DIVE_SECONDS)
    if weights is not None:
        settlement.needed = core.options[weights > 1e-9]
    dead_ends = 0
    for dive in range(MOST_DIVES + extra):
        progress(dive / (MOST_DIVES + extra))
        if weights is None or dead_ends > MOST_DEAD_ENDS:
            break
        chosen = core.heaviest(weights)
        is_split = weights[chosen] < 1 - 1e-7
        if settlement.offer(core.options[chosen]):
            return True
        if not is_split.any():
            break
        largest = np.flatnonzero(is_split)[sizes[is_split].argmax()]
        core.model.bound(chosen[~is_split & (sizes > 2 * sizes[largest])], 1, 1)
        core.model.bound(chosen[[largest]], 1, 1)
        excess = core.changes[1:, chosen].sum(axis=1) - core.room
        tighter = room - TIGHTENING * np.maximum(excess, 0) * (dive > len(room) + extra)
        core.model.set_limits(tighter)
        if (weights := core.model.solve(DIVE_SECONDS)) is not None:
            room = tighter
            continue
        dead_ends += 1
        core.model.set_limits(room)
        if (weights := core.model.solve(DIVE_SECONDS)) is None:
            core.model.bound(chosen[[largest]], 0, 0)
            weights = core.model.solve(DIVE_SECONDS)
    return False


def _search(settlement: Settlement, size: int, progress: Progress) -> None:
    core = settlement.core(size, with_best=True)
    start = np.isin(core.options, settlement.best) if np.isfinite(settlement.objective) else None
    gap = 0 if len(core.options) < 100 else GOOD_GAP / 2
    weights = core.model.solve_whole(start, gap, MOST_NODES, SEARCH_SECONDS, progress)
    if weights is not None:
        settlement.offer(core.options[core.heaviest(weights)])
