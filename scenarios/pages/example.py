"""The example network has a plan approved a year ago and partly delivered, and three drafts."""

from datetime import date, timedelta

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report
from bridgeapp.jobs.services import submit_assessment
from bridgeapp.networks.models import Network
from inventory.example.histories import LAST_YEAR
from inventory.hazard_codes import Hazard, Level
from scenarios.delivery.schema import Status
from scenarios.delivery.services.course import request_course
from scenarios.delivery.services.plans import firm_projects
from scenarios.delivery.services.statuses import change_status
from scenarios.models import PROGRAMME, Scenario
from scenarios.pages.services import approve
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.inputs import Force, Goal
from scenarios.programmes.services.compute import compute
from scenarios.questions.schema import Values
from scenarios.questions.services import ask
from scenarios.risk.models import Basis
from scenarios.stock.hazards import standing_hazards

BUDGET = 7_000_000
HANDBACK_TARGET = {"state": "class:2E", "at_most": 20, "unit": "area", "force": Force.SOUGHT.value}
USUAL = {
    "basis": Basis.PROJECTS.value,
    "budget": BUDGET,
    "targets": [HANDBACK_TARGET],
    "futures": 500,
}
FATES = (*[Status.DONE] * 3, Status.UNDER_WAY, Status.DONE, Status.DEFERRED, Status.PLANNED)
"""The projects of the plan's first year meet these in turn."""


def example_scenarios(network: Network, report: Report) -> None:
    """Plan projects for the least safety risk, under one handback target on 2E or worse.

    The approved plan is computed at once. The drafts are left to jobs, so that the example opens
    sooner.
    """
    year = max(timezone.localdate().year - 1, int(LAST_YEAR))
    _fill_register(network)
    asked = USUAL | {"name": _("Plan from %s") % year, "first_year": year}
    inputs = ProgrammeForm.checked(network, asked).replace(prepared_in=year - 1)
    plan = compute(network, inputs, None, report)
    approve(plan, None)
    a_year_ago = timezone.now() - timedelta(days=365)
    Scenario.objects.filter(pk=plan.pk).update(created_at=a_year_ago, approved_at=a_year_ago)
    _deliver(SavedProgramme(plan), year)
    submit_assessment(network, None)
    request_course(network, None)
    drafts: dict[str, Values] = {
        _("Today's budget"): {},
        _("Cut by 15 %"): {"budget_change_pct": -15},
        _("Best chance, with today's budget"): {"question": Goal.BEST_CHANCE.value},
    }
    for name, changes in drafts.items():
        ask(
            network,
            None,
            PROGRAMME,
            ProgrammeForm.checked(network, USUAL | changes | {"name": name}),
        )


def _deliver(saved: SavedProgramme, year: int) -> None:
    """Record generated contracts and final costs: a few for the second year, most for the first."""
    random, today = np.random.default_rng(year), timezone.localdate()
    signed, started, ended = (min(date(year, month, 20), today) for month in (3, 5, 11))
    for place, project in enumerate(firm_projects(saved).filter(year__lte=year + 1)):
        contract_sum, final_cost = project.cost * np.cumprod(random.lognormal(0.04, 0.1, 2))
        let = {"contract_sum": round(contract_sum, -2), "contracted_on": signed}
        values: dict[Status, Values] = {
            Status.CONTRACTED: let | {"contracted_on": ended},
            Status.UNDER_WAY: let | {"started_on": started},
            Status.DONE: let | {"started_on": started, "done_on": ended},
            Status.DEFERRED: {"deferred_to": year + 2},
        }
        values[Status.DONE]["final_cost"] = round(final_cost, -2)
        status = FATES[place % len(FATES)]
        if project.year != year:
            status = Status.PLANNED if place % 3 else Status.CONTRACTED
        change_status(project, values.get(status, {}) | {"status": status}, None)


def _fill_register(network: Network) -> None:
    entries = [
        (Hazard.SCOUR, Level.CRITICAL, _("Place riprap, and survey after each flood"), -45),
        (Hazard.SCOUR, Level.UNEVALUATED, _("Study the foundations"), 150),
        (Hazard.EARTHQUAKE, Level.HIGH, _("Design restrainers for the decks"), 400),
    ]
    hazards = standing_hazards(network)
    for hazard, level, mitigation, days in entries:
        entry = network.register.create(
            hazard=hazard,
            mitigation=mitigation,
            responsible=_("Structures department"),
            due_on=timezone.localdate() + timedelta(days=days),
        )
        for assessed in hazards:
            if (assessed.hazard, assessed.level) == (hazard, level):
                entry.members.create(structure_id=assessed.structure)
