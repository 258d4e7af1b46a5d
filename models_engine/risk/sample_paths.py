"""In these compiled paths a component's drawn durations fix the year in which each level ends."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from models_engine import draws
from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.compiling import compiled, first_future, futures_at_most, inlined, mixed, picked
from models_engine.draws import Keys, Purpose
from models_engine.risk.ages import age_at_indicator
from models_engine.sampling import BATCH, NEVER, Renewals, flags_of
from models_engine.uncertainty import UncertainDurations

if TYPE_CHECKING:
    from models_engine.risk.sampling import DurationSampler

STAGES = 3


class _Lives(NamedTuple):
    keys: Keys
    future_keys: Keys
    typical: FloatArray
    factors: FloatArray
    """A stage lasts its typical years, shaped (component, stage), times one of these factors."""
    drawn: FloatArray
    """If it is not empty, this holds the durations instead, shaped (component, stage, future)."""
    slowness: FloatArray
    """Each future stretches time by this factor."""
    ceilings: FloatArray
    """Each level ends at this indicator, shaped (component, level)."""
    ends: ByteArray
    """Each level has been left by this step, shaped (component, level, future)."""


class DurationPaths:
    """A path holds the step in which each component leaves each of its levels."""

    def __init__(self, sampler: DurationSampler, keys: Keys, seed: int, futures: range) -> None:
        uncertainty, typical = (
            sampler.uncertainty,
            np.array(sampler.durations_years, float, order="C"),
        )
        future_keys = draws.future_keys(seed, futures, Purpose.DURATIONS)
        factors, drawn = np.ones(0), np.ones((0, STAGES, BATCH))
        if type(uncertainty) is UncertainDurations:
            # Drawing these again at need is quicker than keeping them.
            factors = draws.lognormal_quantiles(float(draws.log_variance(uncertainty.spread)))
        else:
            drawn = uncertainty.draw(typical, keys[:, None] + future_keys).swapaxes(1, 2)
        ceilings = np.ascontiguousarray(sampler.floors[1:-1].T)
        self._sampler, self._lives = (
            sampler,
            _Lives(
                keys=keys,
                future_keys=future_keys,
                typical=typical,
                factors=factors,
                drawn=np.ascontiguousarray(drawn, dtype=float),
                slowness=1 / sampler.pace(seed, futures),
                ceilings=ceilings,
                ends=np.empty((*ceilings.shape, BATCH), dtype=np.int8),
            ),
        )

    def start(self, level: ByteArray) -> None:
        level[:] = 0
        _start(self._lives, *_sightings(self._sampler), np.empty((STAGES + 1, BATCH)))

    def age(self, level: ByteArray, step: int) -> None:
        _age(self._lives.ends.reshape(-1, BATCH), level, step)

    def renew(self, works: Renewals, step: int) -> None:
        _renew(self._lives, works, step)

    def pause(self, masks: IntArray) -> None:
        held, ends = np.flatnonzero(masks), self._lives.ends
        ends[held] += flags_of(masks[held])[:, None] & (ends[held] < NEVER)

    def rebuild(self, masks: IntArray) -> None:
        """Do nothing, since a rebuilt component keeps its durations."""


class ModelledBelief:
    """The owner ages each component by the law's own durations, and corrects it at inspections.

    One that is found at another level than modelled is put in the middle of that level.
    """

    def __init__(self, sampler: DurationSampler) -> None:
        self._typical, floors = sampler.durations_years, sampler.floors
        ages = age_at_indicator(self._typical, floors.clip(max=STAGES + 1))
        self._middles = np.ascontiguousarray(((ages[:-1] + ages[1:]) / 2).T)
        self._ends = np.ascontiguousarray(np.where(floors > STAGES + 1, np.inf, ages)[1:-1].T)
        self._new_at = np.repeat(-sampler.age_years[:, None].astype(float), BATCH, axis=1)

    def inspect(self, level: ByteArray, is_rated: BoolArray, step: int) -> None:
        _inspect(self._new_at, self._ends, self._middles, level, is_rated, step)

    def renew(self, works: Renewals, step: int) -> None:
        age = age_at_indicator(self._typical.take(works.component, axis=0), works.indicator)
        self._new_at[works.component, works.future] = step - age

    def expect(self, level: ByteArray, step: int) -> None:
        _expect(self._new_at, self._ends, level, step)


def _sightings(sampler: DurationSampler) -> tuple[FloatArray, FloatArray]:
    """Return the indicators reached, and how many years ago, shaped (sighting, component)."""
    if sightings := sampler.uncertainty.sightings:
        pairs = [(sighting.indicator, sighting.years_ago) for sighting in sightings]
    else:
        pairs = [(np.ones(len(sampler.age_years)), sampler.age_years)]
    indicators, years_ago = (np.array(column, dtype=float) for column in zip(*pairs, strict=True))
    return indicators, np.where(np.isnan(indicators), np.nan, years_ago)


@inlined
def _duration(lives: _Lives, component: int, stage: int, future: int) -> Any:
    if len(lives.drawn):
        return lives.drawn[component, stage, future]
    bits = mixed(lives.keys[component] + lives.future_keys[future], stage)
    return picked(lives.factors, bits) * lives.typical[component, stage]


@inlined
def _age_at(indicator: float, first: float, second: float, third: float) -> float:
    """Return the age at an indicator, given the three durations; it is infinite above 4."""
    age = first * min(max(indicator - 1, 0.0), 1.0) + second * min(max(indicator - 2, 0.0), 1.0)
    return age + third * min(max(indicator - 3, 0.0), 1.0) + (np.inf if indicator > 4 else 0.0)


@inlined
def _first_step_from(time: float) -> Any:
    return np.int8(np.ceil(min(max(time, 0.0), float(NEVER))))


@compiled
def _start(lives: _Lives, indicators: FloatArray, years_ago: FloatArray, row: FloatArray) -> None:
    """Find when the levels end. `row` is room for one component's durations, and then its age."""
    for component in range(len(lives.keys)):
        for stage in range(STAGES):
            for future in range(BATCH):
                row[stage, future] = _duration(lives, component, stage, future)
        for future in range(BATCH):
            row[STAGES, future] = -np.inf
        for sighting in range(len(indicators)):
            seen, since = indicators[sighting, component], years_ago[sighting, component]
            if np.isnan(since):
                continue
            for future in range(BATCH):
                age = _age_at(min(seen, 4.0), row[0, future], row[1, future], row[2, future])
                row[STAGES, future] = max(row[STAGES, future], age + since)
        for level in range(lives.ceilings.shape[1]):
            ceiling = lives.ceilings[component, level]
            for future in range(BATCH):
                age = _age_at(ceiling, row[0, future], row[1, future], row[2, future])
                time = (age - row[STAGES, future]) * lives.slowness[future]
                lives.ends[component, level, future] = _first_step_from(time)


@compiled
def _age(ends: ByteArray, level: ByteArray, step: int) -> None:
    """Raise each component past the levels that have ended; `ends` has a row for each of them."""
    levels = len(ends) // len(level)
    for component in range(len(level)):
        for ended in range(levels):
            row = component * levels + ended
            moving = futures_at_most(ends, row, step) & futures_at_most(level, component, ended)
            while moving:
                future = first_future(moving)
                moving ^= 1 << future
                level[component, future] = ended + 1


@compiled
def _renew(lives: _Lives, works: Renewals, step: int) -> None:
    for job in range(len(works.level)):
        component, future = works.component[job], works.future[job]
        first = _duration(lives, component, 0, future)
        second = _duration(lives, component, 1, future)
        third = _duration(lives, component, 2, future)
        age = _age_at(works.indicator[job], first, second, third)
        for level in range(lives.ceilings.shape[1]):
            left = _age_at(lives.ceilings[component, level], first, second, third) - age
            time = step + left * lives.slowness[future]
            lives.ends[component, level, future] = _first_step_from(time)


@compiled
def _expect(new_at: FloatArray, ends: FloatArray, level: ByteArray, step: int) -> None:
    for component in range(len(level)):
        for future in range(BATCH):
            level[component, future] = 0
        for ended in range(ends.shape[1]):
            latest = step - ends[component, ended]
            for future in range(BATCH):
                level[component, future] += new_at[component, future] <= latest


@compiled
def _inspect(
    new_at: FloatArray,
    ends: FloatArray,
    middles: FloatArray,
    level: ByteArray,
    is_rated: BoolArray,
    step: int,
) -> None:
    for component in range(len(level)):
        for future in range(BATCH if is_rated[component] else 0):
            seen, origin = level[component, future], new_at[component, future]
            is_early = seen > 0 and origin > step - ends[component, seen - 1]
            is_late = seen < ends.shape[1] and origin <= step - ends[component, seen]
            if is_early or is_late:
                new_at[component, future] = step - middles[component, seen]
