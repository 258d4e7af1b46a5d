"""A duration law samples its paths by drawing each component's durations, once for a future."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from models_engine import draws
from models_engine.arrays import FloatArray, IntArray
from models_engine.draws import Keys, Purpose
from models_engine.risk.ages import age_at_indicator
from models_engine.sampling import Belief, RestartedLaw, SamplePaths, Sampler
from models_engine.uncertainty import UNSUITED, DurationUncertainty, UncertainDurations, Uncertainty

if TYPE_CHECKING:
    from models_engine.risk.durations import DurationLaw


class DurationStateTable:
    """The levels of a duration law are the ranges of indicators between the thresholds."""

    def __init__(self, law: DurationLaw, thresholds: FloatArray) -> None:
        self._law, self._floors = law, _floors(thresholds)
        self.indicators = (self._floors[:-1].clip(max=4) + self._floors[1:].clip(max=4)) / 2

    def level_of(self, indicator: FloatArray, columns: IntArray) -> IntArray:
        return np.asarray((self._floors[1:, columns] <= indicator).sum(axis=0))

    def restarts(self, planned_shares: Iterable[FloatArray]) -> Iterator[RestartedLaw]:
        """Take the level that the programme expects at its very age, and others at mid-range."""
        law, columns = self._law, np.arange(self._floors.shape[1])
        for step, shares in enumerate(planned_shares):
            state = shares.argmax(axis=0)
            expected, indicators = law.indicators(step)[state, columns], self.indicators.copy()
            level = self.level_of(expected, columns)
            indicators[level, columns] = expected
            ages = age_at_indicator(law.durations_years, indicators) - step
            yield RestartedLaw(replace(law, age_years=ages), state, level)

    def sampler(self, uncertainty: Uncertainty | None) -> DurationSampler:
        uncertainty = uncertainty or UncertainDurations(spread=0)
        if not isinstance(uncertainty, DurationUncertainty):
            raise ValueError(UNSUITED)
        law = self._law
        return DurationSampler(law.durations_years, law.age_years, self._floors, uncertainty)


def _floors(thresholds: FloatArray) -> FloatArray:
    """Return 1, each component's distinct thresholds up to 4 in order, and then infinity."""
    count = thresholds.shape[1]
    floors = np.sort(np.where((thresholds <= 1) | (thresholds > 4), np.inf, thresholds), axis=0)
    floors[1:][floors[1:] == floors[:-1]] = np.inf
    floors = np.sort(floors, axis=0)
    return np.vstack(
        [np.ones(count), floors[np.isfinite(floors).any(axis=1)], np.full(count, np.inf)]
    )


@dataclass(frozen=True)
class DurationSampler:
    """The uncertainty draws the durations: around set ones, or from a face's chloride."""

    durations_years: FloatArray
    age_years: FloatArray
    floors: FloatArray
    """Levels start at these indicators, shaped (level, component); the last row is infinite."""
    uncertainty: DurationUncertainty

    def drawn(self, keys: Keys, seed: int, futures: range) -> tuple[FloatArray, FloatArray]:
        """Return durations shaped (component, future, stage), and the ages in the first year."""
        pairs = keys[:, None] + draws.future_keys(seed, futures, Purpose.DURATIONS)
        durations = self.uncertainty.draw(self.durations_years, pairs)
        ages = [
            age_at_indicator(durations, sighting.indicator[:, None]) + sighting.years_ago[:, None]
            for sighting in self.uncertainty.sightings
        ]
        age = np.fmax.reduce(ages) if ages else self.age_years[:, None]
        # Ages shrink with the durations, so that a faster pace leaves the past as it was.
        pace = self.pace(seed, futures)
        return durations / pace[:, None], age / pace

    def pace(self, seed: int, futures: range) -> FloatArray:
        """Return each future's pace. An uncertainty written to the protocol alone has no drift."""
        return draws.pace(seed, futures, getattr(self.uncertainty, "drift", 0))

    def paths(self, keys: Keys, seed: int, futures: range) -> SamplePaths:
        from models_engine.risk.sample_paths import DurationPaths

        return DurationPaths(self, keys, seed, futures)

    def belief(self) -> Belief:
        from models_engine.risk.sample_paths import ModelledBelief

        return ModelledBelief(self)

    def rebuilt_as(self, other: Sampler) -> Sampler:
        raise ValueError("Under a law of durations, a rebuilt part keeps its own.")

    def ahead(self, years: int) -> FloatArray:
        """Age each level from its middle, by the law's own durations."""
        starts = age_at_indicator(self.durations_years, self.floors.clip(max=4))
        reached = (starts[:-1] + starts[1:]) / 2 + years
        ends = np.where(self.floors > 4, np.inf, starts)[1:]
        level = (reached[:, None] >= ends).sum(axis=1)
        return np.asarray(np.eye(len(ends))[level.T])
