"""This is all that the shared pages need to know of a budget strategy."""

from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from bridgeapp.jobs.reporting import Report
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from scenarios.models import Scenario
from scenarios.questions.kinds import Kind
from scenarios.strategies.forms.question import StrategyForm
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.report.document import document
from scenarios.strategies.report.summary import summary
from scenarios.strategies.schema import Inputs
from scenarios.strategies.services.compute import compute
from scenarios.strategies.services.conversion import programme_values


def check_and_compute(
    network: Network, inputs: Inputs, user: User | None, report: Report
) -> Scenario:
    """Check the inputs again first, since the inventory may have changed while they queued."""
    return compute(network, StrategyForm.checked(network, inputs.to_values()), user, report)


KIND = Kind(
    label=_("Budget strategy"),
    purpose=_("Over decades: what share of each grade to repair, when, and at what cost?"),
    right=Right.COMPUTE,
    form=StrategyForm,
    compute=check_and_compute,
    saved=SavedStrategy,
    document=document,
    summary=summary,
    to_programme=programme_values,
)
