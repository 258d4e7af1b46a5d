"""Choosing whole decks within a budget."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.highs import HighsModel

RELATIVE_GAP = 1e-9
NEGLIGIBLE_GAIN = 1e-5
"""For less than this share, equal decks are not shuffled to spend the last of the budget."""
RETURN_DECIMALS = 6
GAIN_SCALE = 1e4
"""This factor keeps the gains well above the solver's absolute tolerances."""
MOST_NODES = 500
SECONDS = 20.0


def by_return(gains: FloatArray, costs: FloatArray) -> IntArray:
    """Order the decks that gain by their gain for each unit spent; equals keep their order."""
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
    """Choose the decks with the highest total gain, which is never less than funding by return."""
    order = by_return(gains, costs)
    order = order[costs[order] <= budget]
    funded = fund_in_order(order, costs, budget)
    if funded[order].all():
        return Funding(funded, 0)
    known = gains[funded].sum()
    dual = (gains[order] / costs[order])[np.argmin(funded[order])]
    margins = gains[order] - dual * costs[order]
    bound = dual * budget + np.maximum(margins, 0).sum()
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
    """Return the best choice found, and a bound on the gain of any."""
    model = HighsModel(presolve="off", mip_rel_gap=RELATIVE_GAP, mip_max_nodes=MOST_NODES)
    decks = model.add_variables(-GAIN_SCALE * gains)
    model.bound_variables(decks, 0, 1)
    model.require_integers()
    model.add_rows(sparse.csr_array(costs[None]), -np.inf, budget)
    model.solve(SECONDS)
    if not model.has_solution:
        return np.zeros(len(gains), bool), np.inf
    return model.values > 0.5, -model.integer_bound / GAIN_SCALE
