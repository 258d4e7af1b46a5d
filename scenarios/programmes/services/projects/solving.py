"""A programme of projects answers one of three goals: the best result, least budget, least cost."""

from dataclasses import dataclass, field, replace

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.ui.formats import percent
from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import (
    PinError,
    Planner,
    ProjectAim,
    ProjectProgramme,
    ProjectTerms,
    ShareTarget,
)
from scenarios.programmes.schema.inputs import Force, Goal
from scenarios.programmes.schema.outcome import BudgetSearch, Method
from scenarios.programmes.services.projects.infeasibility import order_error, target_error
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.simulation import mean_series, simulate
from scenarios.programmes.services.projects.targets import CountedTarget

MARGIN_STEPS = (1 / 4, 1 / 8, 1 / 16, 1 / 32, 0)
"""A search first moves the targets half of the way to their floors, then by these steps."""
AMPLE_BUDGET = 1e13


@dataclass(frozen=True)
class ProjectSolution:
    budgets: FloatArray
    """There is one for every year, also past the planning window."""
    programme: ProjectProgramme
    search: BudgetSearch = field(default_factory=BudgetSearch)


def solve(problem: ProjectInputs, report: Report) -> ProjectSolution:
    """Return the programme asked for, or raise an error that says what is possible instead."""
    if problem.inputs.question == Goal.LEAST_BUDGET:
        solution = _least_budget(problem, report)
    else:
        stage = as_stage(report, _("Choosing the projects"))
        solution = plan_within(problem, problem.inputs.yearly_budgets(), stage)
    if missed_targets(problem, solution.programme):
        raise target_error(problem, solution.programme)
    return solution


def missed_targets(problem: ProjectInputs, programme: ProjectProgramme) -> bool:
    """Say whether a target that must be met, within the planning window, is not."""
    results = programme.targets[: len(problem.targets)]
    return any(not (result.is_met or result.target.is_soft) for result in results)


def plan_within(problem: ProjectInputs, budgets: FloatArray, progress: Progress) -> ProjectSolution:
    """Plan for these budgets, as near as possible to the targets that cannot be met."""
    terms, steps = _window_terms(problem), len(problem.window_years)
    is_aimless = all(target.stated.force == Force.MEASURED for target in problem.targets)
    if is_aimless and terms.aim is ProjectAim.RISK and terms.minimised and terms.minimised.classes:
        worst_first = mean_series(
            problem, budgets, None, [Method.RANKING], part_of(progress, 0, 0.1)
        )
        share = sum(worst_first[Method.RANKING].area_shares[terms.minimised.classes, steps - 1])
        ceiling = ShareTarget(terms.minimised, float(share), is_soft=True)
        terms = replace(terms, targets=[*terms.targets, ceiling])
    try:
        planner = Planner(problem.window.portfolio, terms, part_of(progress, 0.1, 0.4))
        programme = planner.plan(budgets[:steps], progress=part_of(progress, 0.4, 1))
    except PinError as error:
        raise order_error(problem, error) from error
    return ProjectSolution(budgets, programme)


def _window_terms(problem: ProjectInputs) -> ProjectTerms:
    steps, shares = len(problem.window_years), problem.terms.preventive_shares
    return replace(
        problem.terms,
        preventive_shares=None if shares is None else shares[:steps],
        targets=[_within_window(target, steps) for target in problem.targets],
    )


def _within_window(target: CountedTarget, steps: int) -> ShareTarget:
    """Return the target that the optimiser holds; one that lies later is sought at the end."""
    limit = target.limit
    if target.stated.force == Force.MEASURED:
        limit = replace(limit, share=0 if limit.at_least else 1)
    if within := [step for step in limit.steps if step < steps]:
        return replace(limit, steps=within)
    return replace(limit, steps=[steps - 1], is_soft=True)


def _least_budget(problem: ProjectInputs, report: Report) -> ProjectSolution:
    inputs, steps = problem.inputs, len(problem.window_years)
    if any(max(target.limit.steps) >= steps for target in problem.targets):
        text = _("The least budget for projects needs targets that end by %s.")
        raise UserError(text % problem.window_years[-1])
    share = 0.25 if inputs.confidence_pct else 1
    stage = as_stage(between(report, 0, share), _("Searching for the least budget"))
    try:
        planner = Planner(problem.window.portfolio, _window_terms(problem), part_of(stage, 0, 0.2))
        programme = planner.least_budget(progress=part_of(stage, 0.2, 1))
        if programme is None:
            raise target_error(problem, planner.plan(np.full(steps, AMPLE_BUDGET)))
    except PinError as error:
        raise order_error(problem, error) from error
    search = BudgetSearch(on_average=float(programme.budgets[0]))
    if inputs.confidence_pct:
        stage = as_stage(
            between(report, share, 1), _("Searching for the budget that is sure enough")
        )
        programme = _sure_programme(problem, planner, programme, stage)
    return ProjectSolution(np.full(len(inputs.years), programme.budgets[0]), programme, search)


def _sure_programme(
    problem: ProjectInputs, planner: Planner, on_average: ProjectProgramme, progress: Progress
) -> ProjectProgramme:
    """Bisect on the least margin on the targets with which they are met as surely as asked.

    The search has draws of its own, so that the scenario's are a fresh test of its answer.
    """
    inputs, chances = problem.inputs, []
    asked = np.array([result.target.share for result in on_average.targets])
    floors = [
        result.floor.min() if result.target.at_least else result.floor.max()
        for result in on_average.targets
    ]

    def is_sure(programme: ProjectProgramme, stage: Progress) -> bool:
        budgets, method = np.full(len(inputs.years), programme.budgets[0]), Method.OPTIMISED
        futures = simulate(problem, budgets, programme, [method], stage, inputs.seed + 2**31)[
            method
        ]
        chances.append(futures.chance.value if futures.chance else 0)
        return 100 * chances[-1] >= (inputs.confidence_pct or 0)

    if is_sure(on_average, part_of(progress, 0, 0.05)):
        return on_average
    found, margin = None, 0.5
    for number, step in enumerate(MARGIN_STEPS):
        stage = part_of(progress, number / len(MARGIN_STEPS), (number + 1) / len(MARGIN_STEPS))
        shares = (asked + margin * (floors - asked)).tolist()
        programme = planner.least_budget(shares, part_of(stage, 0, 0.7))
        if programme is None or is_sure(programme, part_of(stage, 0.7, 1)):
            found, margin = programme or found, margin - step
        else:
            margin += step
    if found:
        return found
    text = _("No budget was found that meets the targets that surely; the best chance is %s.")
    best = int(100 * max(chances))
    lower = {_("Ask for %s") % percent(best / 100): {"confidence_pct": best}} if best >= 50 else {}
    offers = {**lower, _("Meet them on average"): {"confidence_pct": None}}
    raise UserError(text % percent(max(chances)), offers=offers)
