"""The example network's four scenarios, to compare."""

from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report
from bridgeapp.networks.models import Network
from scenarios.programmes import services, targets
from scenarios.programmes.forms import ProgrammeForm
from scenarios.programmes.requests import Question
from scenarios.questions import Inputs
from scenarios.risk.models import Basis
from scenarios.services import ask

BUDGET = 7_000_000


def example_scenarios(network: Network, report: Report) -> None:
    """All aim at no more than 5 % of the deck area in 2E or worse at handback.

    The search for the least budget takes longer than all the rest, so it is left to a job.
    """
    target = {"at_most": 5, "unit": "area", "state": "iqoa:2", "force": targets.MEASURED}
    usual = {"budget": BUDGET, "basis": Basis.OVERALL.value, "targets": [target]}
    usual |= {"years_after": 5, "futures": 1000}
    cases: dict[str, Inputs] = {
        _("Today's budget"): {},
        _("Cut by 15 %"): {"budget": 0.85 * BUDGET},
        _("Costs up by 20 %"): {"cost_change_pct": 20},
    }
    for name, changes in cases.items():
        inputs = ProgrammeForm.checked(network, usual | changes | {"name": name})
        services.compute(network, inputs, None, report)
    search = {"question": Question.LEAST_BUDGET.value, "confidence_pct": 90}
    search |= {"name": _("Least budget, nine times in ten")}
    ask(network, None, "programme", ProgrammeForm.checked(network, usual | search))
