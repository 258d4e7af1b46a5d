"""The least flat budget meets the targets on average, or as surely as was asked."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.ui.formats import percent
from models_engine.programme.internal import smallest
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import Planner
from scenarios.programmes.schema.outcome import BudgetSearch, Chance
from scenarios.programmes.services.confidence import (
    confirming_draws,
    is_sure,
    lesser_requests,
    search_draws,
)
from scenarios.programmes.services.projects.best_chance import PLAN_AND_RULES, ChanceSearch
from scenarios.programmes.services.projects.infeasibility import target_error, with_variants
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.optimum import (
    ProjectSolution,
    ample_budgets,
)
from scenarios.programmes.services.projects.variants import variants_of

MOST_FOR_CONFIDENCE = 30
"""The search stops at this many times the budget that meets the targets on average."""
SMALLEST_SEARCHED = 100_000
RAISES = (1, 1.02, 1.05, 1.1, 1.2, 1.5, 2)
"""The budget found is multiplied by these in turn, until fresh draws confirm it."""


def least_budget(problem: ProjectInputs, report: Report) -> ProjectSolution:
    inputs, steps = problem.inputs, len(problem.window_years)
    if any(max(target.limit.steps) >= steps for target in problem.targets):
        text = _("The least budget for projects needs targets that end by %s.")
        raise UserError(text % problem.window_years[-1])
    share = 0.2 if inputs.confidence_pct else 1
    stage = as_stage(between(report, 0, share), _("Searching for the least budget"))
    planner = Planner(problem.window.portfolio, problem.window_terms, part_of(stage, 0, 0.2))
    programme = planner.least_budget(progress=part_of(stage, 0.2, 0.9))
    if programme is None:
        nearest = planner.plan(ample_budgets(problem)[:steps])
        raise target_error(problem, nearest, part_of(stage, 0.9, 1))
    on_average = float(programme.budgets[0])
    solution = ProjectSolution(np.full(len(inputs.years), on_average), programme)
    if inputs.confidence_pct:
        label = _("Searching for the budget that is sure enough")
        solution = _sure_budget(problem, on_average, as_stage(between(report, share, 1), label))
    return replace(solution, search=BudgetSearch(on_average=on_average))


def _sure_budget(problem: ProjectInputs, on_average: float, progress: Progress) -> ProjectSolution:
    """Search on draws of its own, then confirm by asking forwards on the scenario's."""
    inputs, search = problem.inputs, ChanceSearch(problem, part_of(progress, 0, 0.03))
    years, size = len(inputs.years), max(on_average, SMALLEST_SEARCHED)

    def chance_with(budget: float, stage: Progress) -> Chance:
        tightest = search.tightest(np.full(years, budget), part_of(stage, 0, 0.6))
        return search.chance(tightest, search_draws(inputs), PLAN_AND_RULES, part_of(stage, 0.6, 1))

    def attempt(budget: float, stage: Progress) -> bool | None:
        return is_sure(chance_with(budget, stage), inputs) or None

    best = chance_with(ample_budgets(problem)[0], part_of(progress, 0.03, 0.1))
    most, searching = MOST_FOR_CONFIDENCE * size, part_of(progress, 0.1, 0.7)
    if is_sure(best, inputs) and (found := smallest(attempt, 0, 1.5 * size, most, searching)):
        for number, factor in enumerate(RAISES):
            stage = part_of(progress, 1 - 0.3 / 2**number, 1 - 0.15 / 2**number)
            budgets = np.full(years, float(f"{found.budget * factor:.3g}"))
            solution = search.likeliest(budgets, part_of(stage, 0, 0.8))
            fresh, confirming = confirming_draws(inputs), part_of(stage, 0.8, 1)
            if is_sure(search.chance(solution, fresh, PLAN_AND_RULES, confirming), inputs):
                return solution
    raise _never_sure(problem, on_average, best, part_of(progress, 0.9, 1))


def _never_sure(
    problem: ProjectInputs, on_average: float, best: Chance, progress: Progress
) -> UserError:
    text = _(
        "No budget was found that meets the targets that surely. With no limit on money the "
        "chance is %s, as works follow only what an inspection has shown, after their lead time."
    )
    offers = lesser_requests(best, problem.inputs)
    budgets = np.full(len(problem.inputs.years), on_average)
    variants = variants_of(problem, budgets, progress)
    return with_variants(problem, [text % percent(best.value)], offers, variants)
