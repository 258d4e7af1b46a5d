"""The column pool: the plans that units would switch to if the duals were a little different."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np
import pandas as pd

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.columns import Columns, Plans, PricingOracle
from models_engine.optimisation.generation import Relaxation
from models_engine.optimisation.rows import Rows
from models_engine.progress import Progress

NUDGES = (0.03, 0.15, 1.0)
MOST_A_NUDGE = 300
MOST_A_TRIAL = 2_000
MOST_YEARS_NUDGED = 10


@dataclass(frozen=True)
class _Batch(Generic[Plans]):
    """Some units' plans and columns; `is_mixed` marks those that the relaxation draws on."""

    units: IntArray
    columns: Columns
    plans: Plans
    is_mixed: BoolArray


@dataclass(frozen=True)
class Candidates(Generic[Plans]):
    """Distinct columns, sorted by unit; each unit's first is its best at the duals."""

    unit: IntArray
    columns: Columns
    origin: IntArray
    """Each column's plan is in this one of `parts`."""
    parts: Sequence[tuple[IntArray, Plans]]
    start: IntArray
    """These are the columns of the starting plans, where they are not the best at the duals."""
    mixed: IntArray
    """These are the columns that the relaxation draws on."""


class ColumnPool(Generic[Plans]):
    """Every unit's best column at the relaxation's duals, and the nearest other ones found."""

    def __init__(self, oracle: PricingOracle[Plans], rows: Rows, relaxation: Relaxation) -> None:
        self._oracle, self._rows, self._relaxation = oracle, rows, relaxation
        plans = oracle.best_plans(relaxation.duals)
        self._best = oracle.columns(plans)
        self.units = len(self._best)
        self._no_unit = np.zeros(self.units, dtype=bool)
        self._batches = [_Batch(np.arange(self.units), self._best, plans, self._no_unit)]

    def add_mixture(self, start: Plans, progress: Progress) -> None:
        """Add the columns of the relaxation, which was found from the plans `start`."""
        for number, (duals, is_mixed) in enumerate(self._relaxation.mixture):
            progress(number / len(self._relaxation.mixture))
            plans = start if duals is None else self._oracle.best_plans(duals)
            self._batches.append(self._nearest(plans, MOST_A_TRIAL, is_mixed))

    def add_nudges(self, progress: Progress) -> None:
        """Add the columns that become best when some of the duals are raised or lowered."""
        trials = list(_nudged(self._rows, self._relaxation.duals))
        for number, duals in enumerate(trials):
            progress(number / len(trials))
            plans = self._oracle.best_plans(duals)
            self._batches.append(self._nearest(plans, MOST_A_NUDGE, self._no_unit))

    def candidates(self, start: Plans) -> Candidates[Plans]:
        """Return the pool's distinct columns, together with all those of the plans `start`."""
        best, *others = self._batches
        batches = [best, self._nearest(start, self.units, self._no_unit), *others]
        unit = np.concatenate([batch.units for batch in batches])
        columns = Columns.side_by_side([batch.columns for batch in batches])
        origin = np.repeat(np.arange(len(batches)), [len(batch.units) for batch in batches])
        fingerprint = pd.util.hash_pandas_object(
            pd.DataFrame(np.vstack([unit, columns.matrix]).T), index=False
        )
        mixed = fingerprint[np.concatenate([batch.is_mixed for batch in batches])]
        distinct = np.flatnonzero(~fingerprint.duplicated())
        kept = distinct[np.argsort(unit[distinct], kind="stable")]
        return Candidates(
            unit=unit[kept],
            columns=columns.take(kept),
            origin=origin[kept],
            parts=[(batch.units, batch.plans) for batch in batches],
            start=np.flatnonzero(origin[kept] == 1),
            mixed=np.flatnonzero(fingerprint.isin(mixed).to_numpy()[kept]),
        )

    def _nearest(self, plans: Plans, most: int, is_mixed: BoolArray) -> _Batch[Plans]:
        """Keep the `most` plans that lose least against the best, and all that are mixed."""
        columns = self._oracle.columns(plans)
        differing = np.flatnonzero((columns.matrix != self._best.matrix).any(axis=0))
        changes = columns.take(differing) - self._best.take(differing)
        order = np.argsort(changes.relative_regret(self._relaxation.duals), kind="stable")
        units = np.union1d(differing[order[:most]], differing[is_mixed[differing]])
        return _Batch(units, columns.take(units), self._oracle.take(plans, units), is_mixed[units])


def _nudged(rows: Rows, duals: FloatArray) -> Iterator[FloatArray]:
    """Yield the duals with each period's resources dearer and cheaper, then all, then the rest."""
    is_resource = rows.is_resource
    last_year = np.concatenate([family.last_years for family in rows])
    periods = np.unique(last_year[is_resource])
    spans = np.array_split(periods, np.clip(len(periods), 1, MOST_YEARS_NUDGED))
    by_span = [is_resource & np.isin(last_year, span) for span in spans]
    for nudge in NUDGES:
        for direction in (*by_span, is_resource, ~is_resource):
            if duals[direction].any():
                yield duals * (1 + nudge) ** direction
                yield duals / (1 + nudge) ** direction
