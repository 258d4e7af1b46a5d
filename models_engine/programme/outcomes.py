"""What follows from a rule: expected exposure, spend and high risks, component by component."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, ByteArray, FloatArray
from models_engine.programme.choices import Choices, Rule, Year


@dataclass(frozen=True)
class Outcomes:
    """Expectations by (year, component), the cohorts side by side. Risk is read after works."""

    exposure: FloatArray
    spend: FloatArray
    high_risks: FloatArray
    high_risk_area: FloatArray

    def ledger(self) -> FloatArray:
        """One column a component: its exposure, then its use of each limit, year by year."""
        return np.vstack(
            [self.exposure.sum(axis=0), self.spend, self.high_risks, self.high_risk_area]
        )


def over_limits(uses: FloatArray, limits: FloatArray) -> BoolArray:
    """Which limits are exceeded by more than rounding."""
    return uses > limits * (1 + 1e-12) + 1e-7


def carry_out(year: Year, actions: ByteArray, before: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The shares after one year's works, and each component's expected spend."""
    after = before.copy()
    spend = np.zeros(before.shape[1])
    for move in year.moves:
        moved = before[move.source] * (actions[move.source] == move.action)
        after[move.source] -= moved
        after[move.target] += moved
        spend += moved * move.price
    return after, spend


def follow(choices: Choices, rule: Rule) -> Iterator[tuple[FloatArray, FloatArray, FloatArray]]:
    """For each year: the shares before works, those after, and the expected spend."""
    before = choices.initial_shares
    for year, actions in zip(choices.years, rule, strict=True):
        after, spend = carry_out(year, actions, before)
        yield before, after, spend
        before = choices.cohort.law.age(after)


def evaluate(stock: Sequence[Choices], rules: Sequence[Rule]) -> Outcomes:
    tables = []
    for choices, rule in zip(stock, rules, strict=True):
        table = np.empty((4, len(rule), rule.shape[2]))
        for step, (_, after, spend) in enumerate(follow(choices, rule)):
            year = choices.years[step]
            table[0, step] = np.einsum("sn,sn->n", after, year.criticality)
            table[1, step] = spend
            table[2, step] = np.einsum("sn,sn->n", after, year.high)
        table[3] = table[2] * choices.cohort.areas
        tables.append(table)
    return Outcomes(*np.concatenate(tables, axis=2))
