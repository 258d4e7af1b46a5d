"""The plans that components would switch to if the prices were a little different."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_engine.arrays import FloatArray, IntArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.induction import best_rules
from models_engine.programme.outcomes import evaluate
from models_engine.programme.pricing import Pricing
from models_engine.progress import Progress

NUDGES = (0.03, 0.15, 1.0)
MOST_A_NUDGE = 300

Source = FloatArray | Sequence[Rule]
"""Prices to respond to, or ready rules. Rules for every trial would not fit in memory."""


@dataclass(frozen=True)
class Candidates:
    """Distinct plans, sorted by component; each component's first is its best at the prices."""

    column: IntArray
    ledger: FloatArray
    source: IntArray
    """Which entry of `sources` gives the plan."""
    sources: Sequence[Source]
    start: IntArray
    """The plans of the starting programme, where they are not the best at the prices."""

    def rules(self, stock: Sequence[Choices], chosen: IntArray) -> list[Rule]:
        """The rules that give each component its `chosen` plan."""
        ends = np.cumsum([len(choices.cohort.components) for choices in stock])
        wanted = np.split(self.source[chosen], ends[:-1])
        rules = [choices.no_works() for choices in stock]
        for number in np.unique(self.source[chosen]):
            offers = _rules_of(stock, self.sources[number])
            for rule, offer, source in zip(rules, offers, wanted, strict=True):
                rule[..., source == number] = offer[..., source == number]
        return rules


def gather_candidates(
    stock: Sequence[Choices], pricing: Pricing, start: Sequence[Rule], progress: Progress
) -> Candidates:
    """All plans of the fractional optimum and of `start`, and the nearest of the others."""
    essential: list[Source] = [pricing.prices, start, *pricing.mixed_prices]
    sources: list[Source] = [*essential, *_nudged(pricing.prices)]
    base = evaluate(stock, best_rules(stock, pricing.prices)).ledger()
    columns, ledgers = [np.arange(base.shape[1])], [base]
    for number, source in enumerate(sources[1:], 1):
        progress(number / len(sources))
        ledger = evaluate(stock, _rules_of(stock, source)).ledger()
        differing = np.flatnonzero((ledger != base).any(axis=0))
        if number >= len(essential):
            regret = relative_regret(ledger[:, differing] - base[:, differing], pricing.prices)
            differing = differing[np.argsort(regret, kind="stable")[:MOST_A_NUDGE]]
        columns.append(differing)
        ledgers.append(ledger[:, differing])
    column, ledger = np.concatenate(columns), np.hstack(ledgers)
    origin = np.repeat(np.arange(len(sources)), [len(each) for each in columns])
    distinct = np.flatnonzero(~pd.DataFrame(np.vstack([column, ledger]).T).duplicated())
    kept = distinct[np.argsort(column[distinct], kind="stable")]
    return Candidates(
        column[kept], ledger[:, kept], origin[kept], sources, np.flatnonzero(origin[kept] == 1)
    )


def relative_regret(changes: FloatArray, prices: FloatArray) -> FloatArray:
    """What each change of plan loses at these prices, as a share of all that it moves."""
    moved = np.abs(changes[0]) + prices @ np.abs(changes[1:])
    return np.asarray((changes[0] + prices @ changes[1:]) / (moved + 1e-12))


def _rules_of(stock: Sequence[Choices], source: Source) -> Sequence[Rule]:
    return best_rules(stock, source) if isinstance(source, np.ndarray) else source


def _nudged(prices: FloatArray) -> Iterator[FloatArray]:
    """Each year's money dearer and cheaper in turn, then all money, then all high risks."""
    steps = len(prices) // 3
    money = np.repeat([1.0, 0.0, 0.0], steps)
    for nudge in NUDGES:
        for direction in (*np.eye(len(prices))[:steps], money, 1 - money):
            yield prices * (1 + nudge) ** direction
            yield prices / (1 + nudge) ** direction
