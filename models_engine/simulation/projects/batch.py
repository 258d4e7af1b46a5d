"""A batch runs one method through 64 futures at once. Each year is ageing, works, then reading."""

from collections.abc import Iterator

import numpy as np

from models_engine.arrays import ByteArray, FloatArray
from models_engine.projects.measures import CELLS
from models_engine.sampling import BATCH, Renewals
from models_engine.simulation.projects import counting
from models_engine.simulation.projects import measures as weight
from models_engine.simulation.projects.experiment import NO_WORKS, OPTIMISED, ProjectExperiment
from models_engine.simulation.projects.owner import Owner, shared_overruns
from models_engine.simulation.projects.tables import NONE


class ProjectBatch:
    """A batch of fewer futures is filled up with those that follow, which are then left out."""

    def __init__(self, experiment: ProjectExperiment, futures: range, method: str) -> None:
        self._experiment, self._asked, self._method = experiment, len(futures), method
        self._futures = futures = range(futures.start, futures.start + BATCH)
        self.level = np.empty((len(experiment.keys), BATCH), dtype=np.int8)
        self._paths = []
        for sampler, span in zip(experiment.samplers, experiment.spans, strict=True):
            self._paths.append(sampler.paths(experiment.keys[span], experiment.seed, futures))
            self._paths[-1].start(self.level[span])
        self.totals = _opening_totals(experiment, self.level)
        has_works = method != NO_WORKS and len(experiment.treatments.trade) > 0
        self.owner = Owner(experiment, futures, method) if has_works else None
        self.against = np.zeros((BATCH, *experiment.aims.shape))
        self.known_against = np.zeros_like(self.against)
        """This much counts against a target, and is known to, by (future, target, year)."""

    def years(self) -> Iterator[list[Renewals]]:
        """Go through the years, and stop after each one's works with each cohort's renewals."""
        experiment, owner = self._experiment, self.owner
        spanned = list(zip(self._paths, experiment.spans, strict=True))
        for step in range(len(experiment.inspections)):
            for paths, span in spanned:
                if owner:
                    paths.pause(owner.effects.paused[step, span])
                paths.age(self.level[span], step)
            renewals = []
            if owner:
                renewals = owner.act(self.level, step)
                for (paths, span), works in zip(spanned, renewals, strict=True):
                    paths.rebuild(owner.effects.rebuilt[span])
                    paths.renew(works, step)
                if self._method == OPTIMISED:
                    self.known_against[..., step] = owner.known_against
            _recount(experiment, self.level, self.totals, -1)
            yield renewals

    def run(self) -> FloatArray:
        """Return the readings shaped (future, year, series)."""
        experiment, series = self._experiment, self._experiment.series
        values = np.zeros((BATCH, len(experiment.inspections), series.targets.stop))
        for step, _renewals in enumerate(self.years()):
            self._read(values[:, step], step)
        backlogs = [series.corrective_backlog, series.preventive_backlog]
        prices = np.outer(shared_overruns(experiment, self._futures), experiment.budgets.inflation)
        values[..., backlogs] *= prices[..., None]
        values[..., series.backlog] = values[..., backlogs].sum(axis=-1)
        if self.owner:
            accounts = self.owner.accounts
            values[..., series.spend_by_work_type] = accounts.spend.sum(axis=1).swapaxes(1, 2)
            values[..., series.spend] = accounts.spend.sum(axis=(1, 2))
            values[..., series.reserve_spend] = accounts.reserve
            values[..., series.structures_with_works] = accounts.structures.sum(axis=1)
        return np.maximum(values[: self._asked], 0)

    def _read(self, values: FloatArray, step: int) -> None:
        measures, series = self._experiment.measures, self._experiment.series
        by_rank, by_class = self.totals.by_rank[:, :-1], self.totals.by_class[:, :-1]
        values[:, series.exposure] = by_rank[..., weight.COUNT] @ measures.criticality
        values[:, series.risk] = by_rank[..., weight.RISK] @ measures.criticality
        values[:, series.bands] = by_rank[..., weight.COUNT] @ measures.is_in_band
        values[:, series.high_risk_area] = by_rank[..., weight.AREA] @ measures.is_in_band[:, -1]
        values[:, [series.corrective_backlog, series.preventive_backlog]] = self.totals.backlog
        values[:, series.area_shares] = by_class[..., weight.AREA_SHARE]
        values[:, series.count_shares] = by_class[..., weight.COUNT_SHARE]
        own = slice(weight.FIRST_TARGET, None)
        against = (by_rank[..., own] * measures.is_rank_against.T[:-1]).sum(axis=1)
        against += (by_class[..., own] * measures.is_class_against.T[:-1]).sum(axis=1)
        self.against[..., step] = against
        values[:, series.targets] = np.where(measures.is_floor, 1 - against, against)


def _opening_totals(experiment: ProjectExperiment, level: ByteArray) -> counting.Totals:
    """Count the first future, from which the others differ only once they start to age."""
    structures, weights = experiment.measures.weights.shape
    totals = counting.Totals(
        counted=np.full(level.shape, NONE, dtype=np.int8),
        rank=np.full((structures, BATCH), NONE, dtype=np.int8),
        condition=np.full((structures, BATCH), NONE, dtype=np.int8),
        by_rank=np.zeros((BATCH, CELLS + 1, weights)),
        by_class=np.zeros((BATCH, experiment.series.classes + 1, weights)),
        backlog=np.zeros((BATCH, 2)),
    )
    _recount(experiment, level, totals, 1)
    for by_subject in (totals.counted, totals.rank, totals.condition):
        by_subject[:] = by_subject[:, :1].copy()
    for by_future in (totals.by_rank, totals.by_class, totals.backlog):
        by_future[1:] = by_future[0]
    return totals


def _recount(
    experiment: ProjectExperiment, level: ByteArray, totals: counting.Totals, futures: int
) -> None:
    weights, prices = experiment.measures.weights, experiment.backlog_prices
    counting.recount(experiment.parts, weights, prices, level, totals, futures)
