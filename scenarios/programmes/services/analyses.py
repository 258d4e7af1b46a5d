"""A scenario asked again: at other budgets, and under other costs, ageing and discount rates."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from models_engine import programme
from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from scenarios.models import Scenario
from scenarios.programmes.models import Analysis, Method
from scenarios.programmes.schema import ProgrammeRequest
from scenarios.programmes.services.model_inputs import Brief, brief_of
from scenarios.programmes.services.simulation import chance_of, simulate
from scenarios.risk.services.assessment import require_stock

BUDGET_FACTORS = (0.5, 0.7, 0.85, 1, 1.15, 1.3, 1.6, 2)
CHANGE_PCT = 20
DISCOUNT_POINTS = 2
COMPARED = (Method.RANKING.value, Method.OPTIMISED.value)


def analyse(scenario: Scenario, name: str, report: Report) -> Analysis:
    """On the scenario's own data, model and draws, so that only the stated change shows."""
    network, model = scenario.network, scenario.ageing_model
    if scenario.is_stale or model is None:
        raise UserError(_("The data has changed since this scenario. Analyse a fresh copy of it."))
    request, budgets = ProgrammeRequest(**scenario.inputs), np.array(scenario.outcome["budgets"])
    everything = require_stock(network, request.basis)
    is_curve = name == Analysis.Name.CURVE
    cases = list(_budgets() if is_curve else _assumptions(request))
    trials = []
    for number, case in enumerate(cases):
        stage = _("Trial %(number)s of %(all)s") % {"number": number + 1, "all": len(cases)}
        progress = as_stage(between(report, number / len(cases), (number + 1) / len(cases)), stage)
        brief = brief_of(network, replace(request, **case["changes"]), model, everything)
        trials.append(case | _trial(brief, budgets * case["factor"], progress))
    return scenario.analyses.update_or_create(name=name, defaults={"trials": trials})[0]


def _budgets() -> Iterator[dict[str, Any]]:
    return ({"factor": factor, "changes": {}} for factor in BUDGET_FACTORS)


def _assumptions(request: ProgrammeRequest) -> Iterator[dict[str, Any]]:
    """Costs and ageing change by a share of the scenario's own."""
    yield {"factor": 1, "changes": {}}
    for name in ("cost_change_pct", "ageing_change_pct"):
        for step in (-CHANGE_PCT, CHANGE_PCT):
            changed = (100 + getattr(request, name)) * (1 + step / 100) - 100
            yield {"factor": 1, "changes": {name: changed}, "step": step}
    lower = request.discount_pct - DISCOUNT_POINTS
    for rate in (lower if lower >= 0 else lower + 3 * DISCOUNT_POINTS, lower + 2 * DISCOUNT_POINTS):
        yield {"factor": 1, "changes": {"discount_pct": rate}, "step": rate}


def _trial(brief: Brief, budgets: FloatArray, progress: Progress) -> dict[str, Any]:
    """Where the targets are out of reach, the programme is that of least risk."""
    trial: dict[str, Any] = {"budget": float(budgets.mean()), "is_reachable": True}
    for attempt in (brief, brief.relaxed()):
        try:
            comparison = attempt.plan(budgets, part_of(progress, 0, 0.6))
            break
        except programme.ImpossibleError:
            trial["is_reachable"] = False
    else:
        return trial
    for method in COMPARED:
        result: programme.Programme = getattr(comparison, method)
        trial[method] = {
            "exposure": result.exposure,
            "high_risks": float(result.high_risks[-1]),
            "backlog": float(result.cost_to_target[:, -1].sum()),
            "present_cost": result.present_cost,
        }
    if brief.request.futures and brief.aims:
        summaries = simulate(brief, comparison, part_of(progress, 0.6, 1), COMPARED)
        for method, summary in summaries.items():
            trial[method]["chance"] = chance_of(summary)
    return trial
