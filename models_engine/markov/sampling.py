"""A Markov law samples its paths by drawing the years between one move and the next."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from models_engine import draws
from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.draws import Keys, Purpose
from models_engine.markov.chain import RATE_LIMITS
from models_engine.markov.paths import forecast
from models_engine.sampling import BATCH, Belief, Renewals, SamplePaths, Sampler
from models_engine.uncertainty import UNSUITED, UncertainRates, Uncertainty

if TYPE_CHECKING:
    from models_engine.markov.law import MarkovLaw


@dataclass(frozen=True)
class MarkovStateTable:
    """The levels of a Markov law are its own states."""

    law: MarkovLaw

    @property
    def indicators(self) -> FloatArray:
        return self.law.indicators(0)

    def level_of(self, indicator: FloatArray, columns: IntArray) -> IntArray:
        return np.asarray(np.abs(self.indicators[:, columns] - indicator).argmin(axis=0))

    def restarts(self, planned_shares: Iterable[FloatArray]) -> None:
        return None

    def sampler(self, uncertainty: Uncertainty | None) -> MarkovSampler:
        if not isinstance(uncertainty, UncertainRates | None):
            raise ValueError(UNSUITED)
        return MarkovSampler.of(self.law, uncertainty)


@dataclass(frozen=True)
class MarkovSampler:
    """Every state is given the same number of exits, of which the spare ones have no rate."""

    last_state: ByteArray
    years_since_seen: FloatArray
    log_rates: FloatArray
    log_rate_root: FloatArray
    key: int
    exit_move: IntArray
    exit_state: ByteArray
    """The move of each exit and the state that it reaches are shaped (exit, state)."""
    slowness: NDArray[np.float32]
    """These divide the rates, by (generation, component, move). The spare exits have one more
    move, and the second generation, if any, is that of rebuilt components."""
    drift: float = 0

    @classmethod
    def of(cls, law: MarkovLaw, uncertainty: UncertainRates | None) -> MarkovSampler:
        allowed = law.generator > 0
        source, target = np.nonzero(allowed)
        shape = max(allowed.sum(axis=1).max(), 1), len(allowed)
        exit_move, exit_state = np.full(shape, len(source)), np.zeros(shape, dtype=np.int8)
        place = allowed.cumsum(axis=1)[allowed] - 1
        exit_move[place, source], exit_state[place, source] = np.arange(len(source)), target
        uncertainty = uncertainty or UncertainRates(np.zeros((len(source), len(source))))
        variances, axes = np.linalg.eigh(uncertainty.log_rate_covariance)
        factors = np.ones((len(law.last_state), len(source) + 1))
        factors[:, :-1] = 1 if law.rate_factors is None else law.rate_factors.T
        return cls(
            last_state=law.last_state.astype(np.int8),
            years_since_seen=law.years_since_seen,
            log_rates=np.log(law.generator[allowed]),
            log_rate_root=axes * np.sqrt(variances.clip(0)) @ axes.T,
            key=uncertainty.key,
            exit_move=exit_move,
            exit_state=exit_state,
            slowness=(1 / factors[None]).astype(np.float32),
            drift=uncertainty.drift,
        )

    def drawn_log_rates(self, seed: int, futures: range) -> FloatArray:
        """Return the log rates, with the fit's errors and the drift, shaped (move, future)."""
        shared = draws.future_keys(seed, futures, Purpose.RATES) + draws.keys_of(self.key)
        normals = draws.normal(draws.bits(shared, np.arange(len(self.log_rates))[:, None]))
        logs = self.log_rates[:, None] + self.log_rate_root @ normals
        ceiling = np.maximum(self.log_rates, np.log(RATE_LIMITS[1]))[:, None]
        return np.asarray(logs.clip(-50, ceiling) + np.log(draws.pace(seed, futures, self.drift)))

    def paths(self, keys: Keys, seed: int, futures: range) -> SamplePaths:
        from models_engine.markov.sample_paths import MarkovPaths

        return MarkovPaths(self, keys, seed, futures)

    def belief(self) -> Belief:
        return _LastSeen(np.repeat(self.last_state[:, None], BATCH, axis=1))

    def rebuilt_as(self, other: Sampler) -> MarkovSampler:
        if not (
            isinstance(other, MarkovSampler) and np.array_equal(other.exit_move, self.exit_move)
        ):
            raise ValueError("A rebuilt part must follow a chain with the same moves.")
        ratios = np.append(np.exp(self.log_rates - other.log_rates), 1).astype(np.float32)
        slowness = other.slowness[0] * ratios
        if np.array_equal(slowness, self.slowness[0]):
            return self
        return replace(self, slowness=np.array([self.slowness[0], slowness]))

    def ahead(self, years: int) -> FloatArray:
        return np.linalg.matrix_power(self._yearly, years)

    @cached_property
    def _yearly(self) -> FloatArray:
        states, count = self.exit_move.shape[1], len(self.last_state)
        is_real = self.exit_move < len(self.log_rates)
        allowed = np.zeros((states, states), dtype=bool)
        allowed[np.nonzero(is_real)[1], self.exit_state[is_real]] = True
        rates = np.exp(self.log_rates)[:, None] / self.slowness[0, :, :-1].T
        starts = np.repeat(np.arange(states)[:, None], count, axis=1)
        rows = [forecast(allowed, rates, start, np.ones(count)) for start in starts]
        return np.ascontiguousarray(np.transpose(rows, (2, 0, 1)))


@dataclass(frozen=True)
class _LastSeen:
    """The owner takes each component to be as the last inspection or works left it."""

    level: ByteArray

    def inspect(self, level: ByteArray, is_rated: BoolArray, step: int) -> None:
        rated = np.flatnonzero(is_rated)
        self.level[rated] = level.take(rated, axis=0)

    def renew(self, works: Renewals, step: int) -> None:
        self.level[works.component, works.future] = works.level

    def expect(self, level: ByteArray, step: int) -> None:
        level[:] = self.level
