"""The Markov ageing law: a fitted chain, started from each component's last known grade."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.markov.transitions import transition_matrices


@dataclass(frozen=True)
class MarkovLaw:
    """Components that share a generator. `years_since_seen` runs up to the first year."""

    generator: FloatArray
    state_indicators: FloatArray
    last_state: IntArray
    years_since_seen: FloatArray

    def __post_init__(self) -> None:
        if np.any(np.diff(self.state_indicators) <= 0):
            raise ValueError("Each state needs a higher indicator than the one before.")
        if np.any(self.years_since_seen < 0):
            raise ValueError("A forecast cannot start before the last inspection.")

    @cached_property
    def _yearly(self) -> FloatArray:
        return np.asarray(transition_matrices(self.generator, np.ones(1))[0])

    def initial_shares(self) -> FloatArray:
        matrices = transition_matrices(self.generator, self.years_since_seen)
        return np.ascontiguousarray(matrices[np.arange(len(matrices)), self.last_state].T)

    def indicators(self, step: int) -> FloatArray:
        shape = (len(self.state_indicators), len(self.last_state))
        return np.broadcast_to(self.state_indicators[:, None], shape)

    def age(self, shares: FloatArray) -> FloatArray:
        return self._yearly.T @ shares

    def expect(self, values: FloatArray) -> FloatArray:
        return self._yearly @ values

    def state_after_works(self, step: int, indicator: float) -> int:
        return int(np.abs(self.state_indicators - indicator).argmin())
