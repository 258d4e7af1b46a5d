"""The engine's programmes by component are turned here into what is stored."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from inventory.models import Scale
from models_engine import programme
from models_engine.arrays import FloatArray
from models_engine.risk.internal import ROUNDING
from scenarios.programmes.schema.outcome import (
    GradeTotals,
    Method,
    MethodOutcome,
    OptimisedOutcome,
    Outcome,
    Simulated,
)
from scenarios.programmes.services.components.lines import LineBuilder
from scenarios.programmes.services.components.model_inputs import ModelInputs
from scenarios.programmes.services.components.solving import Solution
from scenarios.risk.services.totals import StructureTotals


def outcome_of(
    problem: ModelInputs,
    solution: Solution,
    lines: LineBuilder,
    ranking_needs: float | None,
    simulated: Mapping[Method, Simulated],
    totals: Mapping[Method, StructureTotals],
) -> Outcome:
    comparison, figures = solution.comparison, {}
    for method, result in solution.programmes.items():
        figures[method] = _figures(problem, result, lines, totals[method])
        if simulated:
            figures[method] = figures[method].replace(simulation=simulated[method])
    return Outcome(
        years=list(problem.inputs.years),
        budgets=solution.budgets.tolist(),
        targets=[target.stated for target in problem.targets],
        search=solution.search,
        no_works=figures[Method.NO_WORKS],
        ranking=figures[Method.RANKING],
        optimised=OptimisedOutcome(
            **figures[Method.OPTIMISED].given,
            gap=comparison.gap,
            bound=comparison.bound,
            keeps_ceilings=comparison.keeps_ceilings,
        ),
        ranking_needs=ranking_needs,
    )


def _figures(
    problem: ModelInputs, result: programme.Programme, lines: LineBuilder, totals: StructureTotals
) -> MethodOutcome:
    counted = list(zip(problem.targets, result.targets, strict=True))
    corrective, preventive = result.works_spend.round(2).tolist()
    backlog_corrective, backlog_preventive = result.cost_to_target.round(2).tolist()
    return MethodOutcome(
        exposure=round(result.exposure, 4),
        objective=round(result.objective, 4),
        exposure_by_year=result.exposure_by_year.round(4).tolist(),
        spend=result.spend.round(2).tolist(),
        provision=result.provision.round(2).tolist(),
        corrective=corrective,
        preventive=preventive,
        setup=result.setup_spend.round(2).tolist(),
        backlog_corrective=backlog_corrective,
        backlog_preventive=backlog_preventive,
        backlog=result.cost_to_target.sum(axis=0).round(2).tolist(),
        present_cost=round(result.present_cost, 2),
        structures=result.structures.round(2).tolist(),
        high_risks=result.high_risks.round(4).tolist(),
        high_risk_area_m2=result.high_risk_area.round(1).tolist(),
        bands=result.bands.round(2).tolist(),
        grades=_grades(problem, result),
        targets=[(values / target.unit_weight).round(6).tolist() for target, values in counted],
        meets=[_is_met(target.limit, values) for target, values in counted],
        named_works=len(result.works),
        unfunded_urgent=lines.names_of(result.unfunded_urgent),
        high_risk_structures=totals.high_risk_structures,
        high_risk_structures_m2=totals.high_risk_structures_m2,
        shares=totals.shares,
        shares_by_count=totals.shares_by_count,
    )


def _is_met(limit: programme.Target, yearly: FloatArray) -> bool:
    return bool(yearly[limit.first_step :].max() <= limit.at_most * (1 + 1e-6) + 1e-6)


def _grades(problem: ModelInputs, result: programme.Programme) -> list[GradeTotals]:
    """Add up the components and their deck area by grade, the most used scale first."""
    counts: dict[Scale, list[FloatArray]] = defaultdict(list)
    areas: dict[Scale, list[FloatArray]] = defaultdict(list)
    for stock, cohort, shares in zip(problem.stock, problem.cohorts, result.shares, strict=True):
        scale = stock.kind.scale
        indicators = [grade.indicator for grade in scale.states()]
        grades = [
            np.searchsorted(indicators[:-1], cohort.law.indicators(step) - ROUNDING).ravel()
            for step in range(len(shares))
        ]
        for totals, weight in ((counts, 1), (areas, cohort.area)):
            by_year = [
                np.bincount(grade, (in_year * weight).ravel(), len(indicators))
                for grade, in_year in zip(grades, shares, strict=True)
            ]
            totals[scale].append(np.array(by_year, dtype=float).T)
    return [
        GradeTotals(
            scale=scale.name,
            labels=scale.state_labels(),
            indicators=[grade.indicator for grade in scale.states()],
            count=np.sum(counts[scale], axis=0).round(2).tolist(),
            area=np.sum(areas[scale], axis=0).round(2).tolist(),
        )
        for scale in sorted(counts, key=lambda scale: -np.sum(counts[scale]))
    ]
