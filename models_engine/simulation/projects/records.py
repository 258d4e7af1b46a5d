"""A rule's futures are recorded structure by structure, to give it a forecast like a plan's."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array, csr_array

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.progress import Progress, unreported
from models_engine.projects.forecast import forecast_from
from models_engine.projects.measures import CELLS, discounts
from models_engine.projects.portfolio import PartCohort, Portfolio, WorkType
from models_engine.projects.results import ConditionForecast, Spending
from models_engine.projects.terms import ProjectTerms
from models_engine.risk.criticality import CLASSES
from models_engine.sampling import BATCH, Renewals
from models_engine.simulation.projects.experiment import ProjectExperiment
from models_engine.simulation.projects.tables import state_table_of


@dataclass(frozen=True)
class RuleRecord:
    """These are a rule's means over some futures. None of its spending is firm yet."""

    forecast: ConditionForecast
    spending: Spending
    chance: csr_array
    cost: csr_array
    """The chance of works and their expected cost are by (unit, year × treatment)."""


def record_rule(
    portfolio: Portfolio,
    terms: ProjectTerms,
    experiment: ProjectExperiment,
    method: str,
    batches: int,
    no_works: ConditionForecast,
    progress: Progress = unreported,
) -> RuleRecord:
    """Run a rule through some batches of futures.

    Until a structure has had works in one of them, it keeps the exact forecast of `no_works`.
    """
    from models_engine.simulation.projects.batch import ProjectBatch

    steps, structures, futures = portfolio.steps, len(portfolio.area), batches * BATCH
    ranks = np.zeros((steps, structures, CELLS + 1), dtype=np.uint16)
    classes = np.zeros((steps, structures, portfolio.classes + 1), dtype=np.uint16)
    cohorts = [_CohortRecord(cohort, steps) for cohort in portfolio.cohorts]
    shape = len(experiment.parts.structure), steps * len(portfolio.treatments)
    chance, cost, counted = csr_array(shape), csr_array(shape), np.zeros(steps)
    spend = np.zeros((len(experiment.budgets.limits), len(WorkType), steps))
    for number in range(batches):
        progress(number / batches)
        batch = ProjectBatch(experiment, range(number * BATCH, (number + 1) * BATCH), method)
        if not (owner := batch.owner):
            break
        for step, renewals in enumerate(batch.years()):
            ranks[step] += _counts(batch.totals.rank + 1, ranks.shape[-1])
            classes[step] += _counts(batch.totals.condition + 1, classes.shape[-1])
            for record, span, works in zip(cohorts, experiment.spans, renewals, strict=True):
                record.add(batch.level[span], works, step)
            log, done = owner.log, slice(owner.log.size[0])
            cells = log.unit[done], step * len(portfolio.treatments) + log.treatment[done]
            chance = chance + coo_array((np.full(done.stop, 1 / futures), cells), shape).tocsr()
            cost = cost + coo_array((log.cost[done] / futures, cells), shape).tocsr()
        spend += owner.accounts.spend.sum(axis=0) / futures
        counted += owner.accounts.structures.sum(axis=(0, 1)) / futures

    has_had_works = np.zeros((steps, structures), dtype=bool)
    unit, column = chance.nonzero()
    has_had_works[column // max(len(portfolio.treatments), 1), experiment.parts.structure[unit]] = 1
    has_had_works = np.maximum.accumulate(has_had_works, axis=0)
    dangers = [experiment.parts.danger[span] for span in experiment.spans]
    simulated = forecast_from(
        portfolio,
        terms,
        ranks.cumsum(axis=-1, dtype=np.uint16)[..., 1:].transpose(1, 2, 0) / futures,
        classes[..., 1:].transpose(2, 0, 1) / futures,
        [record.states.swapaxes(1, 2) / futures for record in cohorts],
        [record.dangers(own) / futures for record, own in zip(cohorts, dangers, strict=True)],
    )
    total = spend.sum(axis=(0, 1))
    present_worth = discounts(portfolio, terms)[:steps] / experiment.budgets.inflation
    spending = Spending(
        firm=np.zeros(steps),
        reserve=total,
        by_work_type=spend.sum(axis=0),
        by_centre=spend.sum(axis=1),
        structures=counted,
        present_cost=float(present_worth @ total),
    )
    return RuleRecord(_where(portfolio, has_had_works, simulated, no_works), spending, chance, cost)


class _CohortRecord:
    """The futures are counted by (year, part, level), and by (year, part, state of the law)."""

    def __init__(self, cohort: PartCohort, steps: int) -> None:
        table, initial = state_table_of(cohort), cohort.law.initial_shares()
        self._law, self._initial = cohort.law, initial.argmax(axis=0)
        self._levels = np.zeros((steps, *table.indicators.T.shape), dtype=np.uint16)
        self._state = np.zeros((len(self._initial), BATCH), dtype=np.int64)
        self.states = self._levels
        if table.restarts([]) is not None:
            self.states = np.zeros((steps, *initial.T.shape), dtype=np.uint16)

    def add(self, level: ByteArray, works: Renewals, step: int) -> None:
        self._levels[step] += _counts(level, self._levels.shape[-1])
        if self.states is self._levels:
            return
        if step == 0:
            self._state[:] = self._initial[:, None]
        for indicator in np.unique(works.indicator).tolist():
            own = works.indicator == indicator
            state = self._law.state_after_works(step, indicator)
            self._state[works.component[own], works.future[own]] = state
        self.states[step] += _counts(self._state, self.states.shape[-1])

    def dangers(self, danger: ByteArray) -> FloatArray:
        """Count by (danger class, year, part), given the class of each (part, level)."""
        is_of = danger[:, : self._levels.shape[-1], None] == np.arange(1, CLASSES + 1)
        return np.asarray((self._levels.swapaxes(0, 1) @ is_of.astype(float)).transpose(2, 1, 0))


def _counts(values: ByteArray | IntArray, size: int) -> np.ndarray:
    """Count how often each row of (row, future) holds each value below `size`."""
    places = values + size * np.arange(len(values))[:, None]
    counts = np.bincount(places.ravel(), minlength=size * len(values))
    return counts.reshape(-1, size).astype(np.uint16)


def _where(
    portfolio: Portfolio, is_first: BoolArray, first: ConditionForecast, other: ConditionForecast
) -> ConditionForecast:
    """Take each (year, structure) from the first forecast where it is marked, else the other."""
    marks = [is_first[:, cohort.structure] for cohort in portfolio.cohorts]
    states = zip(marks, first.state_shares, other.state_shares, strict=True)
    dangers = zip(marks, first.danger_shares, other.danger_shares, strict=True)
    bands = np.where(is_first, first.band_chances, other.band_chances)
    return replace(
        first,
        class_chances=np.where(is_first, first.class_chances, other.class_chances),
        band_chances=bands,
        chance_high=bands[-1],
        expected_criticality=np.where(
            is_first, first.expected_criticality, other.expected_criticality
        ),
        median_criticality=np.where(is_first, first.median_criticality, other.median_criticality),
        danger=np.where(is_first, first.danger, other.danger),
        gravity=np.where(is_first, first.gravity, other.gravity),
        state_shares=[np.where(mark[:, None], own, exact) for mark, own, exact in states],
        danger_shares=[np.where(mark, own, exact) for mark, own, exact in dangers],
    )
