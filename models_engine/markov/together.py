"""A structure's parts tend to fall together, so its worst grade falls less often than if not.

The correction is a factor on the rates out of each state. Forecasts keep the product over parts.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.markov.chain import ChainFit
from models_engine.markov.likelihood import even_rates, fit_chain
from models_engine.markov.pairs import Pairs
from models_engine.markov.paths import forecast
from models_engine.markov.transitions import one_grade_down

PRIOR_FALLS = 10.0
"""Each factor is drawn towards 1 as if this many falls had come just as forecast."""
LEAST_DEVIATIONS = 2.0
"""Parts count as independent unless the falls are this many deviations short of the forecast."""
FACTOR_LIMITS = (0.25, 2.0)
MOST_ROUNDS, TOLERANCE = 30, 2e-3


@dataclass(frozen=True)
class Parts:
    """These pairs of one kind of part belong to the structures in `structure`, shaped (pair,)."""

    pairs: Pairs
    structure: IntArray
    fit: ChainFit

    def __len__(self) -> int:
        return len(self.pairs)

    def where(self, kept: BoolArray) -> "Parts":
        return Parts(self.pairs.where(kept), self.structure[kept], self.fit)


def move_factors(allowed: BoolArray, state_factors: FloatArray) -> FloatArray:
    """Return the factor of each move, shaped (move,), which is that of the state it leaves."""
    return np.asarray(state_factors[np.nonzero(allowed)[0]])


class WorstParts:
    """The worst state among each structure's parts is forecast here, for kinds on one scale.

    Structures are numbered from 0 to `count`, and each has at least one part.
    """

    def __init__(self, kinds: Sequence[Parts], count: int) -> None:
        self.kinds = kinds
        self.start, self.end = np.zeros((2, count), dtype=np.int64)
        self._distinct, self._rates, self._members = [], [], []
        for parts in kinds:
            pairs, fit = parts.pairs, parts.fit
            np.maximum.at(self.start, parts.structure, pairs.start_state)
            np.maximum.at(self.end, parts.structure, pairs.end_state)
            effects = [pairs.covariates.get(effect.name, 0) for effect in fit.effects]
            row = _numbered(pairs.start_state, pairs.interval_years.round(3), *effects)
            first = np.zeros(len(pairs), dtype=bool)
            first[np.unique(row, return_index=True)[1]] = True
            alike = pairs.where(first)
            self._distinct.append(alike)
            self._rates.append(fit.rates[:, None] * fit.rate_factors(alike.covariates, len(alike)))
            entries = np.ones(len(row)), (parts.structure, row)
            self._members.append(csr_array(entries, shape=(count, len(alike))))

    def log_within(self, kind: int, factors: FloatArray) -> FloatArray:
        """Return the log chance that one kind's parts end within each state, as (state, structure).

        `factors` multiply the kind's rates, and are shaped (move,).
        """
        pairs, rates = self._distinct[kind], self._rates[kind] * factors[:, None]
        allowed = self.kinds[kind].fit.allowed
        shares = forecast(allowed, rates, pairs.start_state, pairs.interval_years)
        return np.asarray(self._members[kind] @ np.log(shares.cumsum(axis=0).clip(1e-30, 1)).T).T

    def beyond(self, state_factors: FloatArray) -> FloatArray:
        """Return the chance of ending worse than each state, shaped (state, structure)."""
        logs = [
            self.log_within(kind, move_factors(parts.fit.allowed, state_factors))
            for kind, parts in enumerate(self.kinds)
        ]
        return np.asarray(-np.expm1(np.sum(logs, axis=0)))


def together_factors(kinds: Sequence[Parts]) -> FloatArray:
    """Return the factors, shaped (kind, state), under which as many structures fall as were seen.

    For each state, the structures that started within it and ended beyond it are counted, over the
    intervals in which several parts were graded and none improved or had works. The factors are 1
    for a kind that mostly stands alone, and for all kinds if the parts seem independent.
    """
    states = len(kinds[0].fit.allowed)
    factors = np.ones((len(kinds), states))
    shared, count, has_siblings = _shared_intervals([_calibrated(parts) for parts in kinds])
    if not count:
        return factors
    worst, state = WorstParts(shared, count), np.arange(states)[:, None]
    at_risk = worst.start <= state
    falls = (at_risk & (worst.end > state)).sum(axis=1)
    found = np.ones(states)
    chances = worst.beyond(found)
    falling = chances[worst.start, np.arange(count)]
    shortfall = falling.sum() - (worst.end > worst.start).sum()
    if shortfall <= LEAST_DEVIATIONS * np.sqrt(falling @ (1 - falling) + 1):
        return factors
    for _ in range(MOST_ROUNDS):
        ratio = (falls + PRIOR_FALLS) / ((chances * at_risk).sum(axis=1) + PRIOR_FALLS * found)
        found, before = (found * ratio).clip(*FACTOR_LIMITS), found
        if np.abs(found - before).max() < TOLERANCE:
            break
        chances = worst.beyond(found)
    factors[has_siblings] = found
    return factors


def _calibrated(parts: Parts) -> Parts:
    """Return the parts under a chain of greatest likelihood, whose misfit is then not corrected.

    A typed matrix, say, is meant to differ from the inspections.
    """
    pure = parts.pairs.pure_deterioration()
    if parts.fit.minus_two_log_likelihood is not None and parts.fit.pairs == len(pure):
        return parts
    allowed = one_grade_down(len(parts.fit.allowed))
    return replace(parts, fit=fit_chain(pure, allowed, even_rates(pure, allowed)))


def _shared_intervals(kinds: Sequence[Parts]) -> tuple[list[Parts], int, BoolArray]:
    """Number each interval of pure ageing that several of a structure's parts share.

    Return the parts with these numbers as their structures, how many there are, and for each kind
    whether most of its parts have a sibling.
    """
    columns = [
        (parts.structure, parts.pairs.start_year, parts.pairs.end_year, parts.pairs.is_disturbed)
        for parts in kinds
    ]
    structure, start, end, is_disturbed = map(np.concatenate, zip(*columns, strict=True))
    interval = _numbered(structure, start, end)
    is_shared = np.bincount(interval) > 1
    is_kept = is_shared & (np.bincount(interval, is_disturbed) == 0)
    by_kind = np.split(interval, np.cumsum([len(parts.pairs) for parts in kinds])[:-1])
    number = is_kept.cumsum() - 1
    shared = [
        Parts(parts.pairs, number[own], parts.fit).where(is_kept[own])
        for parts, own in zip(kinds, by_kind, strict=True)
        if is_kept[own].any()
    ]
    has_siblings = np.array(
        [2 * is_shared[kind_pairs].sum() > len(kind_pairs) for kind_pairs in by_kind]
    )
    return shared, int(is_kept.sum()), has_siblings


def _numbered(*columns: np.ndarray | int) -> IntArray:
    """Give equal rows one number, from 0 in the order of their first appearance."""
    table = pd.DataFrame(dict(enumerate(columns)))
    groups = table.groupby(list(table), sort=False, dropna=False)
    return np.asarray(groups.ngroup(), dtype=np.int64)
