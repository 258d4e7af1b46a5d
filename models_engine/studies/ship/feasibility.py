"""This method weighs the feasibility of protecting piers, after Requena and Juan (1983).

A protected set of piers is treated as one pier, and as if the others did not exist.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from models_engine.arrays import FloatArray
from models_engine.studies.ship import options as sets
from models_engine.studies.ship.crossing import AS_STATED, Crossing, Factors, Pier
from models_engine.studies.ship.options import Balance, Barrier, Chosen, Cost

FREQUENT_LOSS = 0.1
"""Beyond this chance of a loss in one rebuilding time, the method's shortcuts distort a choice."""
MOST_TRANSITS = 1e8
"""No break-even is sought beyond this many transits a year."""
TERM_COUNT = 7


@dataclass(frozen=True)
class Appraisal(Balance):
    destruction: FloatArray
    """One transit destroys a pier of the set with this probability."""
    rebuilding_years: FloatArray
    stopped: FloatArray
    window_chance: FloatArray
    """A loss occurs within one rebuilding time with this probability."""
    losses: FloatArray
    """This many losses are expected over the life, without protection."""
    loss_cost: FloatArray


def has_formula(pier: Pier, mean_length_m: float) -> bool:
    return mean_length_m <= 2 * abs(pier.offset_m)


def geometric_chance(pier: Pier, mean_length_m: float) -> float:
    """Return the chance that a vessel out of control strikes the pier."""
    if pier.geometric_chance is not None:
        return pier.geometric_chance
    if not has_formula(pier, mean_length_m):
        raise ValueError("A pier within half a vessel's length needs its geometric chance given.")
    return mean_length_m / (2 * np.pi * abs(pier.offset_m))


def appraise(
    crossing: Crossing, chosen: Sequence[Barrier], factors: Factors = AS_STATED
) -> Appraisal:
    """Appraise a set of barriers in each case. Resistance is no term here, so has no effect."""
    sets.require_compatible(chosen)
    terms = sum((_terms(crossing, barrier) for barrier in chosen), np.zeros(TERM_COUNT))
    return _appraisal(crossing, terms[None], factors, crossing.transits)


def unprotected(crossing: Crossing, piers: Sequence[int]) -> Appraisal:
    return appraise(crossing, [Barrier(Cost(0), pier, 0) for pier in piers])


def search(crossing: Crossing, barriers: Sequence[Barrier], count: int = 1) -> list[Chosen]:
    """Return the `count` sets of greatest net benefit, best first. The empty set scores zero."""
    sets.require_few_sets(barriers)
    groups = sets.rivals(barriers)
    if not groups:
        return [()]
    parts = [
        np.array([np.zeros(TERM_COUNT), *(_terms(crossing, barriers[place]) for place in group)])
        for group in groups
    ]
    net = _appraisal(crossing, sets.summed(parts), AS_STATED, crossing.transits).net
    choices: list[list[Chosen]] = [[(), *((place,) for place in group)] for group in groups]
    return [sets.set_at(place, choices) for place in sets.highest(net, count)]


def break_even_transits(crossing: Crossing, chosen: Sequence[Barrier]) -> float | None:
    """Return the least yearly traffic at which the set pays, or None if it never does.

    Losses level off as traffic grows while repairs may not, so the first root is bracketed.
    """
    terms = sum((_terms(crossing, barrier) for barrier in chosen), np.zeros(TERM_COUNT))[None]
    grid = np.append(0, np.geomspace(1, MOST_TRANSITS, 800))
    pays = _appraisal(crossing, terms, AS_STATED, grid).net > 0
    if not pays.any():
        return None
    first = int(pays.argmax())

    def net(transits: float) -> float:
        return float(_appraisal(crossing, terms, AS_STATED, transits).net[0])

    return float(brentq(net, grid[first - 1], grid[first]))


def _terms(crossing: Crossing, barrier: Barrier) -> FloatArray:
    """Return the terms that add up over a set's piers, in the order that `_appraisal` reads."""
    pier, cost = crossing.piers[barrier.pier], barrier.cost
    strike = crossing.waterway.out_of_control * geometric_chance(pier, crossing.mean_length_m)
    averaged = [pier.rebuilding_years, pier.rebuilding_cost, cost.repair, barrier.stopped]
    weighted = strike * pier.destructive_share * np.array([1, *averaged])
    fixed = sets.fixed_cost([barrier], crossing.economy.annuity)
    return np.append(weighted, [strike * cost.repair, fixed])


def _appraisal(
    crossing: Crossing, terms: FloatArray, factors: Factors, transits: FloatArray | float
) -> Appraisal:
    economy = crossing.economy
    weight, *weighted, strike_repairs, fixed = terms.T
    is_exposed = weight > 0
    years, rebuilding, repair, stopped = np.array(weighted) / np.where(is_exposed, weight, 1)
    destruction = weight * factors.aberrancy
    window_chance = -np.expm1(transits * years * np.log1p(-destruction))
    losses = economy.years * window_chance / np.where(is_exposed, years, 1)
    closure = economy.closure_cost * factors.closure * years
    loss_cost = rebuilding + closure + economy.casualty_cost * is_exposed
    present_losses = losses * economy.annuity / economy.years
    repairs = present_losses * repair
    if economy.repairs_every_strike:
        repairs = economy.annuity * transits * strike_repairs * factors.aberrancy
    risk = present_losses * loss_cost
    return Appraisal(
        risk=risk,
        residual=(1 - stopped) * risk,
        cost=fixed + repairs,
        destruction=destruction,
        rebuilding_years=years,
        stopped=stopped,
        window_chance=window_chance,
        losses=losses,
        loss_cost=loss_cost,
    )
