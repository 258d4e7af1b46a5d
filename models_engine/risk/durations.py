"""The duration law: the indicator rises through 2, 3 and 4 after set numbers of years."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray


def indicator_at_age(durations_years: FloatArray, age_years: FloatArray) -> FloatArray:
    """Linear in time between whole values. The columns of `durations_years` are t12, t23, t34."""
    starts = durations_years.cumsum(axis=-1) - durations_years
    passed = np.clip((age_years[..., None] - starts) / durations_years, 0, 1)
    return np.asarray(1 + passed.sum(axis=-1))


def age_at_indicator(durations_years: FloatArray, indicator: FloatArray) -> FloatArray:
    """The age at which the law first reaches `indicator`."""
    passed = np.clip(indicator[..., None] - [1, 2, 3], 0, 1)
    return np.asarray((passed * durations_years).sum(axis=-1))


@dataclass(frozen=True)
class DurationLaw:
    """Components of known age in the first year, each with its own t12, t23 and t34.

    State 0 is "no works yet"; there is one more for each of `steps` years in which works may come,
    and each indicator of `results` that they may leave.
    """

    durations_years: FloatArray
    age_years: FloatArray
    steps: int
    results: tuple[float, ...] = (1,)

    def __post_init__(self) -> None:
        if not np.all(self.durations_years > 0):
            raise ValueError("Durations must be positive.")

    def initial_shares(self) -> FloatArray:
        shares = np.zeros((1 + self.steps * len(self.results), len(self.age_years)))
        shares[0] = 1
        return shares

    def indicators(self, step: int) -> FloatArray:
        since_works = np.maximum(step - np.arange(self.steps), 0)[:, None]
        ages = [(self.age_years + step)[None]]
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
        return 1 + self.results.index(indicator) * self.steps + step
