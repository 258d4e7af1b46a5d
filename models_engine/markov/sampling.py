"""A Markov law samples its paths by drawing the years between one move and the next."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from models_engine import draws
from models_engine.arrays import ByteArray, FloatArray, IntArray
from models_engine.draws import Keys, Purpose
from models_engine.markov.chain import RATE_LIMITS
from models_engine.sampling import SamplePaths, first_step_from, split_cells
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
    factors: FloatArray
    """Rate factors are shaped (component, move), with one more move for the spare exits."""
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
            factors=factors,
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
        return _MarkovPaths(self, keys, seed, futures)


class _MarkovPaths:
    """Each exit of a state draws its own exponential wait, and the shortest is taken."""

    def __init__(self, sampler: MarkovSampler, keys: Keys, seed: int, futures: range) -> None:
        self._sampler, self._keys, self._futures = sampler, keys, len(futures)
        self._future_keys = draws.future_keys(seed, futures, Purpose.AGEING)
        logs = sampler.drawn_log_rates(seed, futures)
        waits = np.vstack([np.exp(-logs), np.full(len(futures), np.inf)])
        self._mean_waits = waits.astype(np.float32)
        self._slowness = (1 / sampler.factors).astype(np.float32)

    def start(self) -> tuple[ByteArray, ByteArray]:
        sampler, state = self._sampler, self._sampler.last_state
        keys, components = self._keys[:, None] + self._future_keys, np.arange(len(state))
        waits = [
            draws.exponential(draws.bits(keys, number))
            * self._mean_waits[move]
            * self._slowness[components, move][:, None]
            for number, move in enumerate(sampler.exit_move[:, state])
        ]
        level = np.repeat(state, self._futures)
        wait, self._next = self._shortest([of_exit.ravel() for of_exit in waits], level)
        time = wait.reshape(keys.shape) - sampler.years_since_seen.astype(np.float32)[:, None]
        self._time, self._moves = time.ravel(), np.zeros(len(level), dtype=np.uint8)
        return level.reshape(keys.shape), first_step_from(time)

    def advance(self, cells: IntArray, level: ByteArray) -> tuple[ByteArray, ByteArray]:
        reached = (
            self._sampler.exit_state[0].take(level) if self._next is None else self._next[cells]
        )
        return reached, self._enter(cells, reached, self._time.take(cells))

    def renew(
        self, cells: IntArray, level: ByteArray, indicator: FloatArray, step: int
    ) -> ByteArray:
        return self._enter(cells, level, step)

    def _enter(self, cells: IntArray, level: ByteArray, time: np.ndarray | int) -> ByteArray:
        component, future = split_cells(cells, self._futures)
        self._moves[cells] = count = self._moves.take(cells) + 1
        keys = self._keys.take(component) + self._future_keys.take(future)
        exits = self._sampler.exit_move
        waits = [
            draws.exponential(draws.bits(keys, count * np.uint32(len(exits)) + number))
            * self._mean_waits.take(move * self._futures + future)
            * self._slowness.take(component * self._slowness.shape[1] + move)
            for number, move in enumerate(exits.take(level, axis=1))
        ]
        wait, reached = self._shortest(waits, level)
        if self._next is not None and reached is not None:
            self._next[cells] = reached
        self._time[cells] = leaves = time + wait
        return first_step_from(leaves)

    def _shortest(
        self, waits: list[np.ndarray], level: ByteArray
    ) -> tuple[np.ndarray, ByteArray | None]:
        """Return the shortest wait and the state that it reaches, or None if there is one exit."""
        if len(waits) == 1:
            return waits[0], None
        wait, reached = waits[0], self._sampler.exit_state[0].take(level)
        for other, states in zip(waits[1:], self._sampler.exit_state[1:], strict=True):
            wait, reached = (
                np.minimum(wait, other),
                np.where(other < wait, states.take(level), reached),
            )
        return wait, reached
