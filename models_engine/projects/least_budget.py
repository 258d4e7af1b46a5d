"""The least flat budget with which whole plans meet the targets."""

from collections.abc import Callable, Sequence

import numpy as np

from models_engine.optimisation.generation import generate_columns
from models_engine.optimisation.master import SlackVariables, target_slacks
from models_engine.optimisation.nearest import rounded_up
from models_engine.optimisation.rows import RowFamily, Rows
from models_engine.progress import Progress, part_of
from models_engine.projects.costing import Costing
from models_engine.projects.limits import resource_rows
from models_engine.projects.oracle import OBJECTIVE_SIZE, Choices, ProjectOracle
from models_engine.projects.solving import is_possible
from models_engine.projects.terms import PinError

PRECISION = 0.005
"""The budget found is within this share of one for which no programme was found."""
WIDENING = 4
AMPLE = 1_000
"""This many times the dearest plans of all units pays for anything, even from a small envelope."""


def least_flat_budget(
    costing: Costing,
    targets: Sequence[RowFamily],
    commit: Callable[[Sequence[RowFamily]], Choices],
    progress: Progress,
) -> float | None:
    """Return the yearly budget, to three figures, or None if none meets the targets.

    Urgent works and affordable plans depend on the budget, so `commit` settles them for each.
    """

    def suffices(budget: float) -> bool:
        resources = resource_rows(np.full(costing.table.steps, budget), costing.terms)
        try:
            choices = commit(resources)
        except PinError:
            return False
        oracle = ProjectOracle(costing, Rows([*resources, *targets]), choices)
        return is_possible(oracle, choices.start, lambda _: progress(0.6))

    dearest = np.zeros(len(costing.units))
    np.maximum.at(dearest, costing.table.unit, costing.prices().sum(axis=0).max(axis=0))
    total = float(dearest.sum()) or 1
    if (low := _fractional_budget(costing, targets, total, part_of(progress, 0, 0.5))) is None:
        return None
    if low < PRECISION * dearest[dearest > 0].min(initial=1) and suffices(0):
        return 0
    low, margin = max(low, 1), PRECISION
    while not suffices(high := rounded_up(low * (1 + margin))):
        if high > AMPLE * total:
            return None
        low, margin = high, margin * WIDENING
    while high > low * (1 + PRECISION) and (middle := rounded_up(np.sqrt(low * high))) < high:
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high


def _fractional_budget(
    costing: Costing, targets: Sequence[RowFamily], total: float, progress: Progress
) -> float | None:
    """Return the least budget with fractions of plans and no urgency, or None if there is none."""

    def rows_with(budget: float) -> Rows:
        return Rows([*resource_rows(np.full(costing.table.steps, budget), costing.terms), *targets])

    # The budget is one slack variable, counted in units that suit the solver.
    unit = total / OBJECTIVE_SIZE
    rows, limits = rows_with(total / 100), rows_with(0).limits
    growth = (rows_with(unit).limits - limits)[:, None]
    pins = costing.pinned_plans
    oracle = ProjectOracle(
        costing, rows, Choices(costing.table.is_allowed, pins, costing.savings(pins))
    )
    oracle.forget_aim()
    misses = target_slacks(rows, OBJECTIVE_SIZE)
    slacks = SlackVariables(np.hstack([growth, misses.loosens]), np.append(1, misses.penalties))
    relaxation = generate_columns(
        oracle, rows, oracle.columns(pins), slacks, progress, limits=limits, tolerance=PRECISION / 5
    )
    if relaxation.is_conclusive and relaxation.has_slack[1:].any():
        return None
    return max(relaxation.bound, 0) * unit
