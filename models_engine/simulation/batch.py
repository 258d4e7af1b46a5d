"""A batch runs one programme through 64 futures at once, year by year, under hard budgets."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from models_engine import draws
from models_engine.arrays import ByteArray, FloatArray
from models_engine.draws import Purpose
from models_engine.optimisation.rows import with_rounding
from models_engine.programme.budget_tracker import SPEND_TOLERANCE
from models_engine.sampling import BATCH, NEVER, Renewals
from models_engine.simulation import funding
from models_engine.simulation.experiment import READINGS, Experiment
from models_engine.simulation.funding import Service
from models_engine.simulation.knowledge import KnownLevels
from models_engine.simulation.policy import Orders
from models_engine.simulation.queues import Queue

Listed = TypeVar("Listed", funding.Paid, Renewals)


def _picked(listed: Listed, which: Any) -> Listed:
    """Return the same entries of each array."""
    arrays: list[Any] = [values[which] for values in listed]
    return type(listed)(*arrays)


class _Totals:
    """The readings are added up by (future, reading), following the few components that change."""

    def __init__(self, readings: FloatArray, level: ByteArray) -> None:
        first = level[:, 0]
        self._readings, self._counted = readings, np.repeat(first[:, None], BATCH, axis=1)
        self._totals = np.tile(readings[np.arange(len(first)), first].sum(axis=0), (BATCH, 1))

    def at(self, level: ByteArray) -> FloatArray:
        funding.recount(self._totals, self._readings, self._counted, level)
        return self._totals.copy()


class FutureBatch:
    """A batch of fewer futures is filled up with those that follow, which are then left out."""

    def __init__(self, experiment: Experiment, futures: range) -> None:
        self._experiment, self._asked = experiment, len(futures)
        futures = range(futures.start, futures.start + BATCH * futures.step, futures.step)
        self._spans = list(map(slice, [0, *experiment.ends[:-1]], experiment.ends))
        self._level = np.empty((len(experiment.keys), BATCH), dtype=np.int8)
        self._paths = []
        for sampler, span in zip(experiment.cohorts, self._spans, strict=True):
            self._paths.append(sampler.paths(experiment.keys[span], experiment.seed, futures))
            self._paths[-1].start(self._level[span])
        self._totals = self._known_totals = _Totals(experiment.readings, self._level)
        self._known: KnownLevels | None = None
        self._free_from = np.zeros(self._level.shape, dtype=np.int8)
        self._is_late = np.zeros(len(self._level), dtype=np.int64)
        self._left = np.tile(experiment.accounts.limits * (1 + SPEND_TOLERANCE), (BATCH, 1, 1))
        self._spend = np.zeros((BATCH, len(experiment.held)))
        own = draws.lognormal_quantiles(float(draws.log_variance(experiment.cost_spread)) / 2)
        shared = draws.bits(draws.future_keys(experiment.seed, futures, Purpose.SHARED_COST))
        cost_keys = draws.future_keys(experiment.seed, futures, Purpose.OWN_COST)
        self._overruns = funding.Overruns(experiment.keys, cost_keys, own, draws.pick(own, shared))
        # Only the pages that are written to take memory.
        kinds = np.int64, np.int64, np.int8, np.float64, np.bool_
        self._paid = funding.Paid._make(np.empty(self._level.size, kind) for kind in kinds)
        self.unseen = np.zeros((BATCH, *experiment.target_limits.shape))
        """This much counts against a target unknown to the owner, by (future, target, year)."""

    def run(self, orders: Sequence[Orders]) -> FloatArray:
        """Return the spend, then the readings after works, shaped (future, year, series)."""
        experiment, years = self._experiment, []
        if orders and (knowledge := experiment.knowledge):
            beliefs = zip(
                self._spans, (cohort.belief() for cohort in experiment.cohorts), strict=True
            )
            self._known = KnownLevels(knowledge.inspections, knowledge.leads, list(beliefs))
            self._known_totals = _Totals(experiment.readings, self._level)
        for step, inflation in enumerate(experiment.accounts.inflation):
            for paths, span in zip(self._paths, self._spans, strict=True):
                paths.age(self._level[span], step)
            if self._known:
                self._known.open_year(self._level, step)
            if orders:
                self._fund(orders[step], step)
            totals = self._totals.at(self._level)
            if self._known and np.isfinite(orders[step].aims).any():
                known = self._known_totals.at(self._seen()[1])
                self.unseen[..., step] = (totals - known)[:, len(READINGS) :]
            totals[:, READINGS.index("backlog")] *= self._overruns.shared * inflation
            years.append(totals)
        return np.dstack([self._spend, np.stack(years, axis=1)])[: self._asked]

    def _seen(self) -> tuple[ByteArray, ByteArray]:
        """Return the levels from which preventive works, then corrective ones, are ordered."""
        if not (self._known and (knowledge := self._experiment.knowledge)):
            return self._level, self._level
        preventive, corrective = map(self._known.at, knowledge.leads)
        return preventive, corrective

    def _fund(self, orders: Orders, step: int) -> None:
        experiment, accounts = self._experiment, self._experiment.accounts
        job_uses = accounts.job_uses[:, :, step].reshape(-1, accounts.limits.shape[1])
        rows = np.flatnonzero(job_uses.any(axis=0) | (accounts.site_uses[step] > 0))
        held = experiment.held[step][:, rows]
        year = funding.YearAccounts(
            step=step,
            next_works=min(step + experiment.gap_years, NEVER),
            room=np.ascontiguousarray(self._left[..., rows] - held),
            job_uses=np.ascontiguousarray(job_uses[:, rows]),
            site_uses=accounts.site_uses[step, rows],
            is_open=np.zeros(len(self._level), dtype=np.int64),
            dearest=np.full((len(held) * len(job_uses) * 2, BATCH), np.inf),
            ordered=np.zeros((BATCH, len(job_uses) + 1)),
        )
        self._serve(orders.contracted, Service.CONTRACTED, year)
        self._serve(orders.due, Service.DUE, year)
        for column, (queue, aim) in enumerate(zip(orders.cures, orders.aims, strict=True)):
            self._serve(queue, Service.CHOSEN, year, (len(READINGS) + column, aim))
        self._serve(orders.others, Service.CHOSEN, year)
        self._left[..., rows] = year.room + held
        self._spend += year.ordered[:, :-1] @ np.tile(accounts.payments[:, step], (2, 1))
        self._spend[:, step] += year.ordered[:, -1] * accounts.setup_costs[step]

    def _serve(
        self,
        queue: Queue,
        service: Service,
        year: funding.YearAccounts,
        aim: tuple[int, float] | None = None,
    ) -> None:
        """Pay for a queue's jobs and carry them out, only until a reading is down to its `aim`."""
        if not len(queue.job):
            return
        experiment, overruns = self._experiment, self._overruns
        known = self._seen() if service == Service.CHOSEN else (self._level, self._level)
        if service == Service.CONTRACTED:
            overruns = overruns._replace(own=np.ones_like(overruns.own), shared=np.ones(BATCH))
        cure = funding.Cure(np.full(BATCH, np.inf), experiment.readings, 0)
        if aim:
            excess = self._known_totals.at(known[1])[:, aim[0]] - with_rounding(aim[1])
            cure = funding.Cure(excess, experiment.readings, aim[0])
        stock = funding.Stock(
            experiment.site, experiment.centre, self._level, *known, self._free_from, self._is_late
        )
        entries = funding.Entries(
            queue.job, queue.level, queue.inflation, queue.late, **vars(queue.jobs)
        )
        if count := funding.serve(entries, int(service), stock, overruns, year, cure, self._paid):
            self._carry_out(_picked(self._paid, slice(count)), year.step)

    def _carry_out(self, paid: funding.Paid, step: int) -> None:
        for cohort, (paths, span) in enumerate(zip(self._paths, self._spans, strict=True)):
            own = np.flatnonzero((paid.position >= span.start) & (paid.position < span.stop))
            done = _picked(paid, own)
            works = Renewals(done.position - span.start, done.future, done.level, done.indicator)
            if self._known:
                self._known.renew(cohort, works, step)
            if not done.is_useful.all():
                works = _picked(works, done.is_useful)
            self._level[span].ravel()[works.component * BATCH + works.future] = works.level
            paths.renew(works, step)
