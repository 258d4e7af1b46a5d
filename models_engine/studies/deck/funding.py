"""Choosing whole decks within a budget."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray

RELATIVE_GAP = 1e-9
NEGLIGIBLE_GAIN = 1e-5
"""For less than this share, equal decks are not shuffled to spend the last of the budget."""
RETURN_DECIMALS = 6
GAIN_SCALE = 1e4
"""Keeps the gains well above the solver's absolute tolerances."""
OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "mip_rel_gap": RELATIVE_GAP,
    "mip_max_nodes": 500,
    "time_limit": 20.0,
}


def by_return(gains: FloatArray, costs: FloatArray) -> IntArray:
    """The decks that gain, from the highest gain for each unit spent; equals keep their order."""
    paying = np.flatnonzero(gains > 0)
    returns = np.round(gains[paying] / costs[paying], RETURN_DECIMALS)
    return paying[np.argsort(-returns, kind="stable")]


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
    taken, most = _branch_and_bound(gains[core] / known, costs[core], budget - costs[kept].sum())
    found = np.zeros(len(costs), bool)
    found[kept] = found[core[taken]] = True
    if costs[found].sum() <= budget and gains[found].sum() > known * (1 + NEGLIGIBLE_GAIN):
        funded = found
    bound = min(bound, gains[kept].sum() + most * known)
    return Funding(funded, max(float(bound / gains[funded].sum() - 1), 0))


def _branch_and_bound(
    gains: FloatArray, costs: FloatArray, budget: float
) -> tuple[BoolArray, float]:
    """The best choice found, and a bound on the gain of any."""
    highs, count = highspy.Highs(), len(gains)
    for name, value in OPTIONS.items():
        highs.setOptionValue(name, value)
    columns = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, columns, -GAIN_SCALE * gains)
    highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
    highs.addRow(-np.inf, budget, count, columns, costs)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return np.zeros(count, bool), np.inf
    taken = np.array(highs.getSolution().col_value) > 0.5
    return taken, -highs.getInfo().mip_dual_bound / GAIN_SCALE
