"""What is stored of a scenario's programmes and of what they rest on, as JSON."""

from typing import Any

import numpy as np

from models_engine import programme
from models_engine.risk.internal import ROUNDING
from scenarios.programmes.models import Method
from scenarios.programmes.services.lines import Lines
from scenarios.programmes.services.model_inputs import Brief
from scenarios.programmes.services.solving import Solution
from scenarios.stock.components import describe_assumptions
from scenarios.stock.faces import settings_of


def outcome_of(brief: Brief, solution: Solution, lines: Lines) -> dict[str, Any]:
    comparison = solution.comparison
    outcome: dict[str, Any] = {
        "years": list(brief.request.years),
        "budgets": solution.budgets.tolist(),
        "targets": [each.stored() for each in brief.aims],
        "search": solution.search,
    }
    for method in Method:
        outcome[method.value] = _programme(brief, getattr(comparison, method), lines)
    outcome[Method.OPTIMISED] |= {
        "gap": comparison.gap,
        "bound": comparison.bound,
        "keeps_ceilings": comparison.keeps_ceilings,
    }
    return outcome


def _programme(brief: Brief, result: programme.Programme, lines: Lines) -> dict[str, Any]:
    counted = list(zip(brief.aims, result.targets, strict=True))
    amounts = {
        "spend": result.spend,
        "provision": result.provision,
        "corrective": result.works_spend[0],
        "preventive": result.works_spend[1],
        "setup": result.setup_spend,
        "backlog_corrective": result.cost_to_target[0],
        "backlog_preventive": result.cost_to_target[1],
        "backlog": result.cost_to_target.sum(axis=0),
    }
    return {
        "exposure": round(result.exposure, 4),
        "objective": round(result.objective, 4),
        "exposure_by_year": result.exposure_by_year.round(4).tolist(),
        **{name: each.round(2).tolist() for name, each in amounts.items()},
        "present_cost": round(result.present_cost, 2),
        "structures": result.structures.round(2).tolist(),
        "high_risks": result.high_risks.round(4).tolist(),
        "high_risk_area_m2": result.high_risk_area.round(1).tolist(),
        "bands": result.bands.round(2).tolist(),
        "grades": _grades(brief, result),
        "targets": [(values / aim.unit_weight).round(6).tolist() for aim, values in counted],
        "meets": [
            bool(values[aim.target.first_step :].max() <= aim.target.at_most * (1 + 1e-6) + 1e-6)
            for aim, values in counted
        ],
        "named_works": len(result.works),
        "unfunded_urgent": lines.unfunded(result.unfunded_urgent),
    }


def _grades(brief: Brief, result: programme.Programme) -> list[dict[str, Any]]:
    """For each scale, the components and the deck area in each grade, by (grade, year)."""
    scales: dict[int, dict[str, Any]] = {}
    for stock, cohort, shares in zip(brief.stock, brief.cohorts, result.shares, strict=True):
        scale = stock.kind.scale
        indicators = [grade.indicator for grade in scale.states()]
        about = {"scale": scale.name, "labels": scale.state_labels(), "indicators": indicators}
        totals = scales.setdefault(scale.pk, about | {"count": 0, "area": 0})
        grades = [
            np.searchsorted(indicators[:-1], cohort.law.indicators(step) - ROUNDING).ravel()
            for step in range(len(shares))
        ]
        for name, weight in (("count", 1), ("area", cohort.area)):
            totals[name] += np.array(
                [
                    np.bincount(grade, (year * weight).ravel(), len(indicators))
                    for grade, year in zip(grades, shares, strict=True)
                ]
            )
    return [
        each | {name: each[name].T.round(2).tolist() for name in ("count", "area")}
        for each in sorted(scales.values(), key=lambda each: -each["count"].sum())
    ]


def assumptions_of(brief: Brief) -> dict[str, Any]:
    stock, chloride = brief.stock, settings_of(brief.network)
    spreads = ("cover_spread", "diffusion_spread", "flux_spread", "threshold_spread")
    return describe_assumptions(stock, brief.model, brief.request.first_year) | {
        "assumed_quantity": sum(int(each.rows["quantity"].isna().sum()) for each in stock),
        "by_overall_grade": sum(len(each.rows) for each in stock if each.kind.is_overall),
        "chloride_spreads": {name: getattr(chloride, name) for name in spreads},
        "actions": [
            {
                "kind": each.kind.name,
                "unit": each.kind.unit,
                "name": action.name,
                "grades": action.grades_label,
                "unit_cost": action.unit_cost,
                "fixed_cost": action.fixed_cost,
                "is_confirmed": action.is_confirmed,
            }
            for each in stock
            for action in each.kind.actions.all()
        ],
    }
