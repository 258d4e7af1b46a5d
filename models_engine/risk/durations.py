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

    State 0 is "no works yet", and state k + 1 "last renewed in the year k", for `steps` years.
    """

    durations_years: FloatArray
    age_years: FloatArray
    steps: int

    def __post_init__(self) -> None:
        if not np.all(self.durations_years > 0):
            raise ValueError("Durations must be positive.")

    def initial_shares(self) -> FloatArray:
        shares = np.zeros((self.steps + 1, len(self.age_years)))
        shares[0] = 1
        return shares

    def indicators(self, step: int) -> FloatArray:
        ages = np.empty((self.steps + 1, len(self.age_years)))
        ages[0] = self.age_years + step
        ages[1:] = (step - np.arange(self.steps))[:, None]
        return indicator_at_age(self.durations_years, ages)

    def age(self, shares: FloatArray) -> FloatArray:
        return shares

    def expect(self, values: FloatArray) -> FloatArray:
        return values

    def state_after_works(self, step: int, indicator: float) -> int:
        if indicator != 1:
            raise ValueError("Under the duration law, works return the indicator to 1.")
        if step >= self.steps:
            raise ValueError(f"This law was set up for {self.steps} years only.")
        return step + 1
