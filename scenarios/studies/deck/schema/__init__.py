"""These models hold what a deck study is asked, what it finds and what it rests on."""

from scenarios.studies.deck.schema.assumptions import Assumptions
from scenarios.studies.deck.schema.inputs import Inputs
from scenarios.studies.deck.schema.outcome import Outcome

__all__ = ["Assumptions", "Inputs", "Outcome"]
