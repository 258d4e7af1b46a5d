"""An ageing law that can be simulated implements these protocols, besides `AgeingLaw`.

A *level* is a row of a law's state table: a state of a Markov chain, or a range of indicators over
which nothing that matters changes. A *cell* is a component in a future, and is numbered
component × futures + future.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np

from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import ByteArray, FloatArray, IntArray
from models_engine.draws import Keys
from models_engine.uncertainty import Uncertainty

BATCH = 64
"""This many futures are sampled together, one for each bit of an integer."""
NEVER = 127
"""A level that is never left is left in this step, the largest that a byte holds."""


class SamplePaths(Protocol):
    """Sample paths say when each component next changes level, in each future of a batch."""

    def start(self) -> tuple[ByteArray, ByteArray]:
        """Return the level last known and the step that leaves it, shaped (component, future)."""

    def advance(self, cells: IntArray, level: ByteArray) -> tuple[ByteArray, ByteArray]:
        """Return, for each cell, the level after `level` and the step in which that is left."""

    def renew(
        self, cells: IntArray, level: ByteArray, indicator: FloatArray, step: int
    ) -> ByteArray:
        """Return, for each cell, the step that leaves the level which works have just given."""


class Sampler(Protocol):
    """A sampler is a dataclass of arrays, so that it can be packed and sent to a worker."""

    def paths(self, keys: Keys, seed: int, futures: range) -> SamplePaths:
        """Draw these futures for the components that have these keys."""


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


def first_step_from(time: np.ndarray) -> ByteArray:
    """Return the first step that shows a change at this time, in years from the first step."""
    steps = time.clip(0, NEVER)
    return np.asarray(np.ceil(steps, out=steps).astype(np.int8))


def split_cells(cells: IntArray, futures: int) -> tuple[IntArray, IntArray]:
    """Return each cell's component and future, several times as fast as `np.divmod`."""
    component = cells // futures
    return component, cells - component * futures
