"""These functions turn a strategy's inputs into what the engine takes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine import budget
from models_engine.arrays import FloatArray
from models_engine.budget.internal import BudgetQuestion, restoration_costs, restricted
from scenarios.strategies.schema import Inputs
from scenarios.strategies.schema.choices import (
    LEAST_COST,
    AllowedMoves,
    BoundSense,
    StrategyQuestion,
)
from scenarios.strategies.schema.grades import Grades, cost_matrix, fractions_of, grade_pair
from scenarios.strategies.schema.inputs import PricedFamily
from scenarios.strategies.schema.outcome import ShareConstraint
from scenarios.strategies.services.stock import FamilyStock


@dataclass(frozen=True)
class StrategyProblem:
    """A problem is ready for the engine. Its stocks and its families are in the same order."""

    inputs: Inputs
    grades: Grades
    stocks: Sequence[FamilyStock]
    families: Sequence[budget.Family]
    horizon: budget.Horizon
    targets: budget.Targets

    @property
    def years(self) -> list[int]:
        """Return the year before the first, then the last year of each period."""
        return [self.inputs.first_year - 1, *self.inputs.period_ends.tolist()]


def problem_of(inputs: Inputs, grades: Grades, stocks: Sequence[FamilyStock]) -> StrategyProblem:
    families = [_family(stock, inputs) for stock in stocks]
    horizon = budget.Horizon(
        len(inputs.period_ends), inputs.step_years, inputs.timing, inputs.discount_pct / 100
    )
    return StrategyProblem(inputs, grades, stocks, families, horizon, _targets(inputs))


def allowed_costs(inputs: Inputs, family: PricedFamily) -> FloatArray:
    """Return a family's costs, shaped (from, to), with NaN for each move that is not allowed."""
    costs = cost_matrix(family.costs)
    return costs if inputs.moves == AllowedMoves.EVERY else restricted(costs, inputs.moves)


def costs_to_restore(family: PricedFamily) -> FloatArray:
    """Price each grade's restoring on the whole grid, so that named strategies compare fairly."""
    return restoration_costs(cost_matrix(family.costs))


def _family(stock: FamilyStock, inputs: Inputs) -> budget.Family:
    priced, size = inputs.family(stock.key), float(stock.structures.weights.sum())
    units = stock.structures.quantities.sum() / size
    is_valued = inputs.question in (*LEAST_COST, StrategyQuestion.FLAT)
    liabilities = units * costs_to_restore(priced) * is_valued * inputs.stock_value_pct / 100
    costs = units * allowed_costs(inputs, priced)
    return budget.Family(stock.matrix, stock.shares, costs, size, liabilities)


def _targets(inputs: Inputs) -> budget.Targets:
    limits, handback = [], None
    for bound in inputs.bounds:
        covered, (first, last) = inputs.periods_of(bound), grade_pair(bound.grades)
        final_pct = bound.share_pct if bound.final_pct is None else bound.final_pct
        shares = np.full(len(covered), np.nan)
        shares[covered] = np.linspace(bound.share_pct, final_pct, covered.sum()) / 100
        is_floor = bound.sense == BoundSense.AT_LEAST
        limits.append(budget.ShareLimit(range(first, last + 1), shares, is_floor))
    if inputs.has_handback:
        handback = budget.Handback(
            fractions_of([inputs.handback_pct])[0], _fraction(inputs.distance_pct)
        )
    return budget.Targets(limits, handback, inputs.for_each_family)


def constraints_of(problem: StrategyProblem) -> list[ShareConstraint]:
    """List the constraints that the targets make, in the order in which the engine has them."""
    ends, handback, constraints = problem.years[1:], problem.targets.handback, []
    for limit in problem.targets.as_limits(len(ends)):
        periods = np.flatnonzero(np.isfinite(limit.bounds))
        constraints.append(
            ShareConstraint(
                grades=(limit.grades[0], limit.grades[-1]),
                is_floor=limit.is_floor,
                years=[ends[period] for period in periods.tolist()],
                bounds=limit.bounds[periods].tolist(),
            )
        )
    if handback and handback.distance is not None:
        constraints.append(
            ShareConstraint(
                grades=None, is_floor=False, years=ends[-1:], bounds=[handback.distance]
            )
        )
    return constraints


def _fraction(percentage: float | None) -> float | None:
    return None if percentage is None else percentage / 100


def period_budgets(inputs: Inputs) -> FloatArray:
    """Add up the yearly budgets of each period."""
    years = np.arange(inputs.first_year, inputs.last_year + 1)
    yearly = np.full(len(years), inputs.budget, float)
    for change in sorted(inputs.budget_changes, key=lambda change: change.year):
        yearly[years >= change.year] = change.budget
    return np.asarray(yearly.reshape(-1, inputs.step_years).sum(axis=1))


def period_ceilings(inputs: Inputs) -> FloatArray | None:
    if inputs.ceiling is None:
        return None
    return np.full(len(inputs.period_ends), inputs.ceiling * inputs.step_years)


def question_of(inputs: Inputs) -> BudgetQuestion:
    if inputs.question == StrategyQuestion.BEST:
        return budget.BestGrade(period_budgets(inputs), inputs.over_all_years)
    if inputs.question == StrategyQuestion.TOP_UP:
        return budget.TopUp(period_budgets(inputs))
    if inputs.question == StrategyQuestion.FLAT:
        return budget.LeastFlatBudget()
    return budget.LeastCost(
        period_ceilings(inputs), _fraction(inputs.peak_pct), _fraction(inputs.change_pct)
    )


def rule_matrices(inputs: Inputs, grades: int) -> FloatArray:
    """Return the typed rule's shares, shaped (period, from, to). Rows that overlap add up."""
    matrices = np.zeros((len(inputs.period_ends), grades, grades))
    for rule in inputs.rules:
        matrices[(inputs.periods_of(rule), *grade_pair(rule.move))] += rule.share_pct / 100
    return matrices
