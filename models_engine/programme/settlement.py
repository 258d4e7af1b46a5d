"""From the fractional optimum to one whole plan for each component."""

from typing import Any

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.programme.candidates import Candidates
from models_engine.programme.pricing import Pricing
from models_engine.programme.solver import Selection, row_scale
from models_engine.progress import Progress, part_of

CORE_SIZES = (400, 2_000, 10_000)
"""How many alternative plans each attempt may choose among."""

GOOD_GAP = 1e-3
MOST_NODES = 300
"""The search ends by count rather than by the clock, so that it repeats on any machine."""

SECONDS = 60
COUNT_TOLERANCE = 1e-7


def within_limits(uses: FloatArray, limits: FloatArray) -> bool:
    return bool(np.all(uses <= limits * (1 + 1e-12) + COUNT_TOLERANCE))


def settle(
    candidates: Candidates, pricing: Pricing, limits: FloatArray, progress: Progress
) -> IntArray | None:
    """The candidate chosen for each component, or None if no choice within the limits is found.

    Most components keep their best plan at the prices. An integer programme decides among the
    plans that cost least to switch to, and takes in more of them while the gap stays wide.
    """
    base = np.flatnonzero(np.diff(candidates.column, prepend=-1))
    changes = candidates.ledger - candidates.ledger[:, base[candidates.column]]
    base_totals = candidates.ledger[:, base].sum(axis=1)
    room = limits - base_totals[1:]
    regret = changes[0] + pricing.prices @ changes[1:]
    size = np.abs(changes[0]) + pricing.prices @ np.abs(changes[1:])
    others = np.setdiff1d(np.arange(len(regret)), base)
    others = others[np.argsort(regret[others] / (size[others] + 1e-12), kind="stable")]

    best, least = (base, base_totals[0]) if within_limits(base_totals[1:], limits) else (None, np.inf)
    for attempt, core_size in enumerate(CORE_SIZES):
        if least <= pricing.bound * (1 + 1e-9) or not len(others):
            break
        core = np.union1d(others[:core_size], base[candidates.column[others[:core_size]]])
        groups = np.unique(candidates.column[core], return_inverse=True)[1]
        model = Selection(room, int(groups.max()) + 1, row_scale(limits))
        model.add_options(changes[:, core], groups)
        model.highs.changeObjectiveOffset(base_totals[0])
        taken = _solve_whole(model, part_of(progress, attempt / len(CORE_SIZES), 1))
        if taken is not None:
            chosen = base.copy()
            chosen[candidates.column[core[taken]]] = core[taken]
            totals = candidates.ledger[:, chosen].sum(axis=1)
            if within_limits(totals[1:], limits) and totals[0] < least:
                best, least = chosen, totals[0]
        if least <= pricing.bound * (1 + GOOD_GAP) or core_size >= len(others):
            break
    return best


def _solve_whole(model: Selection, progress: Progress) -> BoolArray | None:
    model.require_whole_options()
    model.highs.setOptionValue("mip_rel_gap", GOOD_GAP / 2)
    model.highs.setOptionValue("mip_max_nodes", MOST_NODES)
    model.highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    stops: list[Exception] = []

    def listen(event: Any) -> None:
        # An exception must not unwind through the solver's own code.
        try:
            progress(0)
        except Exception as stop:
            stops.append(stop)
            event.interrupt()

    model.highs.cbMipInterrupt.subscribe(listen)
    weights = model.solve(SECONDS)
    if stops:
        raise stops[0]
    return None if weights is None else weights > 0.5
