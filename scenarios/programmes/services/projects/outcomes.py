"""A programme of projects, its baselines and no works are turned here into what is stored."""

from collections.abc import Mapping

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.projects.internal import (
    ShareMeasure,
    TargetResult,
    WorkType,
    share_weights,
)
from scenarios.programmes.schema.outcome import (
    GradeTotals,
    Method,
    MethodOutcome,
    Obstacle,
    OptimisedOutcome,
    Outcome,
    Simulated,
    TargetReach,
)
from scenarios.programmes.services.projects.baselines import baseline_futures
from scenarios.programmes.services.projects.listing import ProjectBuilder
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.optimum import ProjectSolution
from scenarios.programmes.services.projects.series import YearlySeries
from scenarios.programmes.services.projects.targets import CountedTarget
from scenarios.risk.services.totals import StructureTotals


def outcome_of(
    problem: ProjectInputs,
    solution: ProjectSolution,
    builder: ProjectBuilder,
    series: Mapping[Method, YearlySeries],
    simulated: Mapping[Method, Simulated],
    totals: Mapping[Method, StructureTotals],
) -> Outcome:
    programme, figures = solution.programme, {}
    for method, yearly in series.items():
        figures[method] = _figures(problem, yearly, totals.get(method))
        if simulated:
            figures[method] = figures[method].replace(simulation=simulated[method])
    later = len(solution.budgets) - len(programme.budgets)
    firm = np.pad(programme.spending.firm, (0, later))
    optimised = figures[Method.OPTIMISED].replace(
        provision=(series[Method.OPTIMISED].spend - firm).round(2).tolist(),
        named_works=len(programme.projects),
        unfunded_urgent=builder.urgent_parts(programme.unfunded_urgent.tolist()),
    )
    return Outcome(
        years=list(problem.inputs.years),
        budgets=solution.budgets.tolist(),
        targets=[target.stated for target in problem.targets],
        search=solution.search,
        no_works=figures[Method.NO_WORKS],
        ranking=figures[Method.RANKING],
        benefit_cost=figures[Method.BENEFIT_COST],
        optimised=OptimisedOutcome(
            **optimised.given,
            gap=programme.gap,
            bound=programme.bound,
            keeps_ceilings=all(
                result.is_met for result in programme.targets[len(problem.targets) :]
            ),
            firm_spend=firm.round(2).tolist(),
            reach=list(map(_reach, problem.targets, programme.targets)),
            planned_limits=[] if solution.rule else _planned_limits(problem, solution),
            rule=solution.rule,
        ),
        ranking_needs=None,
        extra_inspections=problem.extra_inspections,
        window_years=len(programme.budgets),
        baseline_futures=baseline_futures(problem),
    )


def _planned_limits(problem: ProjectInputs, solution: ProjectSolution) -> list[float]:
    """Return what the programme expects of each target, if it was planned with a margin."""
    pairs = list(zip(problem.targets, solution.programme.targets, strict=False))
    has_margin = problem.inputs.aims_at_chance and any(
        result.target.share != target.limit.share for target, result in pairs
    )
    return [target.worst_value(result.reached) for target, result in pairs] if has_margin else []


def _reach(target: CountedTarget, result: TargetResult) -> TargetReach:
    return TargetReach(
        floor=target.worst_value(result.floor),
        prompt=target.worst_value(result.prompt),
        obstacle=Obstacle(result.obstacle.value) if result.obstacle else None,
        is_proven=result.is_proven,
    )


def _figures(
    problem: ProjectInputs, series: YearlySeries, totals: StructureTotals | None
) -> MethodOutcome:
    """Return a method's figures. In the years that its assessment covers, its `totals` count."""

    def yearly(values: FloatArray, counted: list[float] | None = None) -> list[float]:
        return [*(counted or []), *values[len(counted or []) :].round(4).tolist()]

    def by_class(shares: FloatArray, counted: Mapping[str, list[float]]) -> dict[str, list[float]]:
        keys = [condition.key for condition in problem.window.classes]
        return {
            key: yearly(100 * own, counted.get(key)) for key, own in zip(keys, shares, strict=True)
        }

    inputs, preventive = problem.inputs, series.by_work_type[: WorkType.REHABILITATION].sum(axis=0)
    high_risks = yearly(series.high_risks, totals.high_risk_structures if totals else None)
    high_area = yearly(series.high_risk_area, totals.high_risk_structures_m2 if totals else None)
    counted = list(zip(problem.targets, series.targets, strict=True))
    return MethodOutcome(
        exposure=round(float(series.exposure.sum()), 4),
        objective=round(float(series.risk.sum()), 6),
        exposure_by_year=yearly(series.exposure),
        spend=series.spend.round(2).tolist(),
        provision=series.reserve.round(2).tolist(),
        corrective=(series.spend - preventive).round(2).tolist(),
        preventive=preventive.round(2).tolist(),
        setup=[0] * len(inputs.years),
        backlog_corrective=series.backlog[0].round(2).tolist(),
        backlog_preventive=series.backlog[1].round(2).tolist(),
        backlog=series.backlog.sum(axis=0).round(2).tolist(),
        present_cost=present_cost(problem, series),
        structures=series.structures.round(2).tolist(),
        high_risks=high_risks,
        high_risk_area_m2=high_area,
        bands=series.bands.round(2).tolist(),
        grades=[_class_totals(problem, series)] if problem.window.classes else [],
        targets=[(target.whole * shares).round(6).tolist() for target, shares in counted],
        meets=[_is_met(target, shares) for target, shares in counted],
        named_works=0,
        unfunded_urgent=[],
        high_risk_structures=high_risks,
        high_risk_structures_m2=high_area,
        shares=by_class(series.area_shares, totals.shares if totals else {}),
        shares_by_count=by_class(series.count_shares, totals.shares_by_count if totals else {}),
        spend_by_work_type={
            work_type.name.lower(): series.by_work_type[work_type].round(2).tolist()
            for work_type in WorkType
        },
    )


def present_cost(problem: ProjectInputs, series: YearlySeries) -> float:
    inputs = problem.inputs
    yearly_factor = (1 + inputs.discount_pct / 100) * (1 + inputs.inflation_pct / 100)
    return round(float(series.spend @ yearly_factor ** -np.arange(len(inputs.years))), 2)


def _is_met(target: CountedTarget, shares: FloatArray) -> bool:
    return target.stated.allows(target.worst_value(shares[list(target.limit.steps)]))


def _class_totals(problem: ProjectInputs, series: YearlySeries) -> GradeTotals:
    portfolio, classes = problem.window.portfolio, problem.window.classes
    has_class = share_weights(portfolio, ShareMeasure([0], by_area=False)) > 0
    return GradeTotals(
        scale=classes[0].scale,
        labels=[condition.key for condition in classes],
        indicators=[condition.indicator for condition in classes],
        count=(series.count_shares * has_class.sum()).round(2).tolist(),
        area=(series.area_shares * portfolio.area[has_class].sum()).round(2).tolist(),
    )
