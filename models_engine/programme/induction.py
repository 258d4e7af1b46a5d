"""Each component's best rule once money and high risks have a price, by backward induction."""

from collections.abc import Sequence

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, Rule

LEAST_GAIN = 1e-10
"""Works must gain more than rounding noise, or spare money would be spent for nothing."""


def best_rules(stock: Sequence[Choices], prices: FloatArray) -> list[Rule]:
    """`prices`, in exposure, are those of the ledger's rows: money, high risks and their area."""
    money, count, area = np.split(prices, 3)
    return [
        _best_rule(choices, money, count[:, None] + area[:, None] * choices.cohort.areas)
        for choices in stock
    ]


def _best_rule(choices: Choices, money_prices: FloatArray, risk_prices: FloatArray) -> Rule:
    rule = choices.no_works()
    to_go = np.zeros(choices.initial_shares.shape)
    for step in reversed(range(len(choices.years))):
        year = choices.years[step]
        waiting = year.criticality + risk_prices[step] * year.high
        waiting += choices.cohort.law.expect(to_go)
        to_go = waiting.copy()
        for move in year.moves:
            if move.imposed is not None:
                to_go[move.source, move.imposed] = np.inf
        for move in year.moves:
            acting = waiting[move.target] + money_prices[step] * move.price
            better = move.allowed & (acting < to_go[move.source] - LEAST_GAIN)
            np.copyto(to_go[move.source], acting, where=better)
            np.copyto(rule[step, move.source], move.action, where=better)
    return rule
