"""This is all that the shared pages need to know of a deck study."""

from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from bridgeapp.jobs.reporting import Report
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from scenarios.models import Scenario
from scenarios.questions.kinds import Kind
from scenarios.studies.deck.forms.question import DeckForm
from scenarios.studies.deck.models import SavedDeckStudy
from scenarios.studies.deck.report.document import document
from scenarios.studies.deck.report.summary import summary
from scenarios.studies.deck.schema import Inputs
from scenarios.studies.deck.services.compute import compute
from scenarios.studies.deck.services.conversion import programme_values


def check_and_compute(
    network: Network, inputs: Inputs, user: User | None, report: Report
) -> Scenario:
    """Check the inputs again first, since the inventory may have changed while they queued."""
    return compute(network, DeckForm.checked(network, inputs.to_values()), user, report)


KIND = Kind(
    label=_("Deck economics"),
    purpose=_("Which deck repairs pay, which decks come first, and is an overlay worth laying?"),
    right=Right.EDIT,
    form=DeckForm,
    compute=check_and_compute,
    saved=SavedDeckStudy,
    document=document,
    summary=summary,
    to_programme=programme_values,
)
