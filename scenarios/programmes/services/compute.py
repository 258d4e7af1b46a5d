"""This service plans works, and saves the result as a scenario."""

from collections.abc import Iterator

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import percent, short_money
from models_engine import programme
from models_engine.ageing_law import shares_without_works
from models_engine.arrays import FloatArray
from scenarios.models import PROGRAMME, Scenario
from scenarios.programmes.models import Line
from scenarios.programmes.schema.inputs import Goal, Inputs
from scenarios.programmes.services.lines import LineBuilder
from scenarios.programmes.services.model_inputs import ModelInputs, build_model_inputs
from scenarios.programmes.services.outcomes import assumptions_of, outcome_of
from scenarios.programmes.services.simulation import simulate, simulated_figures
from scenarios.programmes.services.solving import ranking_needs, solve
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.risk.services.assessment import assess, current_assessment, require_stock


def compute(network: Network, inputs: Inputs, user: User | None, report: Report) -> Scenario:
    """Plan and store a programme, after bringing the ageing model and the risk map up to date."""
    model = current_assessment(network, between(report, 0, 0.1)).ageing_model
    stamp = versions(network)
    problem = build_model_inputs(network, inputs, model, require_stock(network, inputs.basis))
    builder = LineBuilder(problem)
    solution = solve(problem, between(report, 0.1, 0.55))
    stage = as_stage(between(report, 0.55, 0.65), _("Finding what the ranking would need"))
    needs, simulated = ranking_needs(problem, solution, stage), {}
    if inputs.futures:
        stage = as_stage(between(report, 0.65, 0.9), _("Simulating the futures"))
        for method, summary in simulate(problem, solution.comparison, stage).items():
            simulated[method] = simulated_figures(problem, summary)

    report(0.9, _("Saving the scenario"))
    outcome = outcome_of(problem, solution, builder, needs, simulated)
    assumptions, lines = assumptions_of(problem), list(builder.lines_of(solution.comparison))
    cartographies = []
    for method, result in solution.programmes.items():
        report(0.95, _("Saving the scenario"))
        shares = dict(_state_shares(problem, result))
        fields = {"network": network, "method": method, **stamp}
        cartographies.append(assess(problem.everything, model, inputs.years, shares, **fields))

    def add_rows(scenario: Scenario) -> None:
        for line in lines:
            line.scenario = scenario
        Line.objects.bulk_create(lines, batch_size=2000)
        for cartography in cartographies:
            cartography.scenario = scenario
            cartography.save()

    return save_scenario(
        network,
        inputs,
        _usual_name(inputs, solution.budgets, network.currency),
        kind=PROGRAMME,
        user=user,
        outcome=outcome,
        assumptions=assumptions,
        stamp=stamp,
        ageing_model=model,
        add_rows=add_rows,
    )


def _usual_name(inputs: Inputs, budgets: FloatArray, currency: str) -> str:
    budget = short_money(float(budgets.mean()), currency)
    if inputs.question == Goal.LEAST_COST:
        return _("Least cost, within %s a year") % budget
    if inputs.question == Goal.BEST:
        return (_("%s a year on average") if np.ptp(budgets) else _("%s a year")) % budget
    if inputs.confidence_pct:
        return _("Least budget, %s sure") % percent(inputs.confidence_pct / 100)
    return _("Least budget")


def _state_shares(
    problem: ModelInputs, result: programme.Programme
) -> Iterator[tuple[int, FloatArray]]:
    """Yield each kind's id and its shares by (year, state, component), planned or left alone."""
    whole = {of_kind.kind.pk: of_kind for of_kind in problem.everything}
    for stock, shares in zip(problem.stock, result.shares, strict=True):
        kind = whole[stock.kind.pk]
        if len(kind.rows) > len(stock.rows):
            law = kind.law(problem.model, problem.inputs.years)
            planned, shares = shares, np.array(list(shares_without_works(law, len(shares))))
            shares[..., np.isin(kind.column("component"), stock.column("component"))] = planned
        yield stock.kind.pk, shares
