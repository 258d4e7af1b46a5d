"""An analysis plans a scenario again: at other budgets, costs, ageing or discount rates."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from scenarios.models import Scenario
from scenarios.programmes.models import Analysis, SavedProgramme
from scenarios.programmes.schema.analyses import AssumptionChange, Trial, Trials
from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.services.components.model_inputs import build_model_inputs
from scenarios.programmes.services.components.trials import try_components
from scenarios.programmes.services.projects.model_inputs import build_project_inputs
from scenarios.programmes.services.projects.trials import try_projects
from scenarios.risk.services.assessment import require_stock

BUDGET_FACTORS = (0.5, 0.7, 0.85, 1, 1.15, 1.3, 1.6, 2)
CHANGE_PCT = 20
DISCOUNT_POINTS = 2


class Variation(NamedTuple):
    factor: float = 1
    changes: AssumptionChange = AssumptionChange()
    step: float = 0


def analyse(scenario: Scenario, name: str, report: Report) -> Analysis:
    """Plan again on the scenario's own data, model and draws, so that only one change shows."""
    saved, network, model = SavedProgramme(scenario), scenario.network, scenario.ageing_model
    if scenario.is_stale or model is None:
        raise UserError(_("The data has changed since this scenario. Analyse a fresh copy of it."))
    if earlier := scenario.analyses.filter(name=name).first():
        return earlier
    inputs, budgets = saved.inputs, np.array(saved.outcome.budgets)
    everything = require_stock(network, inputs.basis)
    is_curve = name == Analysis.Name.CURVE
    cases = list(map(Variation, BUDGET_FACTORS) if is_curve else _other_assumptions(inputs))
    trials = []
    for number, case in enumerate(cases):
        stage = _("Trial %(number)s of %(all)s") % {"number": number + 1, "all": len(cases)}
        progress = as_stage(between(report, number / len(cases), (number + 1) / len(cases)), stage)
        changed = inputs.replace(**case.changes.given)
        amounts = budgets * case.factor
        trial = Trial(**case._asdict(), budget=float(amounts.mean()), is_reachable=True)
        if saved.is_of_projects:
            projects = build_project_inputs(network, changed, model, everything)
            trials.append(try_projects(projects, trial, amounts, progress))
        else:
            components = build_model_inputs(network, changed, model, everything)
            trials.append(try_components(components, trial, amounts, progress))
    stored = Trials(trials=trials).to_stored()
    values = {"trials": stored, "created_at": timezone.now()}
    return scenario.analyses.get_or_create(name=name, defaults=values)[0]


def _other_assumptions(inputs: Inputs) -> Iterator[Variation]:
    """Yield the scenario as it stands, then with its costs, ageing and discount rate changed."""

    def scaled(own_pct: float, step: float) -> float:
        return (100 + own_pct) * (1 + step / 100) - 100

    yield Variation()
    steps = (-CHANGE_PCT, CHANGE_PCT)
    for step in steps:
        costs = AssumptionChange(cost_change_pct=scaled(inputs.cost_change_pct, step))
        yield Variation(changes=costs, step=step)
    for step in steps:
        ageing = AssumptionChange(ageing_change_pct=scaled(inputs.ageing_change_pct, step))
        yield Variation(changes=ageing, step=step)
    lower = inputs.discount_pct - DISCOUNT_POINTS
    for rate in (lower if lower >= 0 else lower + 3 * DISCOUNT_POINTS, lower + 2 * DISCOUNT_POINTS):
        yield Variation(changes=AssumptionChange(discount_pct=rate), step=rate)
