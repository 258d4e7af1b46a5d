"""Urgent components: funded before anything else, in the same years by both methods."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models_engine.ageing_law import shares_without_works
from models_engine.arrays import FloatArray, IntArray
from models_engine.programme.choices import Choices, first_moves
from models_engine.programme.funding import fund_in_order

NEVER = -1


def impose_urgent_works(stock: Sequence[Choices], budgets: FloatArray) -> list[Choices]:
    """Impose works on each urgent component in the first year that can pay, most critical first."""
    if all(choices.cohort.urgent is None for choices in stock):
        return list(stock)
    costs, criticality = np.concatenate([_urgent_needs(choices) for choices in stock], axis=2)
    components = np.concatenate([choices.cohort.components for choices in stock])
    due = np.full(len(components), NEVER)
    for step, budget in enumerate(budgets):
        waiting = np.flatnonzero((due == NEVER) & np.isfinite(costs[step]))
        waiting = waiting[np.lexsort((components[waiting], -criticality[step, waiting]))]
        due[waiting[fund_in_order(costs[step, waiting], budget)]] = step
    ends = np.cumsum([len(choices.cohort.components) for choices in stock])
    return [_impose(*each) for each in zip(stock, np.split(due, ends[:-1]), strict=True)]


def _urgent_needs(choices: Choices) -> FloatArray:
    """Expected cost and criticality by (year, component).

    The cost is infinite unless the component is urgent and works suit its most likely state.
    """
    cohort = choices.cohort
    needs = np.zeros((2, len(choices.years), len(cohort.components)))
    for step, shares in enumerate(shares_without_works(cohort.law, len(choices.years))):
        year = choices.years[step]
        likeliest = shares.argmax(axis=0)
        treatable = np.zeros(len(likeliest), dtype=bool)
        for move, offered in first_moves(year):
            needs[0, step] += offered * shares[move.source] * move.price
            treatable |= offered & (likeliest == move.source)
        needs[0, step, ~(treatable & (cohort.urgent is not None and cohort.urgent))] = np.inf
        needs[1, step] = (shares * year.criticality).sum(axis=0)
    return needs


def _impose(choices: Choices, due: IntArray) -> Choices:
    """No works before a component's due year, so that the cost reserved for it stays exact."""
    years = []
    for step, year in enumerate(choices.years):
        moves = [
            replace(
                move, allowed=move.allowed & (due <= step), imposed=move.allowed & (due == step)
            )
            for move in year.moves
        ]
        years.append(replace(year, moves=moves))
    return replace(choices, years=years)
