"""The example network's four scenarios, to compare."""

from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report
from bridgeapp.networks.models import Network
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.schema.inputs import (
    Force,
    Goal,
)
from scenarios.programmes.services.compute import compute
from scenarios.questions.schema import Values
from scenarios.questions.services import ask
from scenarios.risk.models import Basis

BUDGET = 7_000_000


def example_scenarios(network: Network, report: Report) -> None:
    """All aim at no more than 5 % of the deck area in 2E or worse at handback.

    The search for the least budget takes longer than all the rest, so it is left to a job.
    """
    target = {"at_most": 5, "unit": "area", "state": "iqoa:2", "force": Force.MEASURED.value}
    usual = {"budget": BUDGET, "basis": Basis.OVERALL.value, "targets": [target]}
    usual |= {"years_after": 5, "futures": 1000}
    cases: dict[str, Values] = {
        _("Today's budget"): {},
        _("Cut by 15 %"): {"budget": 0.85 * BUDGET},
        _("Costs up by 20 %"): {"cost_change_pct": 20},
    }
    for name, changes in cases.items():
        inputs = ProgrammeForm.checked(network, usual | changes | {"name": name})
        compute(network, inputs, None, report)
    search = {"question": Goal.LEAST_BUDGET.value, "confidence_pct": 90}
    search |= {"name": _("Least budget, nine times in ten")}
    ask(network, None, "programme", ProgrammeForm.checked(network, usual | search))
