"""Spending each year's budget on needs taken in some order of priority."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.programme.choices import Choices, Move, Rule
from models_engine.programme.outcomes import carry_out

NEED = np.dtype(
    [
        *((name, np.int64) for name in ("cohort", "column", "state", "action", "component")),
        *((name, np.float64) for name in ("priority", "tie_break", "cost")),
        ("imposed", np.bool_),
    ]
)
"""A component in one of its possible states, costed at probability × price."""

Proposal = tuple[Move, BoolArray, FloatArray, FloatArray]
"""A move and, by component, whether it is wanted, its priority and what breaks a tie."""

Proposals = Callable[[int, int], Iterator[Proposal]]
"""The proposals of a cohort, given by its number, in a year."""

SPEND_TOLERANCE = 1e-12


def fund_in_order(costs: FloatArray, budget: float, skip_misfits: bool = True) -> BoolArray:
    """Which costs are paid when taken in order; one that does not fit is skipped, or ends it."""
    funded = np.zeros(len(costs), dtype=bool)
    waiting = np.arange(len(costs))
    budget *= 1 + SPEND_TOLERANCE
    while len(waiting):
        running = costs[waiting].cumsum()
        fitting = int(np.searchsorted(running, budget, side="right"))
        funded[waiting[:fitting]] = True
        if not skip_misfits:
            break
        budget -= running[fitting - 1] if fitting else 0
        waiting = waiting[fitting + 1 :]
        waiting = waiting[costs[waiting] <= budget]
    return funded


def fund_by_priority(
    stock: Sequence[Choices], budgets: FloatArray, propose: Proposals, skip_misfits: bool = True
) -> list[Rule]:
    """Imposed works come first, and remaining ties go to the lowest identifier."""
    rules = [choices.no_works() for choices in stock]
    shares = [choices.initial_shares for choices in stock]
    for step, budget in enumerate(budgets):
        parts = [np.empty(0, dtype=NEED)]
        for number, choices in enumerate(stock):
            parts += [
                _needs(number, choices, shares[number], *each) for each in propose(number, step)
            ]
        needs = np.concatenate(parts)
        keys = (needs["component"], -needs["tie_break"], -needs["priority"], ~needs["imposed"])
        needs = needs[np.lexsort(keys)]
        funded = needs[fund_in_order(needs["cost"], budget, skip_misfits)]
        for number, choices in enumerate(stock):
            own = funded[funded["cohort"] == number]
            rules[number][step, own["state"], own["column"]] = own["action"]
            after, _ = carry_out(choices.years[step], rules[number][step], shares[number])
            shares[number] = choices.cohort.law.age(after)
    return rules


def _needs(
    number: int,
    choices: Choices,
    shares: FloatArray,
    move: Move,
    wanted: BoolArray,
    priority: FloatArray,
    tie_break: FloatArray,
) -> np.ndarray:
    columns = np.flatnonzero(wanted & (shares[move.source] > 0))
    needs = np.empty(len(columns), dtype=NEED)
    needs["cohort"], needs["state"], needs["action"] = number, move.source, move.action
    needs["column"] = columns
    needs["component"] = choices.cohort.components[columns]
    needs["priority"], needs["tie_break"] = priority[columns], tie_break[columns]
    needs["cost"] = shares[move.source, columns] * move.price[columns]
    needs["imposed"] = False if move.imposed is None else move.imposed[columns]
    return needs
