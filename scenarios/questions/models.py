"""A stored scenario is read through the pydantic models of its kind."""

from functools import cached_property
from typing import Generic, TypeVar

from bridgeapp.networks.models import Network
from scenarios.models import Scenario
from scenarios.questions.schema import QuestionInputs, Values
from scenarios.results.schema import Versioned

InputsT = TypeVar("InputsT", bound=QuestionInputs)
OutcomeT = TypeVar("OutcomeT", bound=Versioned)
AssumptionsT = TypeVar("AssumptionsT", bound=Versioned)


class Saved(Generic[InputsT, OutcomeT, AssumptionsT]):
    """Each kind subclasses this and names its three models. A column is read on first use."""

    inputs_model: type[InputsT]
    outcome_model: type[OutcomeT]
    assumptions_model: type[AssumptionsT]

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    @property
    def network(self) -> Network:
        return self.scenario.network

    @property
    def currency(self) -> str:
        return self.scenario.currency

    @cached_property
    def inputs(self) -> InputsT:
        return self.inputs_model.from_stored(self.scenario.inputs)

    def values_to_copy(self) -> Values:
        """Return the values on which the form of a copy opens."""
        return self.inputs.to_values() | {"name": ""}

    @cached_property
    def outcome(self) -> OutcomeT:
        return self.outcome_model.from_stored(self.scenario.outcome)

    @cached_property
    def assumptions(self) -> AssumptionsT:
        return self.assumptions_model.from_stored(self.scenario.assumptions)
