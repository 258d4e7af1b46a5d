"""A law that remembers recent works, for a minimum interval between them."""

from dataclasses import dataclass, replace

import numpy as np

from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class MinimumIntervalLaw:
    """The states of `law`, then a copy of them for each of the `gap_years` from works onwards."""

    law: AgeingLaw
    gap_years: int

    def layers(self, values: FloatArray) -> FloatArray:
        return values.reshape(self.gap_years + 1, -1, values.shape[-1])

    def initial_shares(self) -> FloatArray:
        shares = self.law.initial_shares()
        return np.vstack([shares, np.zeros((self.gap_years * len(shares), shares.shape[1]))])

    def indicators(self, step: int) -> FloatArray:
        return np.tile(self.law.indicators(step), (self.gap_years + 1, 1))

    def age(self, shares: FloatArray) -> FloatArray:
        free, *barred, released = self.layers(shares)
        aged = [self.law.age(layer) for layer in (free + released, *barred)]
        return np.vstack([aged[0], np.zeros_like(free), *aged[1:]])

    def expect(self, values: FloatArray) -> FloatArray:
        free, _, *barred = self.layers(values)
        expected = [self.law.expect(layer) for layer in (free, *barred)]
        return np.vstack([*expected, expected[0]])

    def state_after_works(self, step: int, indicator: float) -> int:
        return len(self.law.indicators(step)) + self.law.state_after_works(step, indicator)

    def years_since_works(self, step: int) -> FloatArray:
        years = np.append(np.inf, np.arange(self.gap_years))
        return np.repeat(years, len(self.law.indicators(step)))

    def take(self, columns: IntArray) -> "MinimumIntervalLaw":
        return replace(self, law=self.law.take(columns))


def with_minimum_interval(law: AgeingLaw, gap_years: int, steps: int) -> AgeingLaw:
    """Return a law whose states tell when the works were; `law` itself if that is enough."""
    if gap_years == 1 or np.isfinite(law.years_since_works(steps)).any():
        return law
    return MinimumIntervalLaw(law, min(gap_years, steps))


def own_shares(law: AgeingLaw, shares: FloatArray) -> FloatArray:
    """Sum shares back into the states of the law that `with_minimum_interval` was given."""
    return law.layers(shares).sum(axis=0) if isinstance(law, MinimumIntervalLaw) else shares
