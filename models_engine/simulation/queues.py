"""Every job that a policy may order is described once, and its queues hold only their numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import ByteArray, FloatArray
from models_engine.programme.choices import suits
from models_engine.programme.setting import Setting
from models_engine.simulation.state_tables import TabledCohort

UNSUITED = -128
"""This stands in `Jobs.instead` where no action suits the level."""


@dataclass(frozen=True)
class Jobs:
    """A job is one action on one component. The arrays have one entry a job."""

    position: NDArray[np.int32]
    kind: ByteArray
    """The kinds are numbered by (preventive, large), as in `Accounts`."""
    price: FloatArray
    level_after: ByteArray
    indicator_after: FloatArray
    instead: ByteArray
    """Works that find a worse level than was known become the job this many places further on.

    It is shaped (job, level found), and 0 where the job itself suits that level.
    """


@dataclass(frozen=True)
class Queue:
    """A queue lists jobs by priority, each to be done if its component is known at `level`."""

    jobs: Jobs
    job: NDArray[np.int32]
    level: ByteArray
    inflation: float = 1.0
    late: int = 0
    """So many entries at the head are only for components whose due works went unpaid before."""

    def emptied(self) -> "Queue":
        return replace(self, job=self.job[:0], level=self.level[:0], late=0)


class JobCatalogue:
    """The catalogue numbers the jobs by component and then by action, and turns needs into them."""

    def __init__(self, setting: Setting, cohorts: Sequence[TabledCohort]) -> None:
        self._setting, self._levels = setting, max(tabled.levels for tabled in cohorts)
        self._sizes = setting.accounts.job_uses.shape[1]
        parts = (vars(self._jobs_of(tabled)).values() for tabled in cohorts)
        self._jobs = Jobs(*map(np.concatenate, zip(*parts, strict=True)))
        self._first_job = np.searchsorted(self._jobs.position, np.arange(len(setting.site)))

    def queue(self, needs: np.ndarray, step: int, late: int = 0) -> Queue:
        job = (self._first_job[needs["position"]] + needs["action"]).astype(np.int32)
        inflation = float(self._setting.accounts.inflation[step])
        return Queue(self._jobs, job, needs["state"].astype(np.int8), inflation, late)

    def contracts(self, needs: np.ndarray) -> Queue:
        """Return a queue with jobs of its own, since a contract has its own price and effect."""
        jobs = Jobs(
            position=needs["position"].copy(),
            kind=(needs["preventive"] * self._sizes + needs["large"]).astype(np.int8),
            price=needs["price"].copy(),
            level_after=needs["target"].astype(np.int8),
            indicator_after=needs["leaves"].copy(),
            instead=np.zeros((len(needs), self._levels), dtype=np.int8),
        )
        return Queue(jobs, np.arange(len(needs), dtype=np.int32), needs["state"].astype(np.int8))

    def _jobs_of(self, tabled: TabledCohort) -> Jobs:
        actions, positions, table = tabled.cohort.actions, tabled.choices.positions, tabled.table
        column, number = np.indices((len(positions), len(actions))).reshape(2, -1)
        price = np.array([action.price for action in actions], dtype=float).T.ravel()
        leaves = np.array([action.leaves for action in actions], dtype=float)[number]
        is_large = (price > self._setting.terms.large_price) & (self._sizes > 1)
        is_suited = np.zeros((len(positions), len(actions), self._levels), dtype=bool)
        for place, action in enumerate(actions):
            is_suited[:, place, : tabled.levels] = suits(action, table.indicators).T
        instead = np.full(is_suited.shape, UNSUITED, dtype=np.int8)
        for place in reversed(range(len(actions))):
            further = (place - np.arange(len(actions), dtype=np.int8))[:, None]
            np.copyto(instead, further, where=is_suited[:, [place]])
        instead[is_suited] = 0
        return Jobs(
            position=positions[column].astype(np.int32),
            kind=(tabled.choices.preventive[number] * self._sizes + is_large).astype(np.int8),
            price=price,
            level_after=table.level_of(leaves, column).astype(np.int8),
            indicator_after=leaves,
            instead=instead.reshape(-1, self._levels),
        )
