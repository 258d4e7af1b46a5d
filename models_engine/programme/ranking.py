"""The baseline: each year, fund the most critical needs first while the money lasts."""

from collections.abc import Sequence

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.programme.choices import Choices, Rule, first_moves
from models_engine.programme.outcomes import carry_out

NEED = np.dtype(
    [
        *((name, np.int64) for name in ("cohort", "column", "state", "action", "component")),
        *((name, np.float64) for name in ("criticality", "indicator", "cost")),
        ("imposed", np.bool_),
    ]
)
"""A component in one of its possible states, costed at probability × price."""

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


def rank(stock: Sequence[Choices], budgets: FloatArray, skip_misfits: bool) -> list[Rule]:
    rules = [choices.no_works() for choices in stock]
    shares = [choices.initial_shares for choices in stock]
    for step, budget in enumerate(budgets):
        needs = np.concatenate(
            [_needs(number, choices, step, shares[number]) for number, choices in enumerate(stock)]
        )
        keys = (needs["component"], -needs["indicator"], -needs["criticality"], ~needs["imposed"])
        needs = needs[np.lexsort(keys)]
        funded = needs[fund_in_order(needs["cost"], budget, skip_misfits)]
        for number, choices in enumerate(stock):
            own = funded[funded["cohort"] == number]
            rules[number][step, own["state"], own["column"]] = own["action"]
            after, _ = carry_out(choices.years[step], rules[number][step], shares[number])
            shares[number] = choices.cohort.law.age(after)
    return rules


def _needs(number: int, choices: Choices, step: int, shares: FloatArray) -> np.ndarray:
    year = choices.years[step]
    indicators = choices.cohort.law.indicators(step)
    parts = [np.empty(0, dtype=NEED)]
    for move, offered in first_moves(year):
        columns = np.flatnonzero(offered & (shares[move.source] > 0))
        needs = np.empty(len(columns), dtype=NEED)
        needs["cohort"], needs["state"], needs["action"] = number, move.source, move.action
        needs["column"] = columns
        needs["component"] = choices.cohort.components[columns]
        needs["criticality"] = year.criticality[move.source, columns]
        needs["indicator"] = indicators[move.source, columns]
        needs["cost"] = shares[move.source, columns] * move.price[columns]
        needs["imposed"] = False if move.imposed is None else move.imposed[columns]
        parts.append(needs)
    return np.concatenate(parts)
