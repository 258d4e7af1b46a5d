"""Planning works for a budget, and saving the result as a scenario."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between, silently
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import short_money
from models_engine import programme
from models_engine.arrays import FloatArray
from scenarios.ageing.models import AgeingModel
from scenarios.models import Scenario
from scenarios.programmes.lines import Lines
from scenarios.programmes.models import Method, PlannedWork
from scenarios.results import versions
from scenarios.risk.models import Basis, Stake
from scenarios.risk.services import assess, current_assessment, require_stock
from scenarios.risk.stock import KindStock, describe_assumptions

ASSUMED_QUANTITY = {"deck_m2": 500, "m2": 50, "m": 20, "item": 1}
"""By unit, where no component of a kind has a quantity whose median could stand in."""


@dataclass(frozen=True)
class ProgrammeRequest:
    budget: float
    first_year: int
    last_year: int
    stake: str = Stake.SAFETY.value
    name: str = ""
    cap_high_risk_area: bool = True
    basis: str = Basis.COMPONENTS.value

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)


def plan(
    network: Network, request: ProgrammeRequest, user: User | None = None, report: Report = silently
) -> Scenario:
    """The main job. It first brings the ageing model and the risk map up to date."""
    model = current_assessment(network, between(report, 0, 0.2)).ageing_model
    stamp = versions(network)
    everything = require_stock(network, request.basis)
    stock = [each for each in everything if each.bears_on(request.stake)]
    if not stock:
        raise UserError(_("No graded component bears on this risk."))
    comparison = programme.plan_works(
        [_cohort(each, model, request) for each in stock],
        np.full(len(request.years), request.budget),
        grid=stock[0].rules.grid,
        cap_high_risk_area=request.cap_high_risk_area,
        progress=as_stage(between(report, 0.2, 0.9), _("Ranking and optimising the works")),
    )
    report(0.9, _("Saving the scenario"))
    lines = Lines(network, stock, request.years)
    scenario = Scenario(
        network=network,
        name=request.name or _("%s a year") % short_money(request.budget, network.currency),
        user=user,
        ageing_model=model,
        currency=network.currency,
        inputs=asdict(request),
        assumptions=describe_assumptions(stock, model, request.first_year)
        | _cost_assumptions(stock),
        outcome=_outcome(comparison, request, lines),
        **stamp,
    )
    works = [
        work
        for method in (Method.RANKING, Method.OPTIMISED)
        for work in lines.planned_works(scenario, method, getattr(comparison, method).works)
    ]
    cartographies = []
    for method in (Method.RANKING, Method.OPTIMISED):
        report(0.95, _("Saving the scenario"))
        shares = dict(
            zip((each.kind.pk for each in stock), getattr(comparison, method).shares, strict=True)
        )
        fields = {"network": network, "scenario": scenario, "method": method, **stamp}
        cartographies.append(assess(everything, model, request.years, shares, **fields))
    with transaction.atomic():
        scenario.save()
        PlannedWork.objects.bulk_create(works, batch_size=2000)
        for each in cartographies:
            each.save()
    return scenario


def _quantities(stock: KindStock) -> FloatArray:
    known = stock.rows["quantity"].dropna()
    usual = known.median() if len(known) else ASSUMED_QUANTITY[stock.kind.unit]
    return stock.rows["quantity"].fillna(usual).to_numpy()


def _cohort(stock: KindStock, model: AgeingModel, request: ProgrammeRequest) -> programme.Cohort:
    """An indicator between two grades counts as the worse: 1 < i ≤ 2 calls for grade 2's works."""
    indicators = [grade.indicator for grade in stock.kind.scale.states()]
    quantities = _quantities(stock)
    actions = [
        programme.Action(
            above=[0, *indicators][action.best_grade.state],
            up_to=action.worst_grade.indicator,
            leaves=action.result_grade.indicator,
            price=action.fixed_cost + action.unit_cost * quantities,
        )
        for action in stock.kind.actions.all()
    ]
    return programme.Cohort(
        components=stock.column("component"),
        law=stock.law(model, request.years),
        coefficient=stock.column("coefficient"),
        gravity=stock.gravity(Stake(request.stake)).value,
        actions=actions,
        urgent=stock.column("is_urgent"),
        area=stock.rows["deck_area_m2"].fillna(0).to_numpy() / stock.column("siblings"),
    )


def _cost_assumptions(stock: list[KindStock]) -> dict[str, Any]:
    return {
        "assumed_quantity": sum(int(each.rows["quantity"].isna().sum()) for each in stock),
        "by_overall_grade": sum(len(each.rows) for each in stock if each.kind.is_overall),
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


def _outcome(
    comparison: programme.Comparison, request: ProgrammeRequest, lines: Lines
) -> dict[str, Any]:
    outcome: dict[str, Any] = {"years": list(request.years)}
    for method in Method:
        result: programme.Programme = getattr(comparison, method)
        outcome[method.value] = {
            "exposure": round(result.exposure, 4),
            "exposure_by_year": result.exposure_by_year.round(4).tolist(),
            "spend": result.spend.round(2).tolist(),
            "provision": result.provision.round(2).tolist(),
            "high_risks": result.high_risks.round(4).tolist(),
            "high_risk_area_m2": result.high_risk_area.round(1).tolist(),
            "named_works": len(result.works),
            "unfunded_urgent": lines.unfunded(result.unfunded_urgent),
        }
    outcome[Method.OPTIMISED] |= {"gap": comparison.gap, "bound": comparison.bound}
    return outcome
