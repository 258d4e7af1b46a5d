"""A stored result of a budget strategy is read through its schema."""

from scenarios.questions.models import Saved
from scenarios.strategies.schema import Assumptions, Inputs, Outcome


class SavedStrategy(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions
