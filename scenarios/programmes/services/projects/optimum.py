"""The optimiser plans projects over the first years, within given budgets."""

from dataclasses import dataclass, field, replace

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import (
    Planner,
    ProjectAim,
    ProjectProgramme,
    ProjectTerms,
    ShareTarget,
)
from scenarios.programmes.schema.inputs import Force
from scenarios.programmes.schema.outcome import BudgetSearch, Method
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.simulation import mean_series
from scenarios.programmes.services.projects.targets import CountedTarget

AMPLE_BUDGET = 1e13


@dataclass(frozen=True)
class ProjectSolution:
    budgets: FloatArray
    """There is one for every year, also past the planning window."""
    programme: ProjectProgramme
    search: BudgetSearch = field(default_factory=BudgetSearch)


def missed_targets(problem: ProjectInputs, programme: ProjectProgramme) -> bool:
    """Say whether a target that must be met, within the planning window, is not."""
    results = programme.targets[: len(problem.targets)]
    return any(not (result.is_met or result.target.is_soft) for result in results)


def plan_within(problem: ProjectInputs, budgets: FloatArray, progress: Progress) -> ProjectSolution:
    """Plan for these budgets, as near as possible to the targets that cannot be met.

    With no target to hold, the least risk must leave no more poor deck than worst first does.
    """
    terms, steps = window_terms(problem), len(problem.window_years)
    is_aimless = all(target.stated.force == Force.MEASURED for target in problem.targets)
    if is_aimless and terms.aim is ProjectAim.RISK and terms.minimised and terms.minimised.classes:
        stage = part_of(progress, 0, 0.1)
        worst_first = mean_series(problem, budgets, None, [Method.RANKING], stage)[Method.RANKING]
        share = worst_first.area_shares[list(terms.minimised.classes), steps - 1].sum()
        ceiling = ShareTarget(terms.minimised, float(share), is_soft=True)
        terms = replace(terms, targets=[*terms.targets, ceiling])
    planner = Planner(problem.window.portfolio, terms, part_of(progress, 0.1, 0.4))
    programme = planner.plan(budgets[:steps], progress=part_of(progress, 0.4, 1))
    return ProjectSolution(budgets, programme)


def ample_budgets(problem: ProjectInputs) -> FloatArray:
    return np.full(len(problem.inputs.years), AMPLE_BUDGET)


def window_terms(problem: ProjectInputs) -> ProjectTerms:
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
