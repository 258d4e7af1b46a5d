"""The plans that components would switch to if the prices were a little different."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.induction import best_rules
from models_engine.programme.outcomes import evaluate
from models_engine.programme.pricing import Pricing
from models_engine.progress import Progress

NUDGES = (0.03, 0.15, 1.0)


@dataclass(frozen=True)
class Candidates:
    """Distinct plans, sorted by component; each component's first is its best at the prices."""

    column: IntArray
    ledger: FloatArray
    source: IntArray
    """Which entry of `sources` gives the plan."""
    sources: Sequence[FloatArray | Sequence[Rule]]
    """Prices to respond to, or ready rules. Rules for every trial would not fit in memory."""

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
    stock: Sequence[Choices], pricing: Pricing, ranking: Sequence[Rule], progress: Progress
) -> Candidates:
    sources = [pricing.prices, ranking, *pricing.mixed_prices, *_nudged(pricing.prices)]
    base = evaluate(stock, best_rules(stock, pricing.prices)).ledger()
    columns, ledgers = [np.arange(base.shape[1])], [base]
    for number, source in enumerate(sources[1:]):
        progress(number / len(sources))
        ledger = evaluate(stock, _rules_of(stock, source)).ledger()
        columns.append(np.flatnonzero((ledger != base).any(axis=0)))
        ledgers.append(ledger[:, columns[-1]])
    column, ledger = np.concatenate(columns), np.hstack(ledgers)
    origin = np.repeat(np.arange(len(sources)), [len(each) for each in columns])
    rows = np.ascontiguousarray(np.vstack([column, ledger]).T)
    distinct = np.unique(rows.view(f"V{rows.strides[0]}"), return_index=True)[1]
    kept = distinct[np.lexsort((origin[distinct], column[distinct]))]
    return Candidates(column[kept], ledger[:, kept], origin[kept], sources)


def _rules_of(stock: Sequence[Choices], source: FloatArray | Sequence[Rule]) -> Sequence[Rule]:
    return best_rules(stock, source) if isinstance(source, np.ndarray) else source


def _nudged(prices: FloatArray) -> Iterator[FloatArray]:
    """Each year's money dearer and cheaper in turn, then all money, then all high risks."""
    steps = len(prices) // 2
    money = np.repeat([1.0, 0.0], steps)
    for nudge in NUDGES:
        for direction in (*np.eye(2 * steps)[:steps], money, 1 - money):
            yield prices * (1 + nudge) ** direction
            yield prices / (1 + nudge) ** direction
