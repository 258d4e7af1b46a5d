"""A cohort unrolled over the years: the risk of each state, and the moves that works offer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.programme.minimum_interval import with_minimum_interval
from models_engine.programme.setting import Setting
from models_engine.programme.stock import Action, Cohort
from models_engine.programme.terms import Duty
from models_engine.risk.criticality import ROUNDING

WAIT = -1

Rule = ByteArray
"""A rule gives the action to take, or WAIT, by (year, state, component)."""


@dataclass(frozen=True)
class Move:
    """One action taken from one state; the arrays are by component."""

    action: int
    source: int
    target: int
    allowed: BoolArray
    imposed: BoolArray | None = None
    """These components have no other choice in this state."""


@dataclass(frozen=True)
class Year:
    """Risk by (state, component), prices by (action, component), and the moves in their order.

    Under the contract, criticality is 1 off target and 0 on it, and off target is high.
    """

    criticality: NDArray[np.int16]
    high: BoolArray
    loss: FloatArray
    """The loss is the weighted criticality and, in the last year, the value of the state left."""
    counted: Sequence[BoolArray]
    """Each of the terms' targets has a mask of the (state, component) that count against it."""
    price: FloatArray
    large: ByteArray
    moves: Sequence[Move]


@dataclass(frozen=True)
class Choices:
    cohort: Cohort
    positions: IntArray
    """The components lie at these positions in the setting's arrays."""
    initial_shares: FloatArray
    years: Sequence[Year]

    @property
    def preventive(self) -> IntArray:
        return np.array([action.is_preventive for action in self.cohort.actions], dtype=np.int64)

    def no_works(self) -> Rule:
        return np.full((len(self.years), *self.initial_shares.shape), WAIT, dtype=np.int8)


def unroll(cohort: Cohort, positions: IntArray, setting: Setting) -> Choices:
    law = with_minimum_interval(cohort.law, setting.terms.shortest_gap_years, setting.steps)
    cohort = replace(cohort, law=law)
    years = [_year(cohort, positions, setting, step) for step in range(setting.steps)]
    return Choices(cohort, positions, law.initial_shares(), years)


def suits(action: Action, indicators: FloatArray) -> BoolArray:
    return (indicators > action.above + ROUNDING) & (indicators <= action.up_to + ROUNDING)


def criticality_of(
    cohort: Cohort, positions: IntArray, setting: Setting, indicators: FloatArray
) -> tuple[IntArray, BoolArray]:
    """Return the criticality and a high-risk mask, both shaped (state, component)."""
    return setting.objective.criticality(cohort, setting.handback_indicator[positions], indicators)


def cost_to_target(
    cohort: Cohort, positions: IntArray, setting: Setting, indicators: FloatArray
) -> FloatArray:
    """Price the works for what is off target, in year 0, by (preventive, state, component)."""
    unpriced = indicators > setting.handback_indicator[positions] + ROUNDING
    costs = np.zeros((2, *indicators.shape))
    for action in cohort.actions:
        mended = unpriced & suits(action, indicators)
        costs[int(action.is_preventive)] += mended * action.price
        unpriced &= ~mended
    return costs


def first_moves(year: Year) -> Iterator[tuple[Move, BoolArray]]:
    """Yield each move, with the components for which it is the first on offer from its state."""
    taken = np.zeros(year.high.shape, dtype=bool)
    for move in year.moves:
        yield move, move.allowed & ~taken[move.source]
        taken[move.source] |= move.allowed


def _year(cohort: Cohort, positions: IntArray, setting: Setting, step: int) -> Year:
    terms, indicators = setting.terms, cohort.law.indicators(step)
    criticality, high = criticality_of(cohort, positions, setting, indicators)
    loss = criticality * setting.objective.year_weight(step)
    if step == setting.steps - 1:
        loss = loss + _loss_after(cohort, positions, setting)
    counted = [
        high if target.above is None else indicators > target.above[positions] + ROUNDING
        for target in terms.targets
    ]
    inflation = setting.accounts.inflation[step]
    price = inflation * np.reshape(
        [action.price for action in cohort.actions], (-1, len(positions))
    )
    contracted = np.full(len(positions), WAIT)
    for position, order in setting.contracts.get(step, ()):
        for column in np.flatnonzero(positions == position):
            contracted[column] = order.action
            if order.price is not None:
                price[order.action, column] = order.price
    large = ((price > terms.large_price * inflation) & (terms.instalments > 1)).astype(np.int8)
    dearest = setting.accounts.dearest()[:, :, step]
    centre = setting.centre[positions]
    affordable = [
        price[number] <= dearest[int(action.is_preventive), large[number], centre]
        for number, action in enumerate(cohort.actions)
    ]
    moves = _moves(cohort, step, setting.duty[step, positions], affordable, contracted, setting)
    return Year(
        criticality.astype(np.int16),
        high,
        loss * setting.risk_weight[positions],
        counted,
        price,
        large,
        list(moves),
    )


def _loss_after(cohort: Cohort, positions: IntArray, setting: Setting) -> FloatArray:
    to_come = np.zeros(1)
    for step in reversed(range(setting.steps, setting.steps + setting.terms.years_after)):
        criticality, _ = criticality_of(cohort, positions, setting, cohort.law.indicators(step))
        to_come = cohort.law.expect(to_come + criticality * setting.objective.year_weight(step))
    return to_come


def _moves(
    cohort: Cohort,
    step: int,
    duty: ByteArray,
    affordable: Sequence[BoolArray],
    contracted: IntArray,
    setting: Setting,
) -> Iterator[Move]:
    """Yield a year's moves, leaving out works that no budget could pay in full."""
    indicators, since_works = cohort.law.indicators(step), cohort.law.years_since_works(step)
    reachable = (since_works > 0)[:, None]
    is_free = (since_works >= setting.terms.shortest_gap_years)[:, None] & (duty == Duty.FREE)
    has_orders = (duty >= Duty.URGENT).any()
    unserved = np.ones(indicators.shape, dtype=bool)
    for number, action in enumerate(cohort.actions):
        target = cohort.law.state_after_works(step, action.leaves)
        suitable = suits(action, indicators) & reachable
        allowed = suitable & is_free & affordable[number]
        imposed = idle = np.zeros_like(allowed)
        if has_orders:
            is_due = (duty == Duty.IMPOSED) | ((duty == Duty.URGENT) & affordable[number])
            signed = reachable & (contracted == number)
            # A contract is paid even where the component turns out better than it would leave it.
            idle = signed & (indicators < action.leaves - ROUNDING)
            imposed = (suitable & is_due & unserved) | (signed & ~idle)
            unserved &= ~imposed
        for source in np.flatnonzero((allowed | imposed).any(axis=1)).tolist():
            forced = imposed[source] if imposed[source].any() else None
            yield Move(number, source, target, allowed[source] | imposed[source], forced)
        for source in np.flatnonzero(idle.any(axis=1)).tolist():
            yield Move(number, source, source, idle[source], idle[source])
