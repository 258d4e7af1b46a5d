"""A stored result of a deck study is read through its schema."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import currency_symbol
from scenarios.questions.forms import CURRENCY
from scenarios.questions.models import Saved
from scenarios.studies.deck.schema import Assumptions, Inputs, Outcome
from scenarios.studies.deck.schema.assumptions import DeckEvidence
from scenarios.studies.deck.schema.inputs import InventoryDecks
from scenarios.studies.deck.schema.outcome import FirstYearFunding, StockForecast


@dataclass(frozen=True)
class StockStudy:
    """A study of the network's decks always has these parts of the three stored columns."""

    source: InventoryDecks
    funding: FirstYearFunding
    forecast: StockForecast
    evidence: DeckEvidence


class SavedDeckStudy(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions

    @cached_property
    def stock(self) -> StockStudy | None:
        """Return the parts about the network's decks, or None if the decks were typed."""
        source, outcome, evidence = self.inputs.source, self.outcome, self.assumptions.evidence
        if isinstance(source, InventoryDecks) and outcome.funding and outcome.forecast and evidence:
            return StockStudy(source, outcome.funding, outcome.forecast, evidence)
        return None

    @property
    def state_labels(self) -> list[str]:
        return [*self.outcome.labels, _("Closed")]

    def in_currency(self, label: str) -> str:
        return label.replace(CURRENCY, currency_symbol(self.currency))
