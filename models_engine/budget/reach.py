"""How near the targets one can come: when they are impossible, and at each budget."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from models_engine.arrays import FloatArray, IntArray
from models_engine.budget.families import Family, Horizon
from models_engine.budget.flows import RepairFlows
from models_engine.budget.linear import Expression, SolverError
from models_engine.budget.targets import Targets
from models_engine.progress import Progress, unreported

LEAST_MISS = 1e-7


@dataclass
class UnreachableError(Exception):
    """The targets cannot be met; the arrays are by condition of the targets, in shares."""

    step: int
    """This is the first step that fails, though all the earlier ones can be met."""
    misses: FloatArray
    """Each condition is then missed by this much."""
    easings: FloatArray | None
    """Loosening the conditions by this much in all their steps is the least that makes them hold.
    Only a search over the whole horizon gives it."""


def _total(variables: IntArray) -> Expression:
    return [(np.ones((1, variables.size)), variables)]


def diagnose(model: RepairFlows, targets: Targets, progress: Progress) -> UnreachableError:
    """Find where and by how much the targets fail; `model` limits the spend, but has no target."""
    steps = model.horizon.steps
    slacks = model.variables(targets.count(steps), steps)
    model.meet(targets, slacks)

    def fails_by(step: int) -> bool:
        progress(0.5)
        return model.least(_total(slacks[:, : step + 1])) > LEAST_MISS

    if (step := bisect_left(range(steps), True, key=fails_by)) == steps:
        raise SolverError("The targets can be met, but no optimum was found.")
    model.cap(slacks[:, :step], LEAST_MISS)
    model.least(_total(slacks[:, step]))
    misses = model.optimum.values[slacks[:, step]]

    model.cap(slacks, np.inf)
    easings = model.variables(len(slacks))
    every_step = sparse.kron(sparse.eye_array(len(slacks)), np.ones((steps, 1)), "coo")
    model.require(
        [(sparse.eye_array(slacks.size, format="coo"), slacks), (-every_step, easings)], 0
    )
    model.least(_total(easings))
    least = model.optimum.values[easings]
    return UnreachableError(
        step, *(shares * (shares > LEAST_MISS / 10) for shares in (misses, least))
    )


def budget_curve(
    families: Sequence[Family],
    horizon: Horizon,
    targets: Targets,
    budgets: FloatArray,
    progress: Progress = unreported,
) -> tuple[FloatArray, FloatArray]:
    """Return the best final mean grade, and the least miss of the worst target, for each budget.

    Budgets are flat, and for one step. The two figures come from different strategies.
    """
    points = np.zeros((2, len(budgets)))
    for row, is_about_targets in enumerate([False, True][: 1 + bool(targets.count(horizon.steps))]):
        model = RepairFlows(families, horizon)
        aim = model.mean_grade(over_all_steps=False)
        if is_about_targets:
            miss = model.variables(1)
            model.meet(targets, np.full((targets.count(horizon.steps), horizon.steps), miss))
            aim = _total(miss)
        for column, budget in enumerate(budgets):
            progress((row + column / len(budgets)) / 2)
            model.cap(model.spend, budget / model.unit)
            points[row, column] = model.least(aim)
    return points[0], points[1]
