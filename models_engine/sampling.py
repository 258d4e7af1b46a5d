"""An ageing law that can be simulated implements these protocols, besides `AgeingLaw`.

A *level* is a row of a law's state table: a state of a Markov chain, or a range of indicators over
which nothing that matters changes. Arrays of levels are shaped (component, future).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.draws import Keys
from models_engine.uncertainty import Uncertainty

BATCH = 64
"""This many futures are sampled together, one for each bit of an integer."""
NEVER = 127
"""A level that is never left is left in this step, the largest that a byte holds."""


class Renewals(NamedTuple):
    """Each of these works leaves one component, in one future, at a level and an indicator."""

    component: IntArray
    future: IntArray
    level: ByteArray
    indicator: FloatArray


class SamplePaths(Protocol):
    """Sample paths move the components from level to level, in each future of a batch."""

    def start(self, level: ByteArray) -> None:
        """Fill in the levels last known."""

    def age(self, level: ByteArray, step: int) -> None:
        """Bring the levels up to this step."""

    def renew(self, works: Renewals, step: int) -> None:
        """Start the paths again from what these works leave."""

    def pause(self, masks: IntArray) -> None:
        """Hold each component back by a year, in the futures whose bits are set in its mask."""

    def rebuild(self, masks: IntArray) -> None:
        """Age the components of these masks as parts of a new structure, from their next works."""


class Belief(Protocol):
    """A belief is the level that the owner takes each component to have, in each future."""

    def inspect(self, level: ByteArray, is_rated: BoolArray, step: int) -> None:
        """Learn the true levels of the components that are rated in this step."""

    def renew(self, works: Renewals, step: int) -> None:
        """Learn what these works leave."""

    def expect(self, level: ByteArray, step: int) -> None:
        """Fill in the levels expected in this step, from what has been learnt so far."""


class Sampler(Protocol):
    """A sampler is a dataclass of arrays, so that it can be packed and sent to a worker."""

    def paths(self, keys: Keys, seed: int, futures: range) -> SamplePaths:
        """Draw one batch of futures for the components that have these keys."""

    def belief(self) -> Belief:
        """Return what the owner knows before the first step, for one batch of futures."""

    def rebuilt_as(self, other: "Sampler") -> "Sampler":
        """Return a sampler whose components age as the other's do, once they are rebuilt."""

    def ahead(self, years: int) -> FloatArray:
        """Return the chances of going from level to level, shaped (component, from, to)."""


@dataclass(frozen=True)
class RestartedLaw:
    """The first states of this law are the levels, as a policy finds them in one year."""

    law: AgeingLaw
    planned_state: IntArray
    planned_level: IntArray
    """The programme expects each component in that state of its own law, and so at this level."""


class StateTable(Protocol):
    """A state table lists the levels in which a future can find a law's components."""

    @property
    def indicators(self) -> FloatArray:
        """The indicator that stands for each level is shaped (level, component)."""

    def level_of(self, indicator: FloatArray, columns: IntArray) -> IntArray:
        """Return the level of each of these components at its own indicator."""

    def restarts(self, planned_shares: Iterable[FloatArray]) -> Iterator[RestartedLaw] | None:
        """Return a law for each year, or None if the levels are already the law's own states.

        `planned_shares` are the programme's before each year's works, shaped (state, component).
        """

    def sampler(self, uncertainty: Uncertainty | None) -> Sampler:
        """Return the law's sampler, or raise ValueError for another law's uncertainty."""


@runtime_checkable
class SampledLaw(Protocol):
    """Only simulation needs this of a law: risk and programmes work without it."""

    def state_table(self, thresholds: FloatArray) -> StateTable:
        """Return levels that tell apart the indicators on either side of each threshold.

        `thresholds` are shaped (threshold, component), in any order.
        """


def flags_of(masks: IntArray) -> BoolArray:
    """Turn integers with a bit for each future into flags shaped (row, future)."""
    octets = np.ascontiguousarray(masks, "<i8")[:, None].view(np.uint8)
    return np.unpackbits(octets, axis=1, bitorder="little").view(bool)
