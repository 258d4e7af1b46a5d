"""The director's questions. Each limits the spend, and gives its aim and what breaks ties."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Protocol

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.budget.families import Family, Horizon, Strategy, replay
from models_engine.budget.flows import RepairFlows
from models_engine.budget.linear import Expression
from models_engine.budget.reach import UnreachableError, diagnose
from models_engine.budget.targets import Targets
from models_engine.progress import Progress, unreported

TIE_WEIGHT = 1e-6
"""What breaks ties has this weight against the aim. Holding the aim as a constraint would be
exact, but leaves no interior for the method that solves large programmes."""


class BudgetQuestion(Protocol):
    """What is asked of a strategy: it limits the spend, and gives its aim and tie-breaks."""

    aims_at_money: ClassVar[bool]

    def pose(self, model: RepairFlows) -> list[Expression]: ...

    def at(self, step: int) -> "BudgetQuestion":
        """Return the question as it is asked of that step alone."""


@dataclass(frozen=True)
class LeastCost:
    """The least present cost. Both ratios are to the mean spend of a step."""

    ceilings: FloatArray | None = None
    peak_ratio: float | None = None
    change_ratio: float | None = None
    aims_at_money: ClassVar[bool] = True

    def pose(self, model: RepairFlows) -> list[Expression]:
        steps, each_step = model.horizon.steps, model.each_step
        if self.ceilings is not None:
            model.limit_spend(self.ceilings)
        mean = model.variables(1)
        model.require(
            [(np.ones((1, steps)), model.spend), (np.full((1, 1), -float(steps)), mean)], 0, 0
        )
        if self.peak_ratio is not None:
            peak = np.full((steps, 1), -self.peak_ratio)
            model.require([(each_step, model.spend), (peak, mean)], 0)
        if self.change_ratio is not None and steps > 1:
            rises, room = (
                each_step[1:] - each_step[:-1],
                np.full((steps - 1, 1), -self.change_ratio),
            )
            for change in (rises, -rises):
                model.require([(change, model.spend), (room, mean)], 0)
        return [model.present_cost()]

    def at(self, step: int) -> "LeastCost":
        return LeastCost(None if self.ceilings is None else self.ceilings[step : step + 1])


@dataclass(frozen=True)
class BestGrade:
    """The best mean grade, at the end or over all the steps, for no more money than it needs."""

    budgets: FloatArray
    over_all_steps: bool = False
    aims_at_money: ClassVar[bool] = False

    def pose(self, model: RepairFlows) -> list[Expression]:
        model.limit_spend(self.budgets)
        return [model.mean_grade(self.over_all_steps), model.present_cost()]

    def at(self, step: int) -> "BestGrade":
        return replace(self, budgets=self.budgets[step : step + 1])


@dataclass(frozen=True)
class TopUp:
    """The least present cost above given budgets, which are spent wherever they improve a grade."""

    budgets: FloatArray
    aims_at_money: ClassVar[bool] = True

    def pose(self, model: RepairFlows) -> list[Expression]:
        extra = model.variables(model.horizon.steps)
        model.limit_spend(self.budgets, [(-model.each_step, extra)])
        return [[(model.horizon.present_worth[None, :-1], extra)], model.mean_grade(True)]

    def at(self, step: int) -> "TopUp":
        return TopUp(self.budgets[step : step + 1])


@dataclass(frozen=True)
class LeastFlatBudget:
    """The least budget, the same for each step; then the least present cost within it."""

    aims_at_money: ClassVar[bool] = True

    def pose(self, model: RepairFlows) -> list[Expression]:
        budget, steps = model.variables(1), model.horizon.steps
        model.limit_spend(np.zeros(steps), [(-np.ones((steps, 1)), budget)])
        return [[(np.ones((1, 1)), budget)], model.present_cost()]

    def at(self, step: int) -> "LeastFlatBudget":
        return self


def optimise(
    families: Sequence[Family],
    horizon: Horizon,
    question: BudgetQuestion,
    targets: Targets | None = None,
    progress: Progress = unreported,
) -> Strategy:
    """Plan the whole horizon at once, and raise UnreachableError if the targets cannot be met."""
    targets, model = targets or Targets(), RepairFlows(families, horizon)
    aim, *tie_breaks = question.pose(model)
    model.meet(targets)
    lesser = [
        (TIE_WEIGHT * matrix, variables)
        for tie_break in tie_breaks
        for matrix, variables in tie_break
    ]
    if model.minimise([*aim, *lesser]) is None:
        model = RepairFlows(families, horizon)
        question.pose(model)
        raise diagnose(model, targets, progress)
    unit = model.unit if question.aims_at_money else 1
    return replace(
        model.read_strategy(),
        objective=unit * model.value(aim),
        money_prices=model.budget_duals(unit),
        target_prices=model.target_duals(targets.count(horizon.steps), unit),
    )


def optimise_year_by_year(
    families: Sequence[Family],
    horizon: Horizon,
    question: BudgetQuestion,
    targets: Targets | None = None,
    progress: Progress = unreported,
) -> Strategy:
    """Plan each step with no thought for the next, as both papers also do."""
    targets, one_step = targets or Targets(), replace(horizon, steps=1)
    now, matrices = [replace(family, liabilities=None) for family in families], []
    for step in range(horizon.steps):
        progress(step / horizon.steps)
        try:
            found = optimise(now, one_step, question.at(step), targets.at(step, horizon.steps))
        except UnreachableError as error:
            raise UnreachableError(step, error.misses, None) from error
        matrices.append(found.matrices)
        after = found.shares[:, -1] / found.shares[:, -1].sum(axis=1, keepdims=True)
        now = [replace(family, shares=own) for family, own in zip(now, after, strict=True)]
    return replay(families, horizon, np.concatenate(matrices, axis=1))
