"""Where more money cannot help, closer inspections and shorter lead times are tried and priced."""

from collections.abc import Iterator
from dataclasses import replace

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from scenarios.programmes.schema.inputs import Force
from scenarios.programmes.schema.outcome import Chance, Method, Variant
from scenarios.programmes.services.confidence import is_sure, search_draws
from scenarios.programmes.services.projects.best_chance import (
    PLAN_AND_RULES,
    ChanceSearch,
    chance_of,
)
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.optimum import ProjectSolution, ample_budgets
from scenarios.programmes.services.projects.simulation import simulate

QUICK_FUTURES = 256
YEARS_INSPECTED = 3
"""Yearly inspections start this long before the first year that a target covers."""


def variants_where_money_fails(
    problem: ProjectInputs, solution: ProjectSolution, chance: Chance | None, progress: Progress
) -> list[Variant]:
    """Return the variants if no budget meets a target on average, or all of them surely."""
    inputs, budgets = problem.inputs, solution.budgets
    is_possible = [
        target.stated.allows(target.worst_value(result.floor))
        for target, result in zip(problem.targets, solution.programme.targets, strict=False)
        if target.stated.force != Force.MEASURED
    ]
    if all(is_possible) and (not is_possible or chance is None or is_sure(chance, inputs)):
        return []
    if all(is_possible) and _is_sure_with_more_money(problem, solution, part_of(progress, 0, 0.1)):
        return []
    own = _tried(problem, problem, budgets, part_of(progress, 0.1, 0.25))
    if is_sure(own.chance, inputs):
        return []
    return [own, *variants_of(problem, budgets, part_of(progress, 0.25, 1))]


def _is_sure_with_more_money(
    problem: ProjectInputs, solution: ProjectSolution, progress: Progress
) -> bool:
    """Try the plans in hand and worst first with no limit on money, which needs no new plan."""
    draws = search_draws(problem.inputs)
    drawn = replace(problem, inputs=draws.replace(futures=min(draws.futures, QUICK_FUTURES)))
    methods = Method.OPTIMISED, Method.RANKING
    futures = simulate(drawn, ample_budgets(problem), solution.programme, methods, progress)
    return any(is_sure(simulated.chance, draws) for simulated in futures.values())


def variants_of(
    problem: ProjectInputs, budgets: FloatArray, progress: Progress
) -> Iterator[Variant]:
    """Yield the variants that inspect more often, act sooner, or both."""
    inputs = problem.inputs
    first_due = min(target.stated.years(inputs.last_year).start for target in problem.targets)
    closer = {"yearly_inspections_from": max(first_due - YEARS_INSPECTED, inputs.first_year)}
    sooner = {"lead_years_saved": inputs.lead_years_saved + 1}
    changes: list[dict[str, int]] = []
    if inputs.yearly_inspections_from is None and problem.changed(**closer).extra_inspections:
        changes.append(closer)
    if any(treatment.lead_years for treatment in problem.window.portfolio.treatments):
        changes += [sooner, *(change | sooner for change in changes)]
    for number, change in enumerate(changes):
        stage = part_of(progress, number / len(changes), (number + 1) / len(changes))
        yield _tried(problem, problem.changed(**change), budgets, stage)


def _tried(
    asked: ProjectInputs, varied: ProjectInputs, budgets: FloatArray, progress: Progress
) -> Variant:
    inputs, search, chance = varied.inputs, ChanceSearch(varied, part_of(progress, 0, 0.3)), None
    floors = zip(varied.targets, search.floors, strict=True)
    if inputs.futures:
        tightest = search.tightest(ample_budgets(varied), part_of(progress, 0.3, 0.6))
        del search  # Its columns make room for the simulation's tables.
        drawn = replace(varied, inputs=search_draws(inputs))
        chance = chance_of(drawn, tightest, PLAN_AND_RULES, part_of(progress, 0.6, 1))
    visits = varied.extra_inspections - asked.extra_inspections
    is_newly_marked_up = inputs.lead_years_saved and not asked.inputs.lead_years_saved
    markup = inputs.haste_markup_pct / 100 if is_newly_marked_up else 0
    return Variant(
        yearly_inspections_from=inputs.yearly_inspections_from,
        lead_years_saved=inputs.lead_years_saved,
        floors=[round(target.whole * floor, 6) for target, floor in floors],
        chance=chance,
        extra_inspections=visits,
        extra_cost=round(visits * inputs.inspection_cost + markup * float(budgets.sum()), 2),
    )
