"""A good whole programme at little cost: fund by gain per euro, the gain being the induction's."""

from collections.abc import Iterator, Sequence

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.funding import Proposal, fund_by_priority
from models_engine.programme.induction import LEAST_GAIN, induce
from models_engine.programme.outcomes import evaluate, over_limits
from models_engine.progress import Progress

MOST_TRIES = 30
LARGE_STOCK = 3_000
"""Beyond this many components, rounding the fractional optimum does better, and sooner."""


def fund_by_gain(stock: Sequence[Choices], budgets: FloatArray, prices: FloatArray) -> list[Rule]:
    outlooks = [induce(choices, prices)[1] for choices in stock]

    def propose(number: int, step: int) -> Iterator[Proposal]:
        moves, outlook = stock[number].years[step].moves, outlooks[number][step]
        gains = [outlook[move.source] - outlook[move.target] for move in moves]
        best = np.full(outlook.shape, -1)
        best_net = np.full(outlook.shape, -np.inf)
        for position, (move, gain) in enumerate(zip(moves, gains, strict=True)):
            net = gain - prices[step] * move.price
            better = move.allowed & (net > best_net[move.source])
            best[move.source, better], best_net[move.source, better] = position, net[better]
        for position, (move, gain) in enumerate(zip(moves, gains, strict=True)):
            worthwhile = (gain > LEAST_GAIN) | (move.imposed is not None and move.imposed)
            wanted = (best[move.source] == position) & worthwhile
            yield move, wanted, gain / np.maximum(move.price, 1e-9), gain

    return fund_by_priority(stock, budgets, propose)


def roll_out(
    stock: Sequence[Choices], limits: FloatArray, prices: FloatArray, progress: Progress
) -> list[Rule] | None:
    """Budgets hold by construction; a ceiling that does not has its price raised until it does."""
    areas = np.concatenate([choices.cohort.areas for choices in stock])
    steps = len(limits) // 3
    raises = np.repeat([0, 0.2, 0.2 / max(areas.mean(), 1e-9)], steps)
    for attempt in range(MOST_TRIES if len(areas) <= LARGE_STOCK else 3):
        progress(attempt / MOST_TRIES)
        rules = fund_by_gain(stock, limits[:steps], prices)
        broken = over_limits(evaluate(stock, rules).ledger()[1:].sum(axis=1), limits)
        if not broken.any():
            return rules
        prices = np.where(broken, 1.3 * prices + raises, prices)
    return None
