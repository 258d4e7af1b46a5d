"""AASHTO's Method II gives the yearly frequency of collapse, and what each set is worth."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, unreported
from models_engine.studies.ship import options as sets
from models_engine.studies.ship.crossing import AS_STATED, Crossing, Factors, present_years
from models_engine.studies.ship.impacts import impacts
from models_engine.studies.ship.options import Balance, Chosen, Option

CRITICAL_LIMIT, TYPICAL_LIMIT = 1e-4, 1e-3
"""The limits are in collapses a year, for a whole bridge."""


@dataclass(frozen=True)
class Appraisal(Balance):
    frequency: FloatArray
    """The bridge collapses this often in a year, with the options and at today's traffic."""


@dataclass(frozen=True)
class Selection:
    ranked: list[Chosen]
    """The sets are ranked by net benefit, best first. The empty set scores zero."""
    cheapest_compliant: Chosen | None
    safest: Chosen


def appraise(
    crossing: Crossing, chosen: Sequence[Option], factors: Factors = AS_STATED
) -> Appraisal:
    frequency, residual, cost = _by_pier(crossing, chosen, factors).sum(axis=-1)
    risk = _by_pier(crossing, (), factors)[1].sum(axis=-1)
    cost = cost + sets.fixed_cost(chosen, crossing.economy.annuity)
    return Appraisal(risk, residual, cost, frequency)


def break_even_transits(crossing: Crossing, chosen: Sequence[Option]) -> float | None:
    """Return the yearly traffic, in today's mix, from which the set pays, or None if never."""
    fixed = sets.fixed_cost(chosen, crossing.economy.annuity)
    _, residual, repairs = _by_pier(crossing, chosen, AS_STATED).sum(axis=(1, 2))
    gain = _by_pier(crossing, (), AS_STATED)[1].sum() - residual - repairs
    return float(crossing.transits * fixed / gain) if gain > 0 else None


def search(
    crossing: Crossing,
    options: Sequence[Option],
    limit: float,
    count: int = 1,
    progress: Progress = unreported,
) -> Selection:
    """Score every set. Under given rules of navigation, the piers' figures simply add up."""
    sets.require_few_sets(options)
    rules = _choices(options, None)
    local = [_choices(options, pier) for pier in range(len(crossing.piers))]
    blocks = []
    for done, rule in enumerate(rules):
        progress(done / len(rules))
        common = [options[place] for place in rule]
        parts = [np.array([[0, 0, sets.fixed_cost(common, crossing.economy.annuity)]])]
        for pier, choices in enumerate(local):
            own = [[options[place] for place in choice] for choice in choices]
            parts.append(np.array([_at_pier(crossing, pier, common, taken) for taken in own]))
        blocks.append(sets.summed(parts))
    frequency, residual, cost = np.concatenate(blocks).T

    def chosen(place: int) -> Chosen:
        return sets.set_at(int(place), [rules, *local])

    cheapest = np.lexsort((residual, cost, frequency > limit))[0]
    return Selection(
        ranked=[chosen(place) for place in sets.highest(-residual - cost, count)],
        cheapest_compliant=chosen(cheapest) if frequency[cheapest] <= limit else None,
        safest=chosen(np.lexsort((cost, frequency))[0]),
    )


def _choices(options: Sequence[Option], pier: int | None) -> list[Chosen]:
    """List the sets possible at one pier or, for None, on the waterway, the empty set first."""
    groups = [group for group in sets.rivals(options) if sets.pier_of(options[group[0]]) == pier]
    picks = product(*([None, *group] for group in groups))
    return [tuple(place for place in pick if place is not None) for pick in picks]


def _at_pier(
    crossing: Crossing, pier: int, common: Sequence[Option], own: Sequence[Option]
) -> FloatArray:
    figures = _by_pier(crossing, [*common, *own], AS_STATED)[:, 0, pier]
    return figures + np.array([0, 0, sets.fixed_cost(own, crossing.economy.annuity)])


def _by_pier(crossing: Crossing, chosen: Sequence[Option], factors: Factors) -> FloatArray:
    """Return the frequency, the present risk and the present repairs, shaped (3, case, pier)."""
    economy, terms = crossing.economy, impacts(crossing, chosen)
    exposure_years = present_years(economy.years, economy.discount, economy.growth)
    straying = factors.aberrancy[:, None]
    frequency = straying * terms.frequency(factors.resistance).sum(axis=-1)
    risk = frequency * crossing.loss_costs(factors.closure) * exposure_years
    repair = np.zeros(len(crossing.piers))
    for option in chosen:
        if economy.repairs_every_strike and (pier := sets.pier_of(option)) is not None:
            repair[pier] += option.cost.repair
    repairs = straying * terms.strikes.sum(axis=-1) * repair * exposure_years
    return np.array([frequency, risk, repairs])
