"""Choosing whole decks within a budget."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from models_engine.arrays import BoolArray, FloatArray, IntArray

MOST_NODES = 500
MOST_SECONDS = 20
RELATIVE_GAP = 1e-6


def by_return(gains: FloatArray, costs: FloatArray) -> IntArray:
    """The decks that gain, from the highest gain for each unit spent."""
    paying = np.flatnonzero(gains > 0)
    return paying[np.argsort(-gains[paying] / costs[paying], kind="stable")]


def fund_in_order(order: IntArray, costs: FloatArray, budget: float) -> BoolArray:
    """Go down the list, passing over any deck that the money left cannot pay for."""
    funded = np.zeros(len(costs), bool)
    while len(order := order[costs[order] <= budget]):
        totals = np.cumsum(costs[order])
        count = int(np.searchsorted(totals, budget, side="right"))
        funded[order[:count]] = True
        order, budget = order[count:], budget - totals[count - 1]
    return funded


@dataclass(frozen=True)
class Funding:
    funded: BoolArray
    gap: float
    """No choice gains more than this one by more than this share."""


def knapsack(gains: FloatArray, costs: FloatArray, budget: float) -> Funding:
    """The decks with the highest total gain; never worse than funding by return."""
    order = by_return(gains, costs)
    order = order[costs[order] <= budget]
    funded = fund_in_order(order, costs, budget)
    if funded[order].all():
        return Funding(funded, 0)
    known = gains[funded].sum()
    price = (gains[order] / costs[order])[np.argmin(funded[order])]
    margins = gains[order] - price * costs[order]
    bound = price * budget + np.maximum(margins, 0).sum()
    # Going against a margin wider than the gap to the bound cannot beat the known choice.
    is_open = np.abs(margins) <= bound - known + RELATIVE_GAP * known
    kept, core = order[~is_open & (margins > 0)], order[is_open]
    solved = milp(
        -gains[core] / known * 1e4,
        constraints=LinearConstraint(costs[core][None], ub=budget - costs[kept].sum()),
        integrality=np.ones(len(core)),
        bounds=Bounds(0, 1),
        options={
            "mip_rel_gap": RELATIVE_GAP,
            "node_limit": MOST_NODES,
            "time_limit": MOST_SECONDS,
            "presolve": False,
        },
    )
    if solved.x is not None:
        found = np.zeros(len(costs), bool)
        found[kept] = found[core[solved.x > 0.5]] = True
        bound = min(bound, gains[kept].sum() - solved.mip_dual_bound * known / 1e4)
        if costs[found].sum() <= budget and gains[found].sum() > known:
            funded = found
    return Funding(funded, max(float(bound / gains[funded].sum() - 1), 0))
