"""When each component next changes level, in each future of a batch.

A *level* is a state of a Markov chain, or a range of indicators over which nothing that matters
changes. A *cell* is a component in a future, numbered component × futures + future.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from models_engine.arrays import ByteArray, FloatArray, IntArray
from models_engine.markov import MarkovLaw
from models_engine.markov.chain import RATE_LIMITS
from models_engine.risk.durations import age_at_indicator
from models_engine.simulation import draws
from models_engine.simulation.draws import Keys, Purpose
from models_engine.simulation.uncertainty import (
    UncertainChloride,
    UncertainDurations,
    UncertainRates,
)

NEVER = 127


def first_step_from(time: np.ndarray) -> ByteArray:
    """The first year that shows a change at this time."""
    steps = time.clip(0, NEVER)
    return np.asarray(np.ceil(steps, out=steps).astype(np.int8))


def split_cells(cells: IntArray, futures: int) -> tuple[IntArray, IntArray]:
    """Each cell's component and future; several times as fast as `np.divmod`."""
    component = cells // futures
    return component, cells - component * futures


class Lives(Protocol):
    def start(self) -> tuple[ByteArray, ByteArray]:
        """By (component, future): the level last known, and the year in which it is left."""

    def advance(self, cells: IntArray, level: ByteArray) -> tuple[ByteArray, ByteArray]:
        """The level after `level`, and the year in which that is left."""

    def renew(
        self, cells: IntArray, level: ByteArray, indicator: FloatArray, step: int
    ) -> ByteArray:
        """The year in which the level that works have just given is left."""


@dataclass(frozen=True)
class Chain:
    """A cohort under a Markov law. All states have as many exits; spare ones have no rate."""

    last_state: ByteArray
    years_since_seen: FloatArray
    log_rates: FloatArray
    log_rate_root: FloatArray
    key: int
    exit_move: IntArray
    exit_state: ByteArray
    """Both by (exit, state)."""
    factors: FloatArray
    """By (component, move), with one more move for the spare exits."""

    @classmethod
    def of(cls, law: MarkovLaw, uncertainty: UncertainRates | None) -> "Chain":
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
        )

    def lives(self, keys: Keys, seed: int, futures: range) -> Lives:
        return _ChainLives(self, keys, seed, futures)


class _ChainLives:
    """Each exit of a state draws its own exponential wait, and the shortest is taken."""

    def __init__(self, chain: Chain, keys: Keys, seed: int, futures: range) -> None:
        self._chain, self._keys, self._futures = chain, keys, len(futures)
        self._future_keys = draws.future_keys(seed, futures, Purpose.AGEING)
        shared = draws.future_keys(seed, futures, Purpose.RATES) + draws.keys_of(chain.key)
        normals = draws.normal(draws.bits(shared, np.arange(len(chain.log_rates))[:, None]))
        logs = chain.log_rates[:, None] + chain.log_rate_root @ normals
        ceiling = np.maximum(chain.log_rates, np.log(RATE_LIMITS[1]))[:, None]
        waits = np.vstack([np.exp(-logs.clip(-50, ceiling)), np.full(len(futures), np.inf)])
        self._mean_waits = waits.astype(np.float32)
        self._slowness = (1 / chain.factors).astype(np.float32)

    def start(self) -> tuple[ByteArray, ByteArray]:
        chain, state = self._chain, self._chain.last_state
        keys, components = self._keys[:, None] + self._future_keys, np.arange(len(state))
        waits = [
            draws.exponential(draws.bits(keys, number))
            * self._mean_waits[move]
            * self._slowness[components, move][:, None]
            for number, move in enumerate(chain.exit_move[:, state])
        ]
        level = np.repeat(state, self._futures)
        wait, self._next = self._shortest([each.ravel() for each in waits], level)
        time = wait.reshape(keys.shape) - chain.years_since_seen.astype(np.float32)[:, None]
        self._time, self._moves = time.ravel(), np.zeros(len(level), dtype=np.uint8)
        return level.reshape(keys.shape), first_step_from(time)

    def advance(self, cells: IntArray, level: ByteArray) -> tuple[ByteArray, ByteArray]:
        reached = self._chain.exit_state[0].take(level) if self._next is None else self._next[cells]
        return reached, self._enter(cells, reached, self._time.take(cells))

    def renew(
        self, cells: IntArray, level: ByteArray, indicator: FloatArray, step: int
    ) -> ByteArray:
        return self._enter(cells, level, step)

    def _enter(self, cells: IntArray, level: ByteArray, time: np.ndarray | int) -> ByteArray:
        component, future = split_cells(cells, self._futures)
        self._moves[cells] = count = self._moves.take(cells) + 1
        keys = self._keys.take(component) + self._future_keys.take(future)
        exits = self._chain.exit_move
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
        """And where it leads, unless each state has only one exit."""
        if len(waits) == 1:
            return waits[0], None
        wait, reached = waits[0], self._chain.exit_state[0].take(level)
        for other, states in zip(waits[1:], self._chain.exit_state[1:], strict=True):
            wait, reached = (
                np.minimum(wait, other),
                np.where(other < wait, states.take(level), reached),
            )
        return wait, reached


@dataclass(frozen=True)
class Stages:
    """A cohort under a duration or chloride law."""

    durations_years: FloatArray
    age_years: FloatArray
    floors: FloatArray
    """The indicator at which each level starts, by (level, component); then infinity."""
    uncertainty: UncertainDurations | UncertainChloride

    def lives(self, keys: Keys, seed: int, futures: range) -> Lives:
        pairs = keys[:, None] + draws.future_keys(seed, futures, Purpose.DURATIONS)
        return _StagedLives(self, self.uncertainty.draw(self.durations_years, pairs))


class _StagedLives:
    def __init__(self, stages: Stages, durations: FloatArray) -> None:
        self._durations, self._shape = durations, durations.shape[:2]
        ends = stages.floors[1:].T
        stages_passed = (ends[..., None] - np.arange(1, 4)).clip(0, 1)
        self._age_at_end = stages_passed @ durations.swapaxes(1, 2)
        """By (component, level, future)."""
        self._age_at_end[ends > 4] = np.inf
        ages = [
            age_at_indicator(durations, each.indicator[:, None]) + each.years_ago[:, None]
            for each in stages.uncertainty.sightings
        ]
        age = (
            np.fmax.reduce(ages)
            if ages
            else np.broadcast_to(stages.age_years[:, None], self._shape)
        )
        self._origin = -age.ravel()

    def start(self) -> tuple[ByteArray, ByteArray]:
        time = self._origin.reshape(self._shape) + self._age_at_end[:, 0]
        return np.zeros(self._shape, dtype=np.int8), first_step_from(time)

    def advance(self, cells: IntArray, level: ByteArray) -> tuple[ByteArray, ByteArray]:
        return level + 1, self._leaves(cells, level + 1)

    def renew(
        self, cells: IntArray, level: ByteArray, indicator: FloatArray, step: int
    ) -> ByteArray:
        self._origin[cells] = step
        worn = np.flatnonzero(indicator > 1)
        durations = self._durations[split_cells(cells[worn], self._shape[1])]
        self._origin[cells[worn]] -= age_at_indicator(durations, indicator[worn])
        return self._leaves(cells, level)

    def _leaves(self, cells: IntArray, level: ByteArray) -> ByteArray:
        _, levels, futures = self._age_at_end.shape
        place = (cells // futures * (levels - 1) + level) * futures + cells
        return first_step_from(self._origin.take(cells) + self._age_at_end.take(place))
