"""The ageing law is all that risk and programmes need to know of how components age."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from models_engine.arrays import FloatArray, IntArray


class AgeingLaw(Protocol):
    """A law moves a group of components between a finite number of states, a year at a step.

    Arrays have one row a state and one column a component. Step 0 is the first year.
    To be simulated too, a law also implements `sampling.SampledLaw`.
    """

    def initial_shares(self) -> FloatArray:
        """Return the probability of each state in the first year, before any works."""

    def indicators(self, step: int) -> FloatArray:
        """Return the indicator, 1 to 4, of each state in the year `step`."""

    def age(self, shares: FloatArray) -> FloatArray:
        """Return the probability of each state a year later."""

    def expect(self, values: FloatArray) -> FloatArray:
        """Return, for each state, the mean of `values` over the states reached a year later."""

    def state_after_works(self, step: int, indicator: float) -> int:
        """Return the state in which works in the year `step` leave a component at `indicator`."""

    def years_since_works(self, step: int) -> FloatArray:
        """Return the years since works that each state implies, shaped (state).

        They are infinite where the state does not tell, and 0 or less if it is not yet reachable.
        """

    def take(self, columns: IntArray) -> "AgeingLaw":
        """Return the law of these components alone."""


def shares_without_works(law: AgeingLaw, steps: int) -> Iterator[FloatArray]:
    """Yield the probability of each state, year after year, if nothing is done."""
    shares = law.initial_shares()
    for _ in range(steps):
        yield shares
        shares = law.age(shares)


def indicator_quantile(shares: FloatArray, indicators: FloatArray, level: float) -> FloatArray:
    """Return the least indicator that each component stays within with probability `level`."""
    order = np.argsort(indicators, axis=0, kind="stable")
    reached = np.take_along_axis(shares, order, axis=0).cumsum(axis=0) >= level - 1e-12
    columns = np.arange(shares.shape[1])
    return indicators[order[reached.argmax(axis=0), columns], columns]
