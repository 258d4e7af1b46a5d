"""A stored result of a budget strategy is read through its schema."""

from scenarios.questions.models import Saved
from scenarios.strategies.schema import Assumptions, Inputs, Outcome
from scenarios.strategies.schema.choices import StrategyQuestion


class SavedStrategy(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions

    @property
    def dual_years(self) -> int:
        """Return the years over which a dual is spread: a flat budget is found for a period."""
        return self.inputs.step_years if self.inputs.question == StrategyQuestion.FLAT else 1
