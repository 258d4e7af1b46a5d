"""The benefit/cost rule values a treatment by the risk that it removes over a fixed period.

The period is cut into thirds, each read at its middle. Parts age independently, so the chance that
a unit's criticality is within a bound is the product of its parts' chances.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import FloatArray, IntArray
from models_engine.projects.measures import CELLS
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.terms import LONGEST_WINDOW_YEARS, ProjectTerms
from models_engine.sampling import Sampler
from models_engine.simulation.projects.tables import PartTables

READINGS = 3
CERTAIN = 2**16 - 1
"""Chances are kept as whole numbers, of which this is the largest."""


class Period(NamedTuple):
    """These are the times at which the rule reads the risk, after works."""

    delays: IntArray
    """These are the years of ageing that a part may have undergone at a reading."""
    delay: IntArray
    """A place in `delays` is by (treatment, cohort, reading); the last treatment is none."""
    weight: FloatArray
    """Each reading stands for this many discounted years."""


class Benefits(NamedTuple):
    delay: IntArray
    weight: FloatArray
    within: NDArray[np.uint16]
    """The chance that criticality is within a bound is by (part, delay, level now, bound)."""
    rise: FloatArray
    """Passing a bound adds this much to the weighted risk, by (unit, bound)."""


def period_of(portfolio: Portfolio, terms: ProjectTerms) -> Period:
    """Return the period that follows works in the middle of the planning window."""
    years = terms.years_after + min(portfolio.steps, LONGEST_WINDOW_YEARS) / 2
    middles = ((np.arange(READINGS) + 0.5) * years / READINGS).astype(np.int64)
    aged = np.tile(middles, (len(portfolio.treatments) + 1, len(portfolio.cohorts), 1))
    for number, treatment in enumerate(portfolio.treatments):
        for cohort, effect in treatment.effects.items():
            aged[number, cohort] = effect.years_aged(middles)
    delays, places = np.unique(aged, return_inverse=True)
    weight = years / READINGS * (1 + terms.discount_rate) ** -middles.astype(float)
    return Period(delays, places.reshape(aged.shape), weight)


def benefits_of(
    period: Period,
    parts: PartTables,
    samplers: Sequence[tuple[slice, Sampler]],
    criticality: FloatArray,
    risk_weights: FloatArray,
) -> Benefits:
    """`criticality` is by rank, and `risk_weights` by structure."""
    unit = np.empty(len(parts.members), dtype=np.int64)
    unit[parts.members] = np.repeat(np.arange(len(parts.structure)), np.diff(parts.first_member))
    occurs = np.zeros((len(parts.structure), CELLS + 1), dtype=bool)
    occurs[unit[:, None], parts.rank] = True
    counts = occurs[:, :CELLS].sum(axis=1)
    places = np.minimum(np.arange(max(counts.max(), 2)), np.maximum(counts[:, None] - 1, 0))
    ranks = np.take_along_axis(np.argsort(~occurs[:, :CELLS], axis=1, kind="stable"), places, 1)
    bounds = ranks[:, :-1]
    shape = len(unit), len(period.delays), parts.rank.shape[1], bounds.shape[1]
    within = np.zeros(shape, dtype=np.uint16)
    for span, sampler in samplers:
        is_within = parts.rank[span, :, None] <= bounds[unit[span], None]
        for place, delay in enumerate(period.delays.tolist()):
            moves = sampler.ahead(delay)
            levels = moves.shape[1]
            within[span, place, :levels] = np.rint(CERTAIN * (moves @ is_within[:, :levels]))
    rise = np.diff(criticality[ranks], axis=1) * risk_weights[parts.structure, None]
    return Benefits(period.delay, period.weight, within, rise)


def no_benefits(period: Period) -> Benefits:
    """Return empty tables, for a policy that never asks for them."""
    return Benefits(period.delay, period.weight, np.zeros((0,) * 4, np.uint16), np.zeros((0, 0)))
