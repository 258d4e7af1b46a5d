"""A cohort unrolled over the years: the risk of each state, and the moves that works offer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, ByteArray, FloatArray
from models_engine.programme.stock import Cohort
from models_engine.risk.criticality import ROUNDING, CriticalityGrid, danger_class

WAIT = -1

Rule = ByteArray
"""The action to take, or WAIT, by (year, state, component)."""


@dataclass(frozen=True)
class Move:
    """One action taken from one state; `allowed`, `imposed` and `price` are by component."""

    action: int
    source: int
    target: int
    price: FloatArray
    allowed: BoolArray
    imposed: BoolArray | None = None
    """Components that may not wait in this state."""


@dataclass(frozen=True)
class Year:
    """Risk by (state, component), and the moves on offer in the order of the cohort's actions."""

    criticality: FloatArray
    high: BoolArray
    moves: Sequence[Move]


@dataclass(frozen=True)
class Choices:
    cohort: Cohort
    initial_shares: FloatArray
    years: Sequence[Year]

    def no_works(self) -> Rule:
        return np.full((len(self.years), *self.initial_shares.shape), WAIT, dtype=np.int8)


def unroll(cohort: Cohort, budgets: FloatArray, grid: CriticalityGrid) -> Choices:
    years = []
    for step, budget in enumerate(budgets):
        indicators = cohort.law.indicators(step)
        criticality = grid.criticality(danger_class(indicators, cohort.coefficient), cohort.gravity)
        moves = list(_moves(cohort, step, indicators, budget))
        years.append(Year(criticality.astype(float), grid.is_high(criticality), moves))
    return Choices(cohort, cohort.law.initial_shares(), years)


def _moves(cohort: Cohort, step: int, indicators: FloatArray, budget: float) -> Iterator[Move]:
    """Works dearer than the whole year's budget are not offered, however unlikely their need."""
    for number, action in enumerate(cohort.actions):
        target = cohort.law.state_after_works(step, action.leaves)
        applies = (indicators > action.above + ROUNDING) & (indicators <= action.up_to + ROUNDING)
        for source, allowed in enumerate(applies & (action.price <= budget)):
            if allowed.any():
                yield Move(number, source, target, action.price, allowed)


def first_moves(year: Year) -> Iterator[tuple[Move, BoolArray]]:
    """Each move, with the components for which it is the first on offer from its state."""
    taken = np.zeros(year.high.shape, dtype=bool)
    for move in year.moves:
        yield move, move.allowed & ~taken[move.source]
        taken[move.source] |= move.allowed
