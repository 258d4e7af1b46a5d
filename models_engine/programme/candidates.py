"""The plans that units would switch to if the prices were a little different."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.programme.choices import Rule
from models_engine.programme.outcomes import ledger_of
from models_engine.programme.pricing import Pricing
from models_engine.programme.problem import Problem
from models_engine.programme.sites import best_rules
from models_engine.progress import Progress

NUDGES = (0.03, 0.15, 1.0)
MOST_A_NUDGE = 300
MOST_A_TRIAL = 2_000
MOST_YEARS_NUDGED = 10


@dataclass(frozen=True)
class Offer:
    """Plans for some units: their ledger and, for each cohort, the columns and rules concerned."""

    units: IntArray
    ledger: FloatArray
    rules: Sequence[tuple[IntArray, Rule]]
    is_needed: BoolArray


@dataclass(frozen=True)
class Candidates:
    """Distinct plans, sorted by unit; each unit's first is its best at the prices."""

    unit: IntArray
    ledger: FloatArray
    origin: IntArray
    """Which of `offers` gives the plan."""
    offers: Sequence[Offer]
    start: IntArray
    """The plans of the starting programme, where they are not the best at the prices."""
    mixed: IntArray
    """The plans of the fractional optimum, likewise."""

    def rules(self, problem: Problem, chosen: IntArray) -> list[Rule]:
        """The rules that give each unit its `chosen` plan."""
        wanted = self.origin[chosen][problem.unit]
        rules = [choices.no_works() for choices in problem.stock]
        for number in np.unique(wanted):
            parts = zip(problem.stock, rules, self.offers[number].rules, strict=True)
            for choices, rule, (columns, offered) in parts:
                taken = wanted[choices.positions[columns]] == number
                rule[..., columns[taken]] = offered[..., taken]
        return rules


class Gathering:
    """Offers, each as its difference from the best plans at the prices."""

    def __init__(self, problem: Problem, pricing: Pricing) -> None:
        self._problem, self._pricing = problem, pricing
        rules = best_rules(problem, pricing.prices)
        self._base = ledger_of(problem, rules)
        self._nobody = np.zeros(self._base.shape[1], dtype=bool)
        self._offers = [self._offer(rules, self._base, np.arange(len(self._nobody)), self._nobody)]

    def add_mixture(self, first: Sequence[Rule], progress: Progress) -> None:
        """`first` is the programme that pricing started from."""
        for number, (prices, used) in enumerate(self._pricing.mixture):
            progress(number / len(self._pricing.mixture))
            rules = first if prices is None else best_rules(self._problem, prices)
            self._offers.append(self._nearest(rules, MOST_A_TRIAL, used))

    def add_nudges(self, progress: Progress) -> None:
        trials = list(_nudged(self._problem, self._pricing.prices))
        for number, prices in enumerate(trials):
            progress(number / len(trials))
            rules = best_rules(self._problem, prices)
            self._offers.append(self._nearest(rules, MOST_A_NUDGE, self._nobody))

    def candidates(self, start: Sequence[Rule]) -> Candidates:
        base, *others = self._offers
        offers = [base, self._nearest(start, len(self._nobody), self._nobody), *others]
        unit = np.concatenate([each.units for each in offers])
        ledger = np.hstack([each.ledger for each in offers])
        origin = np.repeat(np.arange(len(offers)), [len(each.units) for each in offers])
        fingerprint = pd.util.hash_pandas_object(
            pd.DataFrame(np.vstack([unit, ledger]).T), index=False
        )
        needed = fingerprint[np.concatenate([each.is_needed for each in offers])]
        distinct = np.flatnonzero(~fingerprint.duplicated())
        kept = distinct[np.argsort(unit[distinct], kind="stable")]
        return Candidates(
            unit=unit[kept],
            ledger=ledger[:, kept],
            origin=origin[kept],
            offers=offers,
            start=np.flatnonzero(origin[kept] == 1),
            mixed=np.flatnonzero(fingerprint.isin(needed).to_numpy()[kept]),
        )

    def _nearest(self, rules: Sequence[Rule], most: int, used: BoolArray) -> Offer:
        ledger = ledger_of(self._problem, rules)
        differing = np.flatnonzero((ledger != self._base).any(axis=0))
        changes = ledger[:, differing] - self._base[:, differing]
        order = np.argsort(relative_regret(changes, self._pricing.prices), kind="stable")
        units = np.union1d(differing[order[:most]], differing[used[differing]])
        return self._offer(rules, ledger, units, used)

    def _offer(
        self, rules: Sequence[Rule], ledger: FloatArray, units: IntArray, used: BoolArray
    ) -> Offer:
        concerned = np.isin(self._problem.unit, units)
        columns = [np.flatnonzero(concerned[each.positions]) for each in self._problem.stock]
        parts = [(own, rule[..., own]) for own, rule in zip(columns, rules, strict=True)]
        return Offer(units, ledger[:, units], parts, used[units])


def relative_regret(changes: FloatArray, prices: FloatArray) -> FloatArray:
    """What each change of plan loses at these prices, as a share of all that it moves."""
    moved = np.abs(changes[0]) + prices @ np.abs(changes[1:])
    return np.asarray((changes[0] + prices @ changes[1:]) / (moved + 1e-12))


def _nudged(problem: Problem, prices: FloatArray) -> Iterator[FloatArray]:
    """Each period's money dearer and cheaper in turn, then all money, then all side_constraints."""
    accounts = problem.setting.accounts
    last_step = np.full(len(prices), -1)
    last_step[: accounts.limits.size] = np.resize(accounts.last_step, accounts.limits.size)
    periods = np.unique(accounts.last_step)
    spans: Iterable[IntArray] = np.array_split(periods, min(len(periods), MOST_YEARS_NUDGED))
    directions = [*(np.isin(last_step, span) for span in spans), last_step >= 0, last_step < 0]
    for nudge in NUDGES:
        for direction in directions:
            if prices[direction].any():
                yield prices * (1 + nudge) ** direction
                yield prices / (1 + nudge) ** direction
