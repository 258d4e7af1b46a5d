"""How near the targets one can come: when they are impossible, and at each budget."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from models_engine.arrays import FloatArray, IntArray
from models_engine.budget.families import Family, Horizon
from models_engine.budget.flows import RepairFlows
from models_engine.budget.linear import SolverError, Terms
from models_engine.budget.targets import Targets
from models_engine.progress import Progress, unreported

LEAST_MISS = 1e-7


@dataclass
class UnreachableError(Exception):
    """Arrays are by condition of the targets, in shares."""

    step: int
    """The first that fails, though all the earlier ones can be met."""
    misses: FloatArray
    """By how much each condition is then missed."""
    easings: FloatArray | None
    """The least in all by which to loosen the conditions, in all their steps, for them to hold.
    Only a search over the whole horizon gives it."""


def _total(variables: IntArray) -> Terms:
    return [(np.ones((1, variables.size)), variables)]


def diagnose(model: RepairFlows, targets: Targets, progress: Progress) -> UnreachableError:
    """`model` has its limits on spend, and no targets yet."""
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
    model.require([(sparse.eye_array(slacks.size), slacks), (-every_step, easings)], 0)
    model.least(_total(easings))
    least = model.optimum.values[easings]
    return UnreachableError(step, *(each * (each > LEAST_MISS / 10) for each in (misses, least)))


def budget_curve(
    families: Sequence[Family],
    horizon: Horizon,
    targets: Targets,
    budgets: FloatArray,
    progress: Progress = unreported,
) -> tuple[FloatArray, FloatArray]:
    """For each flat budget of a step: the best final mean grade; and, by another strategy, the
    least share by which the worst missed target is missed."""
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
