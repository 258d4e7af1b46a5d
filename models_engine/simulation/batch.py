"""A batch runs one programme through many futures at once, year by year, under hard budgets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from models_engine import draws
from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.draws import Purpose
from models_engine.optimisation.rows import over_limits
from models_engine.programme.budget_tracker import BudgetTracker, Jobs, totals_by
from models_engine.sampling import split_cells
from models_engine.simulation.experiment import READINGS, Experiment
from models_engine.simulation.policy import Orders, Queue

FIRST_BLOCK = 512
"""A queue is read in growing blocks, since the money usually runs out near its head."""


class PaidJobs(NamedTuple):
    """These entries of a queue have been paid, each in one future."""

    entry: IntArray
    future: IntArray
    price: FloatArray


@dataclass(frozen=True)
class FoundJobs:
    """These entries of a queue have come up, and are sorted by priority and then by future."""

    entry: IntArray
    price: FloatArray
    jobs: Jobs

    def __len__(self) -> int:
        return len(self.entry)

    def only(self, kept: BoolArray) -> "FoundJobs":
        which = np.flatnonzero(kept)
        jobs = Jobs(*(values.take(which, axis=0) for values in vars(self.jobs).values()))
        return FoundJobs(self.entry[which], self.price[which], jobs)

    def paid(self, which: IntArray | slice = slice(None)) -> PaidJobs:
        return PaidJobs(self.entry[which], self.jobs.future[which], self.price[which])


class FutureBatch:
    """Arrays are shaped (component, future), and totals follow the few components that change."""

    def __init__(self, experiment: Experiment, futures: range) -> None:
        self._experiment, self._futures = experiment, len(futures)
        self._starts = np.append(0, experiment.ends[:-1])
        self._paths = [
            sampler.paths(experiment.keys[start:end], experiment.seed, futures)
            for sampler, start, end in zip(
                experiment.cohorts, self._starts, experiment.ends, strict=True
            )
        ]
        self._level, self._leaves = map(
            np.vstack, zip(*(paths.start() for paths in self._paths), strict=True)
        )
        self._free_from = np.zeros(self._level.shape, dtype=np.int8)
        self._is_late = np.zeros(self._level.shape, dtype=bool)
        self._levels = experiment.readings.shape[1]
        self._readings = experiment.readings.reshape(-1, experiment.readings.shape[2])
        known = experiment.readings[np.arange(len(self._level)), self._level[:, 0]].sum(axis=0)
        self._totals = np.tile(known, (len(futures), 1))
        self._tracker = BudgetTracker(
            experiment.accounts, experiment.site, experiment.centre, len(futures)
        )
        self._spend = np.zeros((len(futures), len(experiment.held)))
        variance = float(draws.log_variance(experiment.cost_spread)) / 2
        self._own_costs = draws.lognormal_quantiles(variance)
        self._cost_keys = draws.future_keys(experiment.seed, futures, Purpose.OWN_COST)
        shared = draws.bits(draws.future_keys(experiment.seed, futures, Purpose.SHARED_COST))
        self._shared_cost = draws.pick(self._own_costs, shared)

    def run(self, orders: Sequence[Orders]) -> FloatArray:
        """Return the spend, then the readings after works, shaped (future, year, series)."""
        accounts, years = self._experiment.accounts, []
        for step in range(len(self._experiment.held)):
            self._step = step
            self._age()
            if orders:
                self._fund(orders[step])
            totals = self._totals.copy()
            totals[:, READINGS.index("backlog")] *= self._shared_cost * accounts.inflation[step]
            years.append(totals)
        return np.dstack([self._spend, np.stack(years, axis=1)])

    def _age(self) -> None:
        for paths, start, end in zip(self._paths, self._starts, self._experiment.ends, strict=True):
            level, leaves = self._level[start:end].ravel(), self._leaves[start:end].ravel()
            moving = changed = np.flatnonzero(leaves <= self._step)
            before = reached = level.take(changed)
            while len(moving):
                level[moving], leaves[moving] = reached, due = paths.advance(moving, reached)
                again = np.flatnonzero(due <= self._step)
                moving, reached = moving.take(again), reached.take(again)
            column, future = split_cells(changed, self._futures)
            self._count(start + column, future, before, level.take(changed))

    def _count(
        self, position: IntArray, future: IntArray, before: ByteArray, after: ByteArray
    ) -> None:
        row, shape = position * self._levels, (self._futures, len(self._readings))
        moved = sparse.coo_array((np.ones(len(row)), (future, row + after)), shape=shape)
        self._totals += moved @ self._readings
        moved.col = row + before
        self._totals -= moved @ self._readings

    def _fund(self, orders: Orders) -> None:
        tracker, experiment, step = self._tracker, self._experiment, self._step
        tracker.open_year(step, experiment.held[step])
        if len((queue := orders.contracted).position):
            found = self._found(queue, self._is_at_level(queue), is_fixed=True)
            tracker.pay_all(found.jobs)
            self._carry_out(queue, [found.paid()])
        if len((queue := orders.due).position):
            is_due = self._is_late[queue.position] | ~queue.is_late[:, None]
            found = self._found(queue, self._is_at_level(queue) & is_due)
            self._is_late[found.jobs.position, found.jobs.future] = True
            self._carry_out(queue, [self._pay(found)])
        for target, queue in enumerate(orders.cures):
            for found in self._blocks(queue):
                if self._cure(queue, found, target, orders.aims[target]):
                    break
        self._carry_out(orders.others, [self._pay(found) for found in self._blocks(orders.others)])
        self._spend[:, step] += tracker.opened * experiment.accounts.setup_costs[step]

    def _is_at_level(self, queue: Queue) -> BoolArray:
        return np.asarray(self._level[queue.position] == queue.level[:, None])

    def _blocks(self, queue: Queue) -> Iterator[FoundJobs]:
        """Yield the jobs that are found and might be paid from what earlier blocks have left."""
        if not len(queue.position):
            return
        # All bits set, which is no level, where works are too recent.
        level = self._level | -(self._free_from > self._step).view(np.int8)
        cheapest = self._shared_cost * self._own_costs[0]
        start, size = 0, FIRST_BLOCK
        while start < len(queue.position):
            block = slice(start, start + size)
            dearest = self._tracker.dearest() / cheapest
            category = self._tracker.funding_category(
                queue.position[block], queue.preventive[block], queue.large[block]
            )
            kept = np.flatnonzero(queue.price[block] <= dearest.max(axis=1).take(category))
            if len(kept):
                entries = start + kept
                found_at = level.take(queue.position.take(entries), axis=0)
                is_found = found_at == queue.level.take(entries)[:, None]
                if (price := queue.price.take(entries)).max() > dearest.min():
                    # Rounding to single precision keeps the order of two prices, or ties them.
                    most = dearest.astype(np.float32).take(category.take(kept), axis=0)
                    is_found &= price.astype(np.float32)[:, None] <= most
                yield self._found(queue, is_found, entries)
            start, size = start + size, size + size // 2

    def _found(
        self,
        queue: Queue,
        is_found: BoolArray,
        entries: IntArray | None = None,
        is_fixed: bool = False,
    ) -> FoundJobs:
        """Price the jobs found. `is_found` is shaped (entry, future), for `entries` or for all."""
        row, future = split_cells(np.flatnonzero(is_found), self._futures)
        entry = row if entries is None else entries.take(row)
        position, price = queue.position.take(entry), queue.price.take(entry)
        if self._experiment.cost_spread and not is_fixed:
            drawn = draws.bits(self._experiment.keys.take(position) + self._cost_keys.take(future))
            price *= draws.pick(self._own_costs, drawn)
            price *= self._shared_cost.take(future)
        uses = self._tracker.uses_of(queue.preventive.take(entry), queue.large.take(entry))
        uses *= price[:, None]
        return FoundJobs(entry, price, Jobs(future, position, uses, np.ones(len(entry))))

    def _pay(self, found: FoundJobs) -> PaidJobs:
        return found.paid(np.flatnonzero(self._tracker.pay_in_order(found.jobs)))

    def _cure(self, queue: Queue, found: FoundJobs, target: int, aim: float) -> bool:
        """Pay for just enough jobs to reach `aim`, and return whether every future is there."""
        column = len(READINGS) + target
        while (is_over := over_limits(self._totals[:, column], aim)).any():
            found = found.only(is_over[found.jobs.future] & self._tracker.could_pay(found.jobs))
            if not len(found):
                return False
            future, row = found.jobs.future, found.jobs.position * self._levels
            cured = self._readings[row + queue.level[found.entry], column]
            cured -= self._readings[row + queue.level_after[found.entry], column]
            is_needed = over_limits(
                self._totals[future, column] - totals_by(cured, future) + cured, aim
            )
            self._carry_out(queue, [self._pay(found.only(is_needed))])
            found = found.only(~is_needed)
        return True

    def _carry_out(self, queue: Queue, paid: Sequence[PaidJobs]) -> None:
        if not any(len(jobs.entry) for jobs in paid):
            return
        entry, future, price = map(np.concatenate, zip(*paid, strict=True))
        position, level = queue.position.take(entry), queue.level_after.take(entry)
        cells = position * self._futures + future
        self._count(position, future, queue.level.take(entry), level)
        self._level.ravel()[cells] = level
        self._free_from.ravel()[cells] = self._step + self._experiment.gap_years
        self._is_late.ravel()[cells] = False
        payments = self._experiment.accounts.payments[:, self._step]
        by_size = future * len(payments) + queue.large.take(entry)
        ordered = np.bincount(by_size, price, self._futures * len(payments))
        self._spend += ordered.reshape(self._futures, -1) @ payments
        for paths, start, end in zip(self._paths, self._starts, self._experiment.ends, strict=True):
            own = np.flatnonzero((position >= start) & (position < end))
            if len(own):
                renewed, indicator = cells.take(own), queue.indicator_after.take(entry.take(own))
                self._leaves.ravel()[renewed] = paths.renew(
                    renewed - start * self._futures, level.take(own), indicator, self._step
                )
