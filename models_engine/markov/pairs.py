"""Inspection histories give the pairs of consecutive inspections that a chain is fitted on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray

SHORTEST_INTERVAL_YEARS = 0.2
"""Two visits closer than this are one inspection written down twice, not ageing."""


@dataclass(frozen=True)
class Visits:
    """Visits record each grading of a component, in any order. State 0 is the best.

    Every array is shaped (visit,).
    """

    component: IntArray
    year: FloatArray
    state: IntArray
    covariates: Mapping[str, FloatArray] = field(default_factory=dict)


@dataclass(frozen=True)
class Pairs:
    """A pair is two consecutive visits to a component. Every array is shaped (pair,)."""

    component: IntArray
    start_year: FloatArray
    end_year: FloatArray
    start_state: IntArray
    end_state: IntArray
    spans_works: BoolArray
    covariates: Mapping[str, FloatArray] = field(default_factory=dict)
    """The covariates are keyed by name, and are as they stood at the first visit of each pair."""

    def __len__(self) -> int:
        return len(self.component)

    @property
    def interval_years(self) -> FloatArray:
        return self.end_year - self.start_year

    @property
    def improved(self) -> BoolArray:
        return self.end_state < self.start_state

    @property
    def is_disturbed(self) -> BoolArray:
        """The pair spans works or shows an improvement, and so is not pure ageing."""
        return self.spans_works | self.improved

    def where(self, kept: BoolArray) -> "Pairs":
        arrays = {name: values[kept] for name, values in vars(self).items() if name != "covariates"}
        return Pairs(
            **arrays, covariates={name: values[kept] for name, values in self.covariates.items()}
        )

    def improvements_as_staying(self) -> "Pairs":
        """Return the pairs with each improvement counted as no change."""
        return replace(self, end_state=np.maximum(self.start_state, self.end_state))

    def pure_deterioration(self) -> "Pairs":
        """Return the pairs that neither span works nor show an improvement."""
        return self.where(~self.is_disturbed)


@dataclass(frozen=True)
class PastWorks:
    """Past works on components are known to lie between two dates, which may be the same.

    Every array is shaped (works,).
    """

    component: IntArray
    earliest_year: FloatArray
    latest_year: FloatArray


def pair_visits(
    visits: Visits,
    works: PastWorks | None = None,
    shortest_years: float = SHORTEST_INTERVAL_YEARS,
) -> Pairs:
    """Pair each visit with the component's next one, and mark the pairs that may span works."""
    order = np.lexsort((visits.year, visits.component))
    first, second = order[:-1], order[1:]
    kept = (visits.component[first] == visits.component[second]) & (
        visits.year[second] - visits.year[first] > shortest_years
    )
    return _paired(visits, works, first[kept], second[kept])


def pair_across(
    visits: Visits, works: PastWorks | None, known_before: float, window: tuple[float, float]
) -> Pairs:
    """Pair each component's last visit before a date with its last visit in a later window.

    An improvement at any visit between the two counts as works, which may have gone unrecorded.
    """
    order = np.lexsort((visits.year, visits.component))
    component, year = visits.component[order], visits.year[order]
    places, components = component + 1j * year, np.unique(component)
    first, second = (
        np.searchsorted(places, components + 1j * date) - 1 for date in (known_before, window[1])
    )
    kept = (first >= 0) & (component[first] == components) & (year[second] >= window[0])
    kept &= year[second] - year[first] > SHORTEST_INTERVAL_YEARS
    first, second = first[kept], second[kept]
    improvements = np.cumsum(np.diff(visits.state[order], prepend=0) < 0)
    pairs = _paired(visits, works, order[first], order[second])
    has_improved = improvements[second] > improvements[first]
    return replace(pairs, spans_works=pairs.spans_works | has_improved)


def _paired(visits: Visits, works: PastWorks | None, first: IntArray, second: IntArray) -> Pairs:
    component, start, end = visits.component[first], visits.year[first], visits.year[second]
    spans_works = np.zeros(len(first), dtype=bool)
    if works is not None:
        begun = _count_before(works.component, works.earliest_year, component, end)
        finished = _count_before(works.component, works.latest_year, component, start)
        spans_works = begun > finished
    covariates = {name: values[first] for name, values in visits.covariates.items()}
    return Pairs(
        component, start, end, visits.state[first], visits.state[second], spans_works, covariates
    )


def _count_before(
    event_component: IntArray, event_year: FloatArray, component: IntArray, year: FloatArray
) -> IntArray:
    """Count the events that sort before each (component, year), as complex numbers sort."""
    events = np.sort(event_component + 1j * event_year)
    return np.searchsorted(events, component + 1j * year)
