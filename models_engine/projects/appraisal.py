"""What each treatment is expected to remove and to cost in one year, given what has been seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.projects.blocks import BY_WORK_TYPE, Parts
from models_engine.projects.expectations import Expectations, joint
from models_engine.projects.limits import RISK_TALLY, tallies_of
from models_engine.projects.measures import Bounds
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.terms import ProjectTerms
from models_engine.projects.units import gather_units


@dataclass(frozen=True)
class Appraisal:
    """Arrays by (treatment, structure, case), whether or not the treatment is eligible."""

    risk_removed: FloatArray
    """From the year of the works to the last one valued, with the trades' risks added up."""
    cost: FloatArray
    """In the first year's money, with the fixed sum."""


def appraise(
    portfolio: Portfolio, terms: ProjectTerms, step: int, found: Sequence[FloatArray]
) -> Appraisal:
    """Appraise works in the year `step`, in several cases of knowledge at once.

    `found` has, for each cohort, the chance that the works find each state, by (part, case,
    state): the grade seen, aged to that year.
    """
    units, risk = gather_units(portfolio), [tallies_of(portfolio, terms)[RISK_TALLY]]
    shape = len(portfolio.treatments), len(portfolio.area), found[0].shape[1]
    risk_removed, cost = np.zeros(shape), np.zeros(shape)
    for block in Parts(portfolio, terms.years_after).blocks(units, np.arange(len(units))):
        bounds, shares = Bounds(block, []), block.gather(found)
        expectations = Expectations(block, bounds.readings())
        untreated = joint(shares, expectations.untreated[step])
        weights = bounds.weights(risk)[1][:, -untreated.shape[-1] :]
        for number, treatment in enumerate(portfolio.treatments):
            if treatment.trade != block.trade and not treatment.replaces_structure:
                continue
            left = shares @ block.moves(treatment)[step]
            treated = joint(left, expectations.after(treatment, step))
            risk_removed[number, block.structure] += ((untreated - treated) @ weights)[..., 0]
            price = (shares @ block.prices(treatment, BY_WORK_TYPE)[step]).sum(axis=(0, 3))
            if treatment.trade != block.trade:
                price -= treatment.fixed_sum[block.structure, None]
            cost[number, block.structure] += price
    return Appraisal(risk_removed, cost)
