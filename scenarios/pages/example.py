"""The example network has three scenarios to compare."""

from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report
from bridgeapp.networks.models import Network
from scenarios.models import PROGRAMME
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.schema.inputs import Force, Goal
from scenarios.programmes.services.compute import compute
from scenarios.questions.schema import Values
from scenarios.questions.services import ask
from scenarios.risk.models import Basis

BUDGET = 7_000_000
HANDBACK_TARGET = {"state": "class:2E", "at_most": 20, "unit": "area", "force": Force.SOUGHT.value}


def example_scenarios(network: Network, report: Report) -> None:
    """Plan projects for the least safety risk, under one handback target on 2E or worse.

    The first is computed at once. The others are left to jobs, so that the example opens sooner.
    """
    usual = {"basis": Basis.PROJECTS.value, "budget": BUDGET, "targets": [HANDBACK_TARGET]}
    usual["futures"] = 500
    compute(
        network, ProgrammeForm.checked(network, usual | {"name": _("Today's budget")}), None, report
    )
    others: dict[str, Values] = {
        _("Cut by 15 %"): {"budget_change_pct": -15},
        _("Best chance, with today's budget"): {"question": Goal.BEST_CHANCE.value},
    }
    for name, changes in others.items():
        ask(
            network,
            None,
            PROGRAMME,
            ProgrammeForm.checked(network, usual | changes | {"name": name}),
        )
