"""This service plans works on the basis asked, and saves the result as a scenario."""

from collections.abc import Callable

from django.contrib.auth.models import User
from django.db.models import Model
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, between
from bridgeapp.networks.models import Network
from bridgeapp.storage import bulk
from bridgeapp.ui.formats import percent, short_money
from scenarios.ageing.hindcast.services import current_hindcast
from scenarios.models import PROGRAMME, Scenario
from scenarios.programmes.models import Line, Project
from scenarios.programmes.schema.inputs import Goal, Inputs
from scenarios.programmes.schema.outcome import Outcome
from scenarios.programmes.services.assessments import Assessor
from scenarios.programmes.services.components.planning import plan_components
from scenarios.programmes.services.finished import without_finished_orders
from scenarios.programmes.services.perimeters import name_perimeter, perimeter_of
from scenarios.programmes.services.projects.planning import plan_projects
from scenarios.programmes.services.sites import sites_of
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.risk.models import Basis
from scenarios.risk.services.assessment import current_assessment, require_stock
from scenarios.risk.services.totals import observed_shares


def compute(
    network: Network,
    inputs: Inputs,
    user: User | None,
    report: Report,
    when_stored: Callable[[Scenario], None] = lambda scenario: None,
) -> Scenario:
    """Plan and store a programme, after bringing the ageing model and the risk map up to date."""
    model = current_assessment(network, between(report, 0, 0.05)).ageing_model
    stamp, inputs = versions(network), without_finished_orders(network, inputs)
    assessor = Assessor(network, inputs, model, require_stock(network, Basis.PROJECTS), stamp)
    if inputs.futures:
        current_hindcast(model, between(report, 0.05, 0.1))
    plan = plan_projects if inputs.basis == Basis.PROJECTS else plan_components
    planned = plan(assessor, between(report, 0.1, 0.95))
    report(0.95, _("Saving the scenario"))
    outcome = planned.outcome.replace(
        perimeter_name=name_perimeter(network, perimeter_of(network, inputs)),
        observed=observed_shares(network, assessor.structure_ids),
    )

    sites = sites_of(network, assessor.structure_ids)

    def add_rows(scenario: Scenario) -> None:
        sites.scenario = scenario
        sites.save()
        for model, rows in ((Line, planned.lines), (Project, planned.projects)):
            bulk.insert(model, [_new_row(row, scenario) for row in rows])
        for assessment in planned.assessments:
            assessment.scenario = scenario
            assessment.save()
        when_stored(scenario)

    return save_scenario(
        network,
        inputs,
        _usual_name(inputs, outcome, network.currency),
        kind=PROGRAMME,
        user=user,
        outcome=outcome,
        assumptions=planned.assumptions,
        stamp=stamp,
        ageing_model=model,
        add_rows=add_rows,
    )


def _new_row(row: Model, scenario: Scenario) -> bulk.Row:
    values = vars(row) | {"scenario_id": scenario.pk}
    del values["id"]
    return values


def _usual_name(inputs: Inputs, outcome: Outcome, currency: str) -> str:
    budget = short_money(outcome.mean_budget, currency)
    if inputs.question == Goal.LEAST_COST:
        return _("Least cost, within %s a year") % budget
    if inputs.question == Goal.BEST_CHANCE:
        return _("Best chance, with %s a year") % budget
    if inputs.question == Goal.BEST:
        is_flat = len(set(outcome.budgets)) == 1
        return (_("%s a year") if is_flat else _("%s a year on average")) % budget
    if inputs.confidence_pct:
        return _("Least budget, %s sure") % percent(inputs.confidence_pct / 100)
    return _("Least budget")
