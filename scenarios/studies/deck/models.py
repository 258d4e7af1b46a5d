"""A stored result of a deck study is read through its schema."""

from scenarios.questions.models import Saved
from scenarios.studies.deck.schema import Assumptions, Inputs, Outcome


class SavedDeckStudy(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions
