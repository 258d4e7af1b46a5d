"""The Markov ageing law starts a fitted chain from each component's last known grade."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.markov.paths import forecast
from models_engine.markov.sampling import MarkovStateTable
from models_engine.markov.transitions import transition_matrices
from models_engine.sampling import StateTable


@dataclass(frozen=True)
class MarkovLaw:
    """These components share one generator. `years_since_seen` runs up to the first year."""

    generator: FloatArray
    state_indicators: FloatArray
    last_state: IntArray
    years_since_seen: FloatArray
    rate_factors: FloatArray | None = None
    """These multiply the positive rates, read row by row, and are shaped (move, component)."""

    def __post_init__(self) -> None:
        if np.any(np.diff(self.state_indicators) <= 0):
            raise ValueError("Each state needs a higher indicator than the one before.")
        if np.any(self.years_since_seen < 0):
            raise ValueError("A forecast cannot start before the last inspection.")

    def _after(self, start: IntArray, years: FloatArray) -> FloatArray:
        allowed = self.generator > 0
        factors = np.ones(len(start)) if self.rate_factors is None else self.rate_factors
        return forecast(allowed, self.generator[allowed][:, None] * factors, start, years)

    @cached_property
    def _yearly(self) -> FloatArray:
        """A year's transitions are shaped (from, to), or (from, to, component) if rates differ."""
        if self.rate_factors is None:
            return np.asarray(transition_matrices(self.generator, np.ones(1))[0])
        ones = np.ones_like(self.last_state)
        return np.array(
            [self._after(state * ones, ones.astype(float)) for state in range(len(self.generator))]
        )

    @cached_property
    def _initial(self) -> FloatArray:
        return self._after(self.last_state, self.years_since_seen)

    def initial_shares(self) -> FloatArray:
        return self._initial

    def indicators(self, step: int) -> FloatArray:
        shape = (len(self.state_indicators), len(self.last_state))
        return np.broadcast_to(self.state_indicators[:, None], shape)

    def age(self, shares: FloatArray) -> FloatArray:
        if self.rate_factors is None:
            return self._yearly.T @ shares
        return np.asarray(np.einsum("ijn,in->jn", self._yearly, shares))

    def expect(self, values: FloatArray) -> FloatArray:
        if self.rate_factors is None:
            return self._yearly @ values
        return np.asarray(np.einsum("ijn,jn->in", self._yearly, values))

    def state_after_works(self, step: int, indicator: float) -> int:
        return int(np.abs(self.state_indicators - indicator).argmin())

    def years_since_works(self, step: int) -> FloatArray:
        return np.full(len(self.generator), np.inf)

    def take(self, columns: IntArray) -> "MarkovLaw":
        return replace(
            self,
            last_state=self.last_state[columns],
            years_since_seen=self.years_since_seen[columns],
            rate_factors=None if self.rate_factors is None else self.rate_factors[:, columns],
        )

    def state_table(self, thresholds: FloatArray) -> StateTable:
        """Return the chain's states, which no threshold can split, for a simulation to sample."""
        return MarkovStateTable(self)
