"""Planning works, saving the result as a scenario, and acting on its lines."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between, silently
from bridgeapp.jobs.storing import note_result
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import percent, short_money
from inventory import editing
from models_engine import programme
from models_engine.ageing_law import shares_without_works
from models_engine.arrays import FloatArray
from scenarios.models import Scenario
from scenarios.programmes.models import Line, Method
from scenarios.programmes.schema import ProgrammeRequest, Question
from scenarios.programmes.services import simulation as futures
from scenarios.programmes.services.lines import Lines
from scenarios.programmes.services.model_inputs import Brief, brief_of
from scenarios.programmes.services.orders import Duty
from scenarios.programmes.services.outcomes import assumptions_of, outcome_of
from scenarios.programmes.services.solving import Solution, ranking_needs, solve
from scenarios.questions.schema import Values
from scenarios.results.models import versions
from scenarios.risk.services.assessment import assess, current_assessment, require_stock


def compute(network: Network, inputs: Values, user: User | None, report: Report) -> Scenario:
    return plan(network, ProgrammeRequest(**inputs), user, report)


def plan(
    network: Network, request: ProgrammeRequest, user: User | None = None, report: Report = silently
) -> Scenario:
    """The main job. It first brings the ageing model and the risk map up to date."""
    model = current_assessment(network, between(report, 0, 0.1)).ageing_model
    stamp = versions(network)
    brief = brief_of(network, request, model, require_stock(network, request.basis))
    lines = Lines(brief)
    solution = solve(brief, between(report, 0.1, 0.55))
    outcome = outcome_of(brief, solution, lines)
    stage = as_stage(between(report, 0.55, 0.65), _("Finding what the ranking would need"))
    outcome["ranking_needs"] = ranking_needs(brief, solution, stage)
    if request.futures:
        stage = as_stage(between(report, 0.65, 0.9), _("Simulating the futures"))
        for method, summary in futures.simulate(brief, solution.comparison, stage).items():
            outcome[method]["simulation"] = futures.stored(brief, summary)

    report(0.9, _("Saving the scenario"))
    scenario = Scenario(
        network=network,
        name=request.name or _name(brief, solution),
        user=user,
        ageing_model=model,
        currency=network.currency,
        inputs=asdict(request) | _found_budget(request, solution),
        assumptions=assumptions_of(brief),
        outcome=outcome,
        **stamp,
    )
    rows = [Line(scenario=scenario, **each) for each in lines.of(solution.comparison)]
    cartographies = []
    for method in Method:
        report(0.95, _("Saving the scenario"))
        shares = dict(_shares(brief, getattr(solution.comparison, method)))
        fields = {"network": network, "scenario": scenario, "method": method, **stamp}
        cartographies.append(assess(brief.everything, model, request.years, shares, **fields))
    with transaction.atomic():
        scenario.save()
        Line.objects.bulk_create(rows, batch_size=2000)
        for each in cartographies:
            each.save()
        note_result(scenario.get_absolute_url())
    scenario.refresh_from_db(fields=["inputs", "outcome"])
    return scenario


def _found_budget(request: ProgrammeRequest, solution: Solution) -> Values:
    """So that a copy starts from it."""
    is_found = request.question == Question.LEAST_BUDGET
    return {"budget": float(solution.budgets[0])} if is_found else {}


def _name(brief: Brief, solution: Solution) -> str:
    request = brief.request
    budget = short_money(float(solution.budgets.mean()), brief.network.currency)
    if request.question == Question.LEAST_COST:
        return _("Least cost, within %s a year") % budget
    if request.question == Question.BEST:
        return (_("%s a year on average") if np.ptp(solution.budgets) else _("%s a year")) % budget
    if request.confidence_pct:
        return _("Least budget, %s sure") % percent(request.confidence_pct / 100)
    return _("Least budget")


def _shares(brief: Brief, result: programme.Programme) -> Iterator[tuple[int, FloatArray]]:
    """By kind. What lies outside the perimeter ages with no works."""
    whole = {each.kind.pk: each for each in brief.everything}
    for stock, shares in zip(brief.stock, result.shares, strict=True):
        kind = whole[stock.kind.pk]
        if len(kind.rows) > len(stock.rows):
            law = kind.law(brief.model, brief.request.years)
            planned, shares = shares, np.array(list(shares_without_works(law, len(shares))))
            shares[..., np.isin(kind.column("component"), stock.column("component"))] = planned
        yield stock.kind.pk, shares


def _order(line: Line, year: int | None, duty: Duty) -> dict[str, Any]:
    if line.component is None:
        raise UserError(_("This component is no longer in the inventory."))
    component = line.component
    named = {"structure": component.structure.number, "kind": component.kind.code}
    return named | {"label": component.label, "year": year, "duty": duty.value}


def with_line_moved(line: Line, year: int | None) -> Values:
    """The scenario's inputs with this line pinned to a year or, with none, forbidden in its own.

    Nothing is planned on a component before its imposed works, so its earlier lines are pinned too.
    """
    scenario = line.scenario
    own = scenario.works.filter(method=line.method, component=line.component_id).exclude(pk=line.pk)
    new = [_order(line, year or line.year, Duty.IMPOSED if year else Duty.FORBIDDEN)]
    earlier = own.filter(year__lt=year or 0).exclude(reason__in=Duty.values)
    new += [_order(each, each.year, Duty.IMPOSED) for each in earlier]
    kept, terms = [], {"works": "", "price": None}
    for row in scenario.inputs["orders"]:
        is_own = all(row[name] == new[0][name] for name in ("structure", "kind", "label"))
        if is_own and row["year"] == line.year and row["duty"] == Duty.CONTRACTED and year:
            new[0] = row | {"year": year}
        elif not (is_own and row["year"] in (line.year, year)):
            kept.append(row)
    text = _("%(name)s, %(number)s in %(year)s") if year else _("%(name)s, without %(number)s")
    name = text % {"name": scenario.name[:40], "number": line.number[:30], "year": year}
    return scenario.inputs | {"orders": [*kept, *(terms | each for each in new)], "name": name}


def record_as_done(line: Line, user: User, year: int, cost: float | None) -> None:
    """In the inventory, where the component then ages from the grade that the works leave."""
    component = line.component
    action = component and component.kind.actions.filter(name=line.action).first()
    if not (component and action):
        raise UserError(_("This component, or these works, are no longer in the inventory."))
    key = ("work", str(year), component.kind.code, component.label, action.name)
    values = {"cost": cost, "result_grade": action.result_grade.code}
    with editing.editing(line.scenario.network, component.structure, user) as dossier:
        editing.put(dossier, None, key, values, _("These works are recorded already."))
