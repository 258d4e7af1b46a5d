"""Risk and shares, as weighted sums of the chances that all of a unit's parts are within bounds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.projects.blocks import Block
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.results import ConditionForecast
from models_engine.projects.terms import ProjectTerms, ShareMeasure
from models_engine.risk.criticality import CLASSES

CELLS = CLASSES**2


def is_measured(portfolio: Portfolio, is_of_risk: bool) -> BoolArray:
    """Return which structures have a part that bears on the stake, or one that sets the class."""
    found = np.zeros(len(portfolio.area), dtype=bool)
    for cohort in portfolio.cohorts:
        if cohort.bears_on_stake if is_of_risk else cohort.grade_classes is not None:
            found[cohort.structure] = True
    return found


def share_weights(portfolio: Portfolio, measure: ShareMeasure) -> FloatArray:
    """Return each structure's share of the measure's whole; they are all 0 if it is empty."""
    counts = is_measured(portfolio, measure.classes is None)
    if measure.structures is not None:
        counts &= measure.structures
    weights = counts * (portfolio.area if measure.by_area else 1.0)
    return np.asarray(weights / (weights.sum() or 1))


def measured(
    portfolio: Portfolio, forecast: ConditionForecast, measure: ShareMeasure
) -> FloatArray:
    """Return the share that a forecast gives to a measure, in each year."""
    if measure.classes is None:
        return forecast.chance_high @ share_weights(portfolio, measure)
    chances = forecast.class_chances[sorted(set(measure.classes))].sum(axis=0)
    return np.asarray(chances @ share_weights(portfolio, measure))


def risk_weights(portfolio: Portfolio, terms: ProjectTerms) -> FloatArray:
    """Return what each structure's criticality weighs in the risk."""
    return share_weights(portfolio, ShareMeasure(None, by_area=terms.weigh_by_area))


def discounts(portfolio: Portfolio, terms: ProjectTerms) -> FloatArray:
    """Return what each of the years valued weighs."""
    return (1 + terms.discount_rate) ** -np.arange(portfolio.steps + terms.years_after, dtype=float)


def first_high_rank(portfolio: Portfolio) -> int:
    """Return the number of the grid's cells that are not high risks."""
    return int((~portfolio.grid.is_high(np.ravel(portfolio.grid.values))).sum())


@dataclass(frozen=True)
class Tally:
    """A sum over years and structures: of criticality if it has no `measure`, else of a share."""

    measure: ShareMeasure | None
    by_year: FloatArray
    by_structure: FloatArray


class Bounds:
    """The bounds on criticality, then on class, that tell all there is to know of a unit's worst.

    The worst criticality is within a bound when every part's is, and likewise the class.
    """

    def __init__(self, block: Block, class_bounds: Sequence[int]) -> None:
        self._block, self.class_bounds = block, list(class_bounds)
        units = np.arange(len(block.units))
        occurs = np.zeros((len(units), CELLS + 1), dtype=bool)
        occurs[units[:, None], block.rank] = True
        self.reached: IntArray = occurs[:, :CELLS].cumsum(axis=1)
        """How many of the ranks that a unit can take are within each cell's, by (unit, cell)."""
        self.counts = self.reached[:, -1]
        places = np.minimum(np.arange(max(self.counts.max(), 1)), self.counts[:, None] - 1)
        ranks = np.argsort(~occurs[:, :CELLS], axis=1, kind="stable")
        self.ranks = np.take_along_axis(ranks, places, axis=1)
        """The ranks that each unit can take; the last needs no reading, and fills short rows."""
        self.rank_bounds = self.ranks.shape[1] - 1
        cohorts = block.portfolio.cohorts
        sets_class = np.array([cohort.grade_classes is not None for cohort in cohorts])
        self.sets_class: BoolArray = np.asarray(sets_class[block.cohort].any(axis=0))

    def readings(self) -> BoolArray:
        """Return whether each state is within each bound, by (year, part, unit, state, bound)."""
        block = self._block
        classes = block.by_grade(
            [cohort.grade_classes or [0] for cohort in block.portfolio.cohorts], block.grade
        )
        within = [block.rank <= rank[:, None] for rank in self.ranks.T[:-1]]
        within += [classes <= bound for bound in self.class_bounds]
        return np.stack(within or [np.ones_like(classes, dtype=bool)], axis=-1)

    def weights(self, tallies: Sequence[Tally]) -> tuple[FloatArray, FloatArray]:
        """Return constants by (unit, tally), and weights by (unit, year × bound, tally)."""
        constants, weights = [], []
        for tally in tallies:
            constant, by_bound = self._yearly_weights(tally.measure)
            share = tally.by_structure[self._block.structure]
            constants.append(constant * share * tally.by_year.sum())
            weights.append((by_bound * share[:, None])[:, None] * tally.by_year[:, None])
        stacked = np.stack(weights, axis=-1)
        return np.stack(constants, axis=-1), stacked.reshape(len(stacked), -1, len(tallies))

    def _yearly_weights(self, measure: ShareMeasure | None) -> tuple[FloatArray, FloatArray]:
        portfolio = self._block.portfolio
        weights = np.zeros((len(self.ranks), max(self.rank_bounds + len(self.class_bounds), 1)))
        if measure is not None and measure.classes is not None:
            counts = np.isin(np.arange(portfolio.classes), measure.classes).astype(float)
            on_bounds = -np.diff(counts)[self.class_bounds]
            weights[self.sets_class, self.rank_bounds : self.rank_bounds + len(on_bounds)] = (
                on_bounds
            )
            return counts[-1] * self.sets_class, weights
        by_rank = np.sort(np.ravel(portfolio.grid.values)).astype(float)
        if measure is not None:
            by_rank = (np.arange(CELLS) >= first_high_rank(portfolio)).astype(float)
        values = by_rank[self.ranks] * (self.counts > 0)[:, None]
        weights[:, : self.rank_bounds] = -np.diff(values, axis=1)
        return values[:, -1], weights


def class_bounds_of(portfolio: Portfolio, tallies: Sequence[Tally]) -> list[int]:
    """Return the classes after which one of the tallies starts or stops counting."""
    bounds: set[int] = set()
    for tally in tallies:
        if tally.measure is not None and tally.measure.classes is not None:
            counts = np.isin(np.arange(portfolio.classes), tally.measure.classes)
            bounds.update(np.flatnonzero(np.diff(counts)).tolist())
    return sorted(bounds)
