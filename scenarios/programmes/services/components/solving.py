"""A programme answers one of three goals: the best result, the least budget, the least cost."""

from dataclasses import dataclass, field, replace

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.ui.formats import percent, short_money
from models_engine import programme
from models_engine.arrays import FloatArray
from models_engine.programme.internal import Enough, ample_budget, smallest
from models_engine.progress import Progress, part_of
from scenarios.programmes.schema.inputs import (
    Goal,
)
from scenarios.programmes.schema.outcome import (
    BudgetSearch,
    Chance,
    Method,
)
from scenarios.programmes.services.components.infeasibility import infeasibility_error
from scenarios.programmes.services.components.model_inputs import ModelInputs
from scenarios.programmes.services.components.simulation import simulate
from scenarios.programmes.services.confidence import (
    confirming_draws,
    is_sure,
    lesser_requests,
    search_draws,
)
from scenarios.programmes.services.futures import chance_of

MOST_FOR_CONFIDENCE = 30
"""The search stops at this many times the budget that meets the targets on average."""


@dataclass(frozen=True)
class Solution:
    budgets: FloatArray
    comparison: programme.Comparison
    search: BudgetSearch = field(default_factory=BudgetSearch)

    @property
    def programmes(self) -> dict[Method, programme.Programme]:
        return {
            Method.NO_WORKS: self.comparison.no_works,
            Method.RANKING: self.comparison.ranking,
            Method.OPTIMISED: self.comparison.optimised,
        }


def solve(problem: ModelInputs, report: Report) -> Solution:
    inputs = problem.inputs
    try:
        if inputs.question == Goal.LEAST_BUDGET:
            return _least_budget(problem, report)
        budgets = inputs.yearly_budgets()
        stage = as_stage(report, _("Ranking and optimising the works"))
        return Solution(budgets, problem.plan(budgets, stage, finds_nearest=True))
    except programme.ImpossibleError as error:
        raise infeasibility_error(problem, error.shortfalls) from error


def _least_budget(problem: ModelInputs, report: Report) -> Solution:
    steps, is_sure = len(problem.inputs.years), bool(problem.inputs.confidence_pct)
    stage = as_stage(between(report, 0, 0.3 if is_sure else 1), _("Searching for the least budget"))
    found = programme.least_budget(
        problem.cohorts,
        steps,
        problem.terms,
        grid=problem.grid,
        cap_high_risk_area=problem.inputs.cap_high_risk_area,
        progress=stage,
    )
    search = BudgetSearch(on_average=found.budget, floor=found.floor)
    if is_sure:
        stage = as_stage(between(report, 0.3, 1), _("Searching for the budget that is sure enough"))
        found = _sure_budget(problem, found, stage)
    return Solution(np.full(steps, found.budget), found.answer, search)


def _sure_budget(
    problem: ModelInputs, on_average: Enough[programme.Comparison], progress: Progress
) -> Enough[programme.Comparison]:
    """Search on draws of its own, and confirm each budget that passes on the scenario's."""
    inputs, steps = problem.inputs, len(problem.inputs.years)
    chances = [Chance(value=0, low=0, high=0)]

    def holds(comparison: programme.Comparison, stage: Progress) -> bool:
        for half, draws in enumerate((search_draws(inputs), confirming_draws(inputs))):
            drawn, method = replace(problem, inputs=draws), Method.OPTIMISED
            futures = simulate(
                drawn, comparison, part_of(stage, half / 2, (half + 1) / 2), [method]
            )
            if not is_sure(chance := chance_of(futures[method]), inputs):
                chances.append(chance)
                return False
        return True

    def attempt(budget: float, stage: Progress) -> programme.Comparison | None:
        try:
            comparison = problem.plan(np.full(steps, budget), part_of(stage, 0, 0.5))
        except programme.ImpossibleError:
            return None
        return comparison if holds(comparison, part_of(stage, 0.5, 1)) else None

    if holds(on_average.answer, part_of(progress, 0, 0.05)):
        return on_average
    ample = ample_budget(problem.cohorts, steps, problem.terms)
    size = max(on_average.budget, ample / 1000)
    most = min(ample, MOST_FOR_CONFIDENCE * size)
    if found := smallest(attempt, on_average.budget, size / 4, most, part_of(progress, 0.05, 1)):
        return found
    text = _("No budget up to %(most)s a year meets the targets that surely; the best is %(best)s.")
    best = max(chances, key=lambda chance: chance.value)
    figures = {"most": short_money(most, problem.network.currency), "best": percent(best.value)}
    raise UserError(text % figures, offers=lesser_requests(best, inputs))


def ranking_needs(problem: ModelInputs, solution: Solution, progress: Progress) -> float | None:
    """Return the flat budget with which the ranking does as well, or None if ten times fails."""
    inputs, optimised = problem.inputs, solution.comparison.optimised
    is_best = inputs.question == Goal.BEST
    found = solution.search.on_average
    budget = float(solution.budgets.mean()) if found is None else found
    if not budget or inputs.question == Goal.LEAST_COST:
        return budget
    return programme.ranking_budget(
        problem.cohorts,
        len(inputs.years),
        problem.terms,
        above=budget,
        objective=optimised.objective if is_best else np.inf,
        grid=problem.grid,
        progress=progress,
    )
