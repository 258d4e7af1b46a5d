"""The optimiser plans projects over the first years, within given budgets."""

from dataclasses import dataclass, field, replace

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import (
    Planner,
    ProjectAim,
    ProjectProgramme,
    ShareTarget,
    forecast_without_works,
    measured,
)
from scenarios.programmes.schema.inputs import Force
from scenarios.programmes.schema.outcome import BudgetSearch, Method
from scenarios.programmes.services.projects.baselines import record_of
from scenarios.programmes.services.projects.model_inputs import ProjectInputs

AMPLE_BUDGET = 1e13


@dataclass(frozen=True)
class ProjectSolution:
    budgets: FloatArray
    """There is one for every year, also past the planning window."""
    programme: ProjectProgramme
    search: BudgetSearch = field(default_factory=BudgetSearch)
    rule: Method | None = None
    """The programme is this rule's, which did better than the optimiser's."""


def missed_targets(problem: ProjectInputs, programme: ProjectProgramme) -> bool:
    """Say whether a target that must be met, within the planning window, is not."""
    results = programme.targets[: len(problem.targets)]
    return any(not (result.is_met or result.target.is_soft) for result in results)


def plan_within(problem: ProjectInputs, budgets: FloatArray, progress: Progress) -> ProjectSolution:
    """Plan for these budgets, as near as possible to the targets that cannot be met.

    With no target to hold, the least risk must leave no more poor deck than worst first does.
    """
    terms, portfolio = problem.window_terms, problem.window.portfolio
    is_aimless = all(target.stated.force == Force.MEASURED for target in problem.targets)
    if is_aimless and terms.aim is ProjectAim.RISK and terms.minimised and terms.minimised.classes:
        no_works, stage = forecast_without_works(portfolio, terms), part_of(progress, 0, 0.1)
        worst_first = record_of(problem, budgets, Method.RANKING, no_works, stage)
        share = measured(portfolio, worst_first.forecast, terms.minimised)[-1]
        ceiling = ShareTarget(terms.minimised, float(share), is_soft=True)
        terms = replace(terms, targets=[*terms.targets, ceiling])
    planner = Planner(portfolio, terms, part_of(progress, 0.1, 0.4))
    programme = planner.plan(budgets[: portfolio.steps], progress=part_of(progress, 0.4, 1))
    return ProjectSolution(budgets, programme)


def ample_budgets(problem: ProjectInputs) -> FloatArray:
    return np.full(len(problem.inputs.years), AMPLE_BUDGET)
