"""These models hold what a budget strategy is asked, what it finds and what it rests on."""

from scenarios.strategies.schema.inputs import Inputs
from scenarios.strategies.schema.outcome import Assumptions, Outcome

__all__ = ["Assumptions", "Inputs", "Outcome"]
