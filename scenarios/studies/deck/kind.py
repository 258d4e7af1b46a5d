"""This is all that the shared pages need to know of a deck study."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Right
from scenarios.questions.kinds import Kind
from scenarios.studies.deck.forms.question import DeckForm
from scenarios.studies.deck.models import SavedDeckStudy
from scenarios.studies.deck.report.document import document, summary
from scenarios.studies.deck.services.compute import compute
from scenarios.studies.deck.services.conversion import programme_inputs

KIND = Kind(
    label=_("Deck economics"),
    purpose=_("Which deck repairs pay, which decks come first, and is an overlay worth laying?"),
    right=Right.EDIT,
    form=DeckForm,
    compute=lambda network, inputs, user, report: compute(
        network, inputs.to_values(), user, report
    ),
    saved=SavedDeckStudy,
    document=lambda saved, reading: document(saved.scenario, reading),
    summary=lambda saved: summary(saved.scenario),
    to_programme=lambda saved: programme_inputs(saved.scenario),
)
