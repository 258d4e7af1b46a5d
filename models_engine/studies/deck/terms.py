"""Terms say what a deck yields and costs in each class of condition, and what a repair gains."""

from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class Terms:
    """The terms' arrays run from the best class, 0, to the worst. Money is for a m² of deck."""

    benefit_shares: FloatArray
    upkeep: FloatArray
    repair_costs: FloatArray
    """The cost is NaN for a class that has no repair."""
    repair_results: IntArray
    rebuild_cost: float
    rate: float

    def __post_init__(self) -> None:
        if not self.rate > 0:
            raise ValueError("The discount rate must be above zero.")
        repairs, results = self.repairs, self.repair_results[self.repairs]
        if np.any(self.repair_costs[repairs] <= 0) or not self.rebuild_cost > 0:
            raise ValueError("Works must cost more than nothing.")
        if np.any((results < 0) | (results >= repairs)):
            raise ValueError("A repair must lead to a better class.")

    @property
    def repairs(self) -> IntArray:
        """Return the classes that have a repair."""
        return np.flatnonzero(~np.isnan(self.repair_costs))

    @property
    def discount(self) -> float:
        return 1 / (1 + self.rate)

    def at_rate(self, rate: float) -> "Terms":
        return replace(self, rate=rate)

    def with_costs_times(self, factor: float) -> "Terms":
        return replace(
            self,
            upkeep=self.upkeep * factor,
            repair_costs=self.repair_costs * factor,
            rebuild_cost=self.rebuild_cost * factor,
        )


NEW_YORK = Terms(
    benefit_shares=np.array([1, 1, 1, 1, 0.75, 0.5, 0.5]),
    upkeep=np.array([0, 0, 0, 3, 8.5, 37.5, 204]),
    repair_costs=np.array([np.nan, np.nan, 58, 25, 50, 50, np.nan]),
    repair_results=np.arange(7) - 1,
    rebuild_cost=1130,
    rate=0.05,
)
"""The paper's terms are for the ratings 7 to 1, in dollars of about 1990."""


@dataclass(frozen=True)
class Gains:
    """Gains are the present values of each class's repair alone; NaN where there is no repair."""

    user_benefit: FloatArray
    upkeep_saved: FloatArray
    cost: FloatArray

    @classmethod
    def between(
        cls, terms: Terms, service: FloatArray, upkeep: FloatArray, benefit: float | FloatArray
    ) -> "Gains":
        """Derive the gains from the discounted service and upkeep left, shaped (..., class)."""
        has_repair = ~np.isnan(terms.repair_costs)
        after = np.where(has_repair, terms.repair_results, 0)
        mask = np.where(has_repair, 1, np.nan)
        return cls(
            mask * benefit * (service[..., after] - service),
            mask * (upkeep - upkeep[..., after]),
            terms.repair_costs,
        )

    @property
    def net(self) -> FloatArray:
        return self.user_benefit + self.upkeep_saved - self.cost

    @property
    def returns(self) -> FloatArray:
        """Return the net gain for each unit of money spent."""
        return self.net / self.cost
