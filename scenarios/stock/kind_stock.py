"""The components of one kind give the engine their ageing law and their gravity."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from inventory.models import ComponentKind
from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import FloatArray
from models_engine.markov import MarkovLaw
from models_engine.risk import Gravity
from models_engine.simulation.internal import Uncertainty
from scenarios.ageing.models import AgeingModel
from scenarios.risk.models import CONTRACT, Stake
from scenarios.risk.rules import Rules
from scenarios.stock.gravity import gravity_of
from scenarios.stock.laws import law_of
from scenarios.stock.laws.markov import fitted_law


@dataclass(frozen=True)
class KindStock:
    """The stock of one kind has a row for each of its components."""

    kind: ComponentKind
    rows: pd.DataFrame
    rules: Rules
    speed: float = 1
    """The components age this many times as fast as modelled, from the first year forecast."""
    treatment_results: tuple[float, ...] = ()
    """Treatments may leave these indicators, besides those that the kind's actions leave."""

    def column(self, name: str) -> NDArray[Any]:
        return self.rows[name].to_numpy()

    def bears_on(self, stake: str) -> bool:
        if stake == CONTRACT:
            return True
        if stake == Stake.SAFETY:
            return self.kind.bears_on_safety
        return self.kind.bears_on_availability

    def gravity(self, stake: str) -> Gravity:
        """Return each component's gravity or, for the contract, its handback target."""
        return gravity_of(self.kind, self.rows, self.rules, stake)

    def law(self, model: AgeingModel, years: range) -> AgeingLaw:
        """Build the ageing law that is set for this kind, over these years."""
        return law_of(self.kind).build(self, model, years)

    def markov_law(self, model: AgeingModel, first_year: int) -> MarkovLaw:
        """Build the law of the kind's fitted chain, for studies that always count in grades."""
        return fitted_law(self, model, first_year)

    def uncertainty(
        self, model: AgeingModel, first_year: int, duration_spread: float
    ) -> Uncertainty:
        """Return what a simulation draws about the parameters of this kind's ageing law."""
        return law_of(self.kind).uncertainty(self, model, first_year, duration_spread)

    def durations(self) -> FloatArray:
        """Return the years from each whole indicator to the next, shaped (component, 3)."""
        return law_of(self.kind).durations(self)
