"""The kinds of saved question. One set of pages lists, copies, compares and exports them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Panel, Reading
from scenarios.digests import Digest
from scenarios.models import PROGRAMME, STRATEGY, Scenario, route_of
from scenarios.programmes import comparison as programme_comparison
from scenarios.programmes import document as programme_document
from scenarios.programmes import services as programme_services
from scenarios.programmes.forms import ProgrammeForm
from scenarios.questions import Inputs, QuestionForm
from scenarios.strategies import document as strategy_document
from scenarios.strategies import services as strategy_services
from scenarios.strategies.forms import StrategyForm
from scenarios.strategies.handing import programme_inputs
from scenarios.studies.deck import document as deck_document
from scenarios.studies.deck import handing as deck_handing
from scenarios.studies.deck import services as deck_services
from scenarios.studies.deck.forms import DeckForm
from scenarios.studies.inspection import document as inspection_document
from scenarios.studies.inspection import services as inspection_services
from scenarios.studies.inspection.forms import InspectionForm
from scenarios.studies.ship import document as ship_document
from scenarios.studies.ship import services as ship_services
from scenarios.studies.ship.forms import ShipForm


@dataclass(frozen=True)
class Kind:
    label: Any
    purpose: Any
    """The question that it answers."""
    right: Right
    form: type[QuestionForm]
    compute: Callable[..., Scenario]
    """From the network, the form's inputs, the user and a `Report`, to the stored result."""
    document: Callable[[Scenario, Reading], Document]
    digest: Callable[[Scenario], Digest]
    compared: Callable[[Sequence[Scenario]], list[Panel]] | None = None
    """What a comparison of several of this kind shows, besides their digests."""
    handed: Callable[[Scenario], Inputs] | None = None
    """The inputs that it gives to a works programme, whose form opens on them with `?from=`."""


KINDS = {
    PROGRAMME: Kind(
        _("Works programme"),
        _("Which works, in which year, and how surely does a budget meet the targets?"),
        Right.COMPUTE,
        ProgrammeForm,
        programme_services.compute,
        programme_document.document,
        programme_comparison.digest,
        programme_comparison.moved_works,
    ),
    STRATEGY: Kind(
        _("Budget strategy"),
        _("Over decades: what share of each grade to repair, when, and at what cost?"),
        Right.COMPUTE,
        StrategyForm,
        strategy_services.compute,
        strategy_document.document,
        strategy_document.digest,
        handed=programme_inputs,
    ),
    "inspection": Kind(
        _("Inspection policy"),
        _("How often to inspect, with which technique, and when to repair?"),
        Right.EDIT,
        InspectionForm,
        inspection_services.compute,
        inspection_document.document,
        inspection_document.digest,
    ),
    "deck": Kind(
        _("Deck economics"),
        _("Which deck repairs pay, which decks come first, and is an overlay worth laying?"),
        Right.EDIT,
        DeckForm,
        deck_services.compute,
        deck_document.document,
        deck_document.digest,
        handed=deck_handing.programme_inputs,
    ),
    "ship": Kind(
        _("Ship collision"),
        _("Which piers to protect from vessels, with what, and does it pay?"),
        Right.EDIT,
        ShipForm,
        ship_services.compute,
        ship_document.document,
        ship_document.digest,
    ),
}


def kinds_under(route: str) -> dict[str, Kind]:
    """Those that are scenarios, or those that are studies."""
    return {code: kind for code, kind in KINDS.items() if route_of(code) == route}
