"""A stored result of an inspection study is read through its schema."""

from scenarios.questions.models import Saved
from scenarios.studies.inspection.schema import Assumptions, Inputs, Outcome


class SavedInspectionStudy(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions
