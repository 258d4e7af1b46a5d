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
from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.schema.outcome import BudgetSearch, Chance, Method
from scenarios.programmes.services.confidence import (
    confirming_draws,
    is_sure,
    lesser_requests,
    search_draws,
)
from scenarios.programmes.services.projects.baselines import RULES
from scenarios.programmes.services.projects.best_chance import ChanceSearch, chance_of
from scenarios.programmes.services.projects.infeasibility import target_error, with_variants
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.optimum import (
    ProjectSolution,
    ample_budgets,
)
from scenarios.programmes.services.projects.variants import variants_of

LEAST_FOR_CONFIDENCE, MOST_FOR_CONFIDENCE = 0.75, 30
"""The search stays between these multiples of the budget that meets the targets on average."""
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
    on_average = planner.budget_needed(progress=part_of(stage, 0.2, 0.7))
    if on_average is None:
        nearest = planner.plan(ample_budgets(problem)[:steps])
        raise target_error(problem, nearest, part_of(stage, 0.7, 1))
    if inputs.confidence_pct:
        label = _("Searching for the budget that is sure enough")
        solution = _sure_budget(problem, on_average, as_stage(between(report, share, 1), label))
    else:
        budgets = np.full(len(inputs.years), float(on_average))
        programme = planner.plan(budgets[:steps], progress=part_of(stage, 0.7, 1))
        solution = ProjectSolution(budgets, programme)
    return replace(solution, search=BudgetSearch(on_average=on_average))


def _sure_budget(problem: ProjectInputs, on_average: float, progress: Progress) -> ProjectSolution:
    """Search on draws of its own, then confirm by asking forwards on the scenario's."""
    inputs, search = problem.inputs, ChanceSearch(problem, part_of(progress, 0, 0.03))
    years, size = len(inputs.years), max(on_average, SMALLEST_SEARCHED)

    def chance_with(budget: float, stage: Progress) -> Chance:
        tightest = search.tightest(np.full(years, budget), part_of(stage, 0, 0.6))
        return _surest(problem, search_draws(inputs), tightest, part_of(stage, 0.6, 1))

    def attempt(budget: float, stage: Progress) -> bool | None:
        return is_sure(chance_with(budget, stage), inputs) or None

    best = chance_with(ample_budgets(problem)[0], part_of(progress, 0.03, 0.1))
    floor = LEAST_FOR_CONFIDENCE * on_average
    most, searching = MOST_FOR_CONFIDENCE * size, part_of(progress, 0.1, 0.7)
    if is_sure(best, inputs) and (found := smallest(attempt, floor, size, most, searching)):
        for number, factor in enumerate(RAISES):
            stage = part_of(progress, 1 - 0.3 / 2**number, 1 - 0.15 / 2**number)
            budgets = np.full(years, float(f"{found.budget * factor:.3g}"))
            solution = search.likeliest(budgets, part_of(stage, 0, 0.8))
            fresh, confirming = confirming_draws(inputs), part_of(stage, 0.8, 1)
            if is_sure(_surest(problem, fresh, solution, confirming), inputs):
                return solution
    raise _never_sure(problem, on_average, best, part_of(progress, 0.9, 1))


def _surest(
    problem: ProjectInputs, draws: Inputs, solution: ProjectSolution, progress: Progress
) -> Chance:
    """Return the programme's chance or, where that is not enough, the best of it and the rules'."""
    drawn = replace(problem, inputs=draws)
    own = chance_of(drawn, solution, [Method.OPTIMISED], part_of(progress, 0, 0.4))
    if is_sure(own, draws):
        return own
    rules = chance_of(drawn, solution, RULES, part_of(progress, 0.4, 1))
    return max(own, rules, key=lambda chance: chance.value)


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
