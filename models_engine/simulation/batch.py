"""One programme in a batch of futures, year by year, under hard budgets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.programme.outcomes import over_limits
from models_engine.programme.till import Jobs, Till, running_totals
from models_engine.simulation import draws
from models_engine.simulation.draws import Purpose
from models_engine.simulation.experiment import READINGS, Experiment
from models_engine.simulation.policy import Orders, Queue

FIRST_BLOCK = 512
"""A queue is read in growing blocks, since the money usually runs out near its head."""


@dataclass(frozen=True)
class Found:
    """Entries of a queue that have come up, by future and then by priority."""

    entry: IntArray
    price: FloatArray
    jobs: Jobs

    def __len__(self) -> int:
        return len(self.entry)

    def only(self, kept: BoolArray) -> "Found":
        which = np.flatnonzero(kept)
        jobs = Jobs(*(values.take(which, axis=0) for values in vars(self.jobs).values()))
        return Found(self.entry[which], self.price[which], jobs)


class Batch:
    """Arrays are by (component, future). Totals follow the few components that change."""

    def __init__(self, experiment: Experiment, futures: range) -> None:
        self._experiment, self._futures = experiment, len(futures)
        self._starts = np.append(0, experiment.ends[:-1])
        self._lives = [
            cohort.lives(experiment.keys[start:end], experiment.seed, futures)
            for cohort, start, end in zip(
                experiment.cohorts, self._starts, experiment.ends, strict=True
            )
        ]
        self._level, self._leaves = map(
            np.vstack, zip(*(each.start() for each in self._lives), strict=True)
        )
        self._free_from = np.zeros(self._level.shape, dtype=np.int8)
        self._is_late = np.zeros(self._level.shape, dtype=bool)
        self._readings = experiment.readings.reshape(-1, experiment.readings.shape[2])
        known = experiment.readings[np.arange(len(self._level)), self._level[:, 0]].sum(axis=0)
        self._totals = np.tile(known, (len(futures), 1))
        self._till = Till(experiment.accounts, experiment.site, experiment.centre, len(futures))
        self._spend = np.zeros((len(futures), len(experiment.held)))
        self._cost_variance = float(draws.log_variance(experiment.cost_spread)) / 2
        self._cost_keys = draws.future_keys(experiment.seed, futures, Purpose.OWN_COST)
        shared = draws.bits(draws.future_keys(experiment.seed, futures, Purpose.SHARED_COST))
        self._shared_cost = draws.lognormal(draws.normal(shared), self._cost_variance)

    def run(self, orders: Sequence[Orders]) -> FloatArray:
        """By (future, year, series): the spend, then the readings after that year's works."""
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
        for lives, start, end in zip(self._lives, self._starts, self._experiment.ends, strict=True):
            level, leaves = self._level[start:end].ravel(), self._leaves[start:end].ravel()
            moving = changed = np.flatnonzero(leaves <= self._step)
            before = level[changed]
            while len(moving):
                level[moving], leaves[moving] = _, due = lives.advance(moving, level[moving])
                moving = moving[due <= self._step]
            column = changed // self._futures
            self._count(start + column, changed - column * self._futures, before, level[changed])

    def _change(self, position: IntArray, before: ByteArray, after: ByteArray) -> FloatArray:
        row = position * self._experiment.readings.shape[1]
        change = self._readings.take(row + after, axis=0)
        change -= self._readings.take(row + before, axis=0)
        return change

    def _count(
        self, position: IntArray, future: IntArray, before: ByteArray, after: ByteArray
    ) -> None:
        entries = np.ones(len(future)), future, np.arange(len(future) + 1)
        by_future = sparse.csc_array(entries, shape=(self._futures, len(future)))
        self._totals += by_future @ self._change(position, before, after)

    def _fund(self, orders: Orders) -> None:
        till, experiment, step = self._till, self._experiment, self._step
        till.open_year(step, experiment.held[step])
        if len(orders.contracted.position):
            found = self._find(orders.contracted, slice(None), is_fixed=True)
            till.pay_all(found.jobs)
            self._carry_out(orders.contracted, found)
        if len(orders.due.position):
            found = self._find(orders.due, slice(None), is_due=True)
            self._is_late[found.jobs.position, found.jobs.future] = True
            self._pay(orders.due, found)
        for target, queue in enumerate(orders.cures):
            for found in self._blocks(queue):
                if self._cure(queue, found, target):
                    break
        for found in self._blocks(orders.others):
            self._pay(orders.others, found)
        self._spend[:, step] += till.opened * experiment.accounts.setup_costs[step]

    def _blocks(self, queue: Queue) -> Iterator[Found]:
        """What is found and could be paid, given what the earlier blocks have left."""
        till, start, size = self._till, 0, FIRST_BLOCK
        cheapest = self._shared_cost * draws.least_lognormal(self._cost_variance)
        while start < len(queue.position):
            block = slice(start, start + size)
            room = till.room().reshape(self._futures, -1, len(till.rows)) / cheapest[:, None, None]
            uses = queue.price[block, None] * till.uses_of(
                queue.preventive[block], queue.large[block]
            )
            most = room.max(axis=0).take(self._experiment.centre[queue.position[block]], axis=0)
            entries = start + np.flatnonzero((uses <= most).all(axis=1))
            if len(entries):
                found = self._find(queue, entries)
                yield found.only(till.could_pay(found.jobs))
            start, size = start + size, size + size // 2

    def _find(
        self, queue: Queue, entries: IntArray | slice, is_due: bool = False, is_fixed: bool = False
    ) -> Found:
        entries = np.arange(len(queue.position)) if isinstance(entries, slice) else entries
        position = queue.position[entries]
        is_found = self._level.take(position, axis=0) == queue.level[entries, None]
        if is_due:
            is_found &= self._is_late[position] | ~queue.is_late[:, None]
        elif not is_fixed:
            is_found &= self._free_from.take(position, axis=0) <= self._step
        cells = np.flatnonzero(is_found)
        row = cells // self._futures
        future = cells - row * self._futures
        order = np.argsort(future.astype(np.uint8), kind="stable")
        entry, future = entries[row[order]], future[order]
        position, price = queue.position[entry], queue.price[entry]
        if self._cost_variance and not is_fixed:
            drawn = draws.bits(self._experiment.keys[position] + self._cost_keys[future])
            price *= draws.lognormal(draws.normal(drawn), self._cost_variance)
            price *= self._shared_cost[future]
        uses = price[:, None] * self._till.uses_of(queue.preventive[entry], queue.large[entry])
        return Found(entry, price, Jobs(future, position, uses, np.ones(len(entry))))

    def _pay(self, queue: Queue, found: Found) -> None:
        if len(found):
            self._carry_out(queue, found.only(self._till.pay_in_order(found.jobs)))

    def _cure(self, queue: Queue, found: Found, target: int) -> bool:
        """Pay for just enough jobs to meet the target; whether every future now meets it."""
        column, limit = len(READINGS) + target, self._experiment.target_limits[target, self._step]
        while (is_over := over_limits(self._totals[:, column], limit)).any():
            found = found.only(is_over[found.jobs.future] & self._till.could_pay(found.jobs))
            if not len(found):
                return False
            future, levels = (
                found.jobs.future,
                (queue.level[found.entry], queue.level_after[found.entry]),
            )
            cured = -self._change(found.jobs.position, *levels)[:, column]
            is_needed = over_limits(
                self._totals[future, column] - running_totals(cured, future) + cured, limit
            )
            self._pay(queue, found.only(is_needed))
            found = found.only(~is_needed)
        return True

    def _carry_out(self, queue: Queue, found: Found) -> None:
        entry, position, future = found.entry, found.jobs.position, found.jobs.future
        cells, level = position * self._futures + future, queue.level_after[entry]
        self._count(position, future, queue.level[entry], level)
        self._level.ravel()[cells] = level
        self._free_from.ravel()[cells] = self._step + self._experiment.gap_years
        self._is_late.ravel()[cells] = False
        for large, payments in enumerate(self._experiment.accounts.payments[:, self._step]):
            price = found.price * (queue.large[entry] == large)
            self._spend += np.bincount(future, price, self._futures)[:, None] * payments
        for lives, start, end in zip(self._lives, self._starts, self._experiment.ends, strict=True):
            own = np.flatnonzero((position >= start) & (position < end))
            if len(own):
                self._leaves.ravel()[cells[own]] = lives.renew(
                    cells[own] - start * self._futures,
                    level[own],
                    queue.indicator_after[entry[own]],
                    self._step,
                )
