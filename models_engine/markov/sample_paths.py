"""In these compiled paths each exit of a state draws an exponential wait, and the shortest wins."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models_engine import draws
from models_engine.arrays import ByteArray, IntArray
from models_engine.compiling import compiled, first_future, futures_at_most, inlined, mixed
from models_engine.draws import Keys, Purpose
from models_engine.sampling import BATCH, Renewals

if TYPE_CHECKING:
    from models_engine.markov.sampling import MarkovSampler


class _Chain(NamedTuple):
    keys: Keys
    future_keys: Keys
    exit_move: NDArray[np.int64]
    exit_state: ByteArray
    mean_waits: NDArray[np.float32]
    """The mean waits are shaped (move, future)."""
    slowness: NDArray[np.float32]
    """This scales them, by (generation, component, move). The last generation is the rebuilt."""
    is_rebuilt: IntArray
    leaves_at: NDArray[np.float32]
    """This and the next two arrays are shaped (component, future)."""
    next_state: ByteArray
    moves: NDArray[np.uint8]


class MarkovPaths:
    """A path holds when each component leaves its state, and for which other."""

    def __init__(self, sampler: MarkovSampler, keys: Keys, seed: int, futures: range) -> None:
        waits = np.vstack([np.exp(-sampler.drawn_log_rates(seed, futures)), np.full(BATCH, np.inf)])
        self._sampler, shape = sampler, (len(keys), BATCH)
        self._chain = _Chain(
            keys=keys,
            future_keys=draws.future_keys(seed, futures, Purpose.AGEING),
            exit_move=sampler.exit_move,
            exit_state=sampler.exit_state,
            mean_waits=np.ascontiguousarray(waits, dtype=np.float32),
            slowness=sampler.slowness,
            is_rebuilt=np.zeros(len(keys), dtype=np.int64),
            leaves_at=np.empty(shape, dtype=np.float32),
            next_state=np.empty(shape, dtype=np.int8),
            moves=np.zeros(shape, dtype=np.uint8),
        )

    def start(self, level: ByteArray) -> None:
        state = self._sampler.last_state
        level[:] = state[:, None]
        _start(self._chain, state, -self._sampler.years_since_seen.astype(np.float32))

    def age(self, level: ByteArray, step: int) -> None:
        _age(self._chain, level, step)

    def renew(self, works: Renewals, step: int) -> None:
        _renew(self._chain, works, step)

    def pause(self, masks: IntArray) -> None:
        _pause(self._chain.leaves_at, masks)

    def rebuild(self, masks: IntArray) -> None:
        if len(self._chain.slowness) > 1:
            self._chain.is_rebuilt[:] |= masks


@inlined
def _enter(chain: _Chain, component: int, future: int, state: Any, time: Any) -> None:
    key, exits = chain.keys[component] + chain.future_keys[future], len(chain.exit_move)
    shortest, reached = np.float32(np.inf), chain.exit_state[0, state]
    generation = chain.is_rebuilt[component] >> future & 1
    for number in range(exits):
        bits = mixed(key, chain.moves[component, future] * exits + number)
        uniform = (np.float32(bits >> 9) + np.float32(0.5)) * np.float32(2.0**-23)
        move = chain.exit_move[number, state]
        slowness = chain.slowness[generation, component, move]
        wait = -np.log(uniform) * chain.mean_waits[move, future] * slowness
        if wait < shortest:
            shortest, reached = wait, chain.exit_state[number, state]
    chain.leaves_at[component, future] = time + shortest
    chain.next_state[component, future] = reached
    chain.moves[component, future] += 1


@compiled
def _start(chain: _Chain, state: ByteArray, seen_at: NDArray[np.float32]) -> None:
    for component in range(len(state)):
        for future in range(BATCH):
            _enter(chain, component, future, state[component], seen_at[component])


@compiled
def _age(chain: _Chain, level: ByteArray, step: int) -> None:
    for component in range(len(level)):
        moving = futures_at_most(chain.leaves_at, component, step)
        while moving:
            future = first_future(moving)
            state = chain.next_state[component, future]
            level[component, future] = state
            _enter(chain, component, future, state, chain.leaves_at[component, future])
            moving ^= 1 << future
            if not moving:
                moving = futures_at_most(chain.leaves_at, component, step)


@compiled
def _renew(chain: _Chain, works: Renewals, step: int) -> None:
    for job in range(len(works.level)):
        _enter(chain, works.component[job], works.future[job], works.level[job], np.float32(step))


@compiled
def _pause(leaves_at: NDArray[np.float32], masks: IntArray) -> None:
    for component in range(len(masks)):
        if masks[component]:
            for future in range(BATCH):
                leaves_at[component, future] += np.float32(masks[component] >> future & 1)
