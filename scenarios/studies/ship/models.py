"""A stored result of a ship collision study is read through its schema."""

from scenarios.questions.models import Saved
from scenarios.studies.ship.schema import Assumptions, Inputs, Outcome


class SavedShipStudy(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions
