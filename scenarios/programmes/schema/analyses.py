"""An analysis stores one trial for each budget or assumption under which it planned again."""

from typing import Any, Self

from scenarios.programmes.schema.outcome import Chance, Method
from scenarios.results.schema import Record, Versioned


class AssumptionChange(Record):
    """A trial changes one of these inputs at most."""

    cost_change_pct: float | None = None
    ageing_change_pct: float | None = None
    discount_pct: float | None = None


class TrialFigures(Record):
    exposure: float
    high_risks: float
    backlog: float
    present_cost: float
    chance: Chance | None = None
    target: float | None = None
    """In a programme of projects, this is the worst year of the first target, in its unit."""


class Trial(Record):
    factor: float
    """The scenario's budgets are multiplied by this."""
    changes: AssumptionChange
    step: float = 0
    """This is the change in per cent, or the new discount rate."""
    budget: float
    is_reachable: bool
    ranking: TrialFigures | None = None
    optimised: TrialFigures | None = None
    """Neither method has figures where the works ordered cannot be paid."""

    @property
    def methods(self) -> dict[Method, TrialFigures]:
        found = {Method.RANKING: self.ranking, Method.OPTIMISED: self.optimised}
        return {method: figures for method, figures in found.items() if figures}


class Trials(Versioned):
    trials: list[Trial]

    @classmethod
    def from_stored(cls, stored: Any) -> Self:
        """Read an analysis, which the first release stored as the bare list of its trials."""
        return super().from_stored({"trials": stored} if isinstance(stored, list) else stored)
