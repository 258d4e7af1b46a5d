"""The plans that components would switch to if the prices were a little different."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.induction import best_rules
from models_engine.programme.outcomes import evaluate
from models_engine.programme.pricing import Pricing
from models_engine.progress import Progress

NUDGES = (0.03, 0.15, 1.0)
MOST_A_NUDGE = 300
MOST_A_TRIAL = 2_000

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
    mixed: IntArray
    """The plans of the fractional optimum, likewise."""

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
    stock: Sequence[Choices],
    pricing: Pricing,
    ranking: Sequence[Rule],
    start: Sequence[Rule],
    progress: Progress,
) -> Candidates:
    """All plans of `start` and of the fractional optimum, and the nearest of the others."""
    base = evaluate(stock, best_rules(stock, pricing.prices)).ledger()
    nobody = np.zeros(base.shape[1], dtype=bool)
    offers: list[tuple[Source, BoolArray, int]] = [
        (start, nobody, len(nobody)),
        *(
            (ranking if each is None else each, used, MOST_A_TRIAL)
            for each, used in pricing.mixture
        ),
        *((each, nobody, MOST_A_NUDGE) for each in _nudged(pricing.prices)),
    ]
    columns, ledgers, needed = [np.arange(base.shape[1])], [base], [nobody]
    for number, (source, used, most) in enumerate(offers):
        progress(number / len(offers))
        ledger = evaluate(stock, _rules_of(stock, source)).ledger()
        differing = np.flatnonzero((ledger != base).any(axis=0))
        regret = relative_regret(ledger[:, differing] - base[:, differing], pricing.prices)
        kept = np.union1d(
            differing[np.argsort(regret, kind="stable")[:most]], differing[used[differing]]
        )
        columns.append(kept)
        ledgers.append(ledger[:, kept])
        needed.append(used[kept])
    column, ledger = np.concatenate(columns), np.hstack(ledgers)
    origin = np.repeat(np.arange(len(columns)), [len(each) for each in columns])
    fingerprint = pd.util.hash_pandas_object(
        pd.DataFrame(np.vstack([column, ledger]).T), index=False
    )
    is_needed = fingerprint.isin(fingerprint[np.concatenate(needed)]).to_numpy()
    distinct = np.flatnonzero(~fingerprint.duplicated())
    kept = distinct[np.argsort(column[distinct], kind="stable")]
    return Candidates(
        column=column[kept],
        ledger=ledger[:, kept],
        source=origin[kept],
        sources=[pricing.prices, *(source for source, *_ in offers)],
        start=np.flatnonzero(origin[kept] == 1),
        mixed=np.flatnonzero(is_needed[kept]),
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
