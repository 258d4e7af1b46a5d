"""An inspection policy is costed over endless cycles, and the cheapest allowed is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Protocol

import numpy as np

from models_engine.arrays import FloatArray

NEVER = 10**9
"""A component inspected at this interval is left to fail."""

TALLIES = YEARS, INSPECTIONS, PREMATURE, JUSTIFIED, FAILURES, REPAIR_SPEND = range(6)
"""The solvers add up these quantities over one cycle, in this order."""


class Technique(Protocol):
    @property
    def price(self) -> float: ...

    def order_probability(self, states: FloatArray, threshold: float) -> FloatArray:
        """Return the chance that an inspection orders a repair, shaped like the true states."""

    def read(self, states: FloatArray, draws: FloatArray) -> FloatArray:
        """Return each state's reading, or NaN if unseen, from uniform draws shaped (2, state)."""


@dataclass(frozen=True)
class Policy:
    """Inspect at this interval, and repair when the reading reaches the threshold."""

    technique: Technique
    interval_years: int
    threshold: float

    def __post_init__(self) -> None:
        if self.interval_years < 1:
            raise ValueError("The interval is at least one year.")


@dataclass(frozen=True)
class Performance:
    """A policy has these costs and events a year. A discounted cost is given as its annuity."""

    inspection_cost: float
    repair_cost: float
    failure_cost: float
    cycle_years: float
    premature_repairs: float
    justified_repairs: float
    failures: float

    @property
    def cost(self) -> float:
        return self.inspection_cost + self.repair_cost + self.failure_cost

    @classmethod
    def of_cycle(
        cls, plain: FloatArray, discounted: FloatArray, price: float, failure_cost: float
    ) -> "Performance":
        """Turn a cycle's expected tallies, plain and discounted, into yearly figures."""
        yearly, annuity = (plain / plain[YEARS]).tolist(), (discounted / discounted[YEARS]).tolist()
        return cls(
            inspection_cost=price * annuity[INSPECTIONS],
            repair_cost=annuity[REPAIR_SPEND],
            failure_cost=failure_cost * annuity[FAILURES],
            cycle_years=float(plain[YEARS]),
            premature_repairs=yearly[PREMATURE],
            justified_repairs=yearly[JUSTIFIED],
            failures=yearly[FAILURES],
        )


@dataclass(frozen=True)
class Limits:
    """A policy may not exceed this interval, nor this rate of failure."""

    longest_months: float = inf
    most_failures: float = inf
    """This rate is in failures a year."""

    def allows_interval(self, policy: Policy) -> bool:
        return 12 * policy.interval_years <= self.longest_months

    def allows(self, policy: Policy, performance: Performance) -> bool:
        return self.allows_interval(policy) and performance.failures <= self.most_failures


def cheapest(
    policies: Sequence[Policy], performances: Sequence[Performance], limits: Limits | None = None
) -> int | None:
    """Return the place of the cheapest policy that the limits allow, or None if they allow none."""
    costs = [
        performance.cost if limits is None or limits.allows(policy, performance) else inf
        for policy, performance in zip(policies, performances, strict=True)
    ]
    return int(np.argmin(costs)) if np.isfinite(costs).any() else None
