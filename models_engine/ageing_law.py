"""The ageing law: all that risk and programmes need to know of how components age."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from models_engine.arrays import FloatArray, IntArray


class AgeingLaw(Protocol):
    """How a group of components moves between a finite number of states, a year at a step.

    Arrays have one row a state and one column a component. Step 0 is the first year.
    """

    def initial_shares(self) -> FloatArray:
        """Probability of each state in the first year, before any works."""

    def indicators(self, step: int) -> FloatArray:
        """Indicator, 1 to 4, of each state in the year `step`."""

    def age(self, shares: FloatArray) -> FloatArray:
        """Probability of each state a year later."""

    def expect(self, values: FloatArray) -> FloatArray:
        """From each state, the mean of `values` over the states reached a year later."""

    def state_after_works(self, step: int, indicator: float) -> int:
        """The state of a component that works in the year `step` leave at `indicator`."""

    def years_since_works(self, step: int) -> FloatArray:
        """By state alone: infinite where it does not tell, and 0 or less if not yet reachable."""

    def take(self, columns: IntArray) -> "AgeingLaw":
        """The law of these components alone."""


def shares_without_works(law: AgeingLaw, steps: int) -> Iterator[FloatArray]:
    """Probability of each state, year after year, if nothing is done."""
    shares = law.initial_shares()
    for _ in range(steps):
        yield shares
        shares = law.age(shares)


def indicator_quantile(shares: FloatArray, indicators: FloatArray, level: float) -> FloatArray:
    """For each component, the least indicator that it stays within with probability `level`."""
    order = np.argsort(indicators, axis=0, kind="stable")
    reached = np.take_along_axis(shares, order, axis=0).cumsum(axis=0) >= level - 1e-12
    columns = np.arange(shares.shape[1])
    return indicators[order[reached.argmax(axis=0), columns], columns]
