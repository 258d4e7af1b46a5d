"""The three questions: the best result for a budget, the least budget, and the least cost."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.ui.formats import percent, short_money
from models_engine import programme
from models_engine.arrays import FloatArray
from models_engine.programme.internal import Enough, ample_budget, smallest
from models_engine.progress import Progress, part_of
from scenarios.programmes.models import Method
from scenarios.programmes.schema import Question
from scenarios.programmes.services.infeasibility import refusal
from scenarios.programmes.services.model_inputs import Brief
from scenarios.programmes.services.simulation import simulate

MOST_FOR_CONFIDENCE = 30
"""Times the budget that meets the targets on average."""


@dataclass(frozen=True)
class Solution:
    budgets: FloatArray
    comparison: programme.Comparison
    search: dict[str, Any] = field(default_factory=dict)


def solve(brief: Brief, report: Report) -> Solution:
    request = brief.request
    try:
        if request.question == Question.LEAST_BUDGET:
            return _least_budget(brief, report)
        budgets = request.by_year("budget")
        stage = as_stage(report, _("Ranking and optimising the works"))
        return Solution(budgets, brief.plan(budgets, stage, finds_nearest=True))
    except programme.ImpossibleError as error:
        raise refusal(brief, error.shortfalls) from error


def _least_budget(brief: Brief, report: Report) -> Solution:
    steps, is_sure = len(brief.request.years), bool(brief.request.confidence_pct)
    stage = as_stage(between(report, 0, 0.3 if is_sure else 1), _("Searching for the least budget"))
    found = programme.least_budget(
        brief.cohorts, steps, brief.terms, progress=stage, **brief.options
    )
    search = {"on_average": found.budget, "floor": found.floor}
    if is_sure:
        stage = as_stage(between(report, 0.3, 1), _("Searching for the budget that is sure enough"))
        found = _sure_budget(brief, found, stage)
    return Solution(np.full(steps, found.budget), found.answer, search)


def _sure_budget(
    brief: Brief, on_average: Enough[programme.Comparison], progress: Progress
) -> Enough[programme.Comparison]:
    """The search has draws of its own, so that the scenario's are a fresh test of its answer."""
    request, steps = brief.request, len(brief.request.years)
    confidence, chances = (request.confidence_pct or 0) / 100, [0.0]

    def is_sure(comparison: programme.Comparison, stage: Progress) -> bool:
        method = Method.OPTIMISED.value
        summary = simulate(brief, comparison, stage, [method], seed=request.seed + 2**31)[method]
        chances.append(float(summary.probabilities[-1]))
        return chances[-1] >= confidence

    def attempt(budget: float, stage: Progress) -> programme.Comparison | None:
        try:
            comparison = brief.plan(np.full(steps, budget), part_of(stage, 0, 0.5))
        except programme.ImpossibleError:
            return None
        return comparison if is_sure(comparison, part_of(stage, 0.5, 1)) else None

    if is_sure(on_average.answer, part_of(progress, 0, 0.05)):
        return on_average
    ample = ample_budget(brief.cohorts, steps, brief.terms)
    size = max(on_average.budget, ample / 1000)
    most = min(ample, MOST_FOR_CONFIDENCE * size)
    if found := smallest(attempt, on_average.budget, size / 4, most, part_of(progress, 0.05, 1)):
        return found
    text = _("No budget up to %(most)s a year meets the targets that surely; the best is %(best)s.")
    best, offers = max(chances), {_("Meet them on average"): {"confidence_pct": None}}
    figures = {"most": short_money(most, brief.network.currency), "best": percent(best)}
    lower: dict[str, Any] = {
        _("Ask for %s") % percent(int(100 * best) / 100): {"confidence_pct": int(100 * best)}
    }
    raise UserError(text % figures, offers=(lower if best >= 0.5 else {}) | offers)


def ranking_needs(brief: Brief, solution: Solution, progress: Progress) -> float | None:
    """The flat budget with which the ranking does as well on average; None if ten times fails."""
    request, optimised = brief.request, solution.comparison.optimised
    is_best = request.question == Question.BEST
    budget = solution.search.get("on_average", float(solution.budgets.mean()))
    if not budget or request.question == Question.LEAST_COST:
        return budget
    return programme.ranking_budget(
        brief.cohorts,
        len(request.years),
        brief.terms,
        above=budget,
        objective=optimised.objective if is_best else np.inf,
        grid=brief.options["grid"],
        progress=progress,
    )
