"""Each component's best rule once money and high risks have a price, by backward induction."""

from collections.abc import Sequence

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, Rule

LEAST_GAIN = 1e-10
"""Works must gain more than rounding noise, or spare money would be spent for nothing."""


def best_rules(stock: Sequence[Choices], prices: FloatArray) -> list[Rule]:
    """`prices`, in exposure, are those of the ledger's rows: money, high risks and their area."""
    return [induce(choices, prices)[0] for choices in stock]


def induce(choices: Choices, prices: FloatArray) -> tuple[Rule, list[FloatArray]]:
    """The best rule and, for each year, the priced exposure to come from each state after works."""
    money_prices, count_prices, area_prices = np.split(prices, 3)
    rule = choices.no_works()
    outlooks: list[FloatArray] = []
    to_go = np.zeros(choices.initial_shares.shape)
    for step in reversed(range(len(choices.years))):
        year = choices.years[step]
        risk_price = count_prices[step] + area_prices[step] * choices.cohort.areas
        outlook = year.criticality + risk_price * year.high + choices.cohort.law.expect(to_go)
        outlooks.insert(0, outlook)
        to_go = outlook.copy()
        for move in year.moves:
            if move.imposed is not None:
                to_go[move.source, move.imposed] = np.inf
        for move in year.moves:
            acting = outlook[move.target] + money_prices[step] * move.price
            better = move.allowed & (acting < to_go[move.source] - LEAST_GAIN)
            np.copyto(to_go[move.source], acting, where=better)
            np.copyto(rule[step, move.source], move.action, where=better)
    return rule, outlooks
