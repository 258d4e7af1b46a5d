"""Under the duration law, the indicator rises through 2, 3 and 4 after set numbers of years."""

from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.risk.ages import age_at_indicator, indicator_at_age
from models_engine.risk.sampling import DurationStateTable
from models_engine.sampling import StateTable


@dataclass(frozen=True)
class DurationLaw:
    """Each component has a known age in the first year, and its own t12, t23 and t34.

    State 0 is "no works yet"; there is one more for each of `steps` years in which works may come,
    and each indicator of `results` that they may leave. Given several rows of ages, the law has
    a state with no works for each, and starts in the first.
    """

    durations_years: FloatArray
    age_years: FloatArray
    steps: int
    results: tuple[float, ...] = (1,)

    def __post_init__(self) -> None:
        if not np.all(self.durations_years > 0):
            raise ValueError("Durations must be positive.")

    @property
    def _ages(self) -> FloatArray:
        return np.atleast_2d(self.age_years)

    def initial_shares(self) -> FloatArray:
        shares = np.zeros((len(self.years_since_works(0)), len(self.durations_years)))
        shares[0] = 1
        return shares

    def indicators(self, step: int) -> FloatArray:
        since_works = np.maximum(step - np.arange(self.steps), 0)[:, None]
        ages = [self._ages + step]
        for result in self.results:
            ages.append(age_at_indicator(self.durations_years, np.array([result])) + since_works)
        return indicator_at_age(self.durations_years, np.vstack(ages))

    def age(self, shares: FloatArray) -> FloatArray:
        return shares

    def expect(self, values: FloatArray) -> FloatArray:
        return values

    def state_after_works(self, step: int, indicator: float) -> int:
        if indicator not in self.results or step >= self.steps:
            raise ValueError(f"This law covers {self.steps} years and the results {self.results}.")
        return len(self._ages) + self.results.index(indicator) * self.steps + step

    def years_since_works(self, step: int) -> FloatArray:
        since_works = np.tile(step - np.arange(self.steps), len(self.results))
        return np.append(np.full(len(self._ages), np.inf), since_works)

    def take(self, columns: IntArray) -> "DurationLaw":
        durations, ages = self.durations_years[columns], self.age_years[..., columns]
        return replace(self, durations_years=durations, age_years=ages)

    def state_table(self, thresholds: FloatArray) -> StateTable:
        """Return the ranges of indicators between the thresholds, for a simulation to sample."""
        return DurationStateTable(self, thresholds)
