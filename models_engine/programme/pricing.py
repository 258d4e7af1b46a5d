"""Prices that balance the limits, and the bound that they prove (Dantzig and Wolfe 1960)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.programme.choices import Choices
from models_engine.programme.induction import best_rules
from models_engine.programme.outcomes import evaluate
from models_engine.programme.solver import Selection, row_scale
from models_engine.progress import Progress

GROUPS = 64
"""The master mixes plans group by group: more groups take fewer rounds, each of them slower."""

SMOOTHING = 0.5
"""Share of the best prices kept in each trial, which damps their swings (Wentges 1997)."""

TOLERANCE = 1e-6
MOST_ROUNDS = 400
MASTER_SECONDS = 30


@dataclass(frozen=True)
class Pricing:
    prices: FloatArray
    bound: float
    """No programme within the limits has a lower exposure."""
    mixture: Sequence[tuple[FloatArray | None, BoolArray]]
    """The fractional optimum: trial prices (None for the starting programme), each with the
    components that take some of their plan from it."""


def find_prices(
    stock: Sequence[Choices], limits: FloatArray, start: FloatArray, progress: Progress
) -> Pricing:
    """`start` is the ledger of a programme within the limits; the master sees changes from it."""
    group = np.arange(start.shape[1]) * min(GROUPS, start.shape[1]) // start.shape[1]
    groups, firsts = np.unique(group, return_index=True)
    start_totals = start.sum(axis=1)
    master = Selection(np.maximum(limits - start_totals[1:], 0), len(groups), row_scale(limits))
    master.add_options(np.zeros((len(start), len(groups))), groups)
    trials: list[FloatArray | None] = [None]
    used = np.ones((1, len(groups)), dtype=bool)
    best = trial = np.zeros(len(limits))
    bound = -np.inf
    for _ in range(MOST_ROUNDS):
        ledger = evaluate(stock, best_rules(stock, trial)).ledger()
        totals = ledger.sum(axis=1)
        proven = float(totals[0] + trial @ (totals[1:] - limits))
        if proven > bound:
            best, bound = trial, proven
        trials.append(trial)
        master.add_options(np.add.reduceat(ledger - start, firsts, axis=1), groups)
        weights = master.solve(MASTER_SECONDS)
        if weights is None:
            break
        used = weights.reshape(-1, len(groups)) > 1e-9
        gap = 1 - bound / (start_totals[0] + master.exposure)
        if gap <= TOLERANCE:
            break
        progress(max(0, float(np.log(gap) / np.log(TOLERANCE))))
        trial = SMOOTHING * best + (1 - SMOOTHING) * master.prices
    return Pricing(
        best, bound, [(trials[n], row[group]) for n, row in enumerate(used) if row.any()]
    )
