"""A hazard joins a portfolio as a part that never ages, in a trade of its own.

Its grades are the six classes of danger. Its one treatment, the mitigation, leaves the first.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext

from bridgeapp.networks.models import Network
from inventory.hazard_codes import Hazard
from inventory.hazards import hazard_spellings
from models_engine.arrays import BoolArray, IntArray
from models_engine.markov import MarkovLaw
from models_engine.projects import internal as engine
from scenarios.stock.hazards import MITIGATED_FROM_DANGER, HazardStock, mitigation_name
from scenarios.stock.quantities import ASSUMED_QUANTITY

COEFFICIENT = 1.5
INDICATORS = (1.0, 1.4, 2.0, 2.7, 3.4, 4.0)
"""With the coefficient, these give the dangers 1 to 6."""
NEVER = 1e-12
"""A chain needs a rate above zero for each move."""
CODE_PREFIX = "hazard:"


@dataclass(frozen=True)
class Mitigation:
    """Orders and projects name a mitigation as they do one of the network's treatments."""

    hazard: str
    price_pct: float = 100
    replaces_structure: bool = False

    @property
    def code(self) -> str:
        return CODE_PREFIX + self.hazard

    @property
    def name(self) -> str:
        return mitigation_name(self.hazard)

    @property
    def trade_id(self) -> str:
        return self.code

    def __str__(self) -> str:
        return gettext(self.name)


def mitigations_of(network: Network) -> list[Mitigation]:
    return list(
        map(Mitigation, dict.fromkeys([*Hazard.values, *hazard_spellings(network).values()]))
    )


def to_plan(hazards: Sequence[HazardStock], stake: str) -> list[HazardStock]:
    """Return the hazards that works could change, or that alone make a structure high."""
    found = []
    for stock in (stock for stock in hazards if stock.bears_on(stake)):
        grid = stock.rules.grid
        is_high = grid.is_high(grid.criticality(stock.danger, stock.gravity(stake)))
        found.append(stock.among(stock.may_be_mitigated | is_high))
    return [stock for stock in found if len(stock.rows)]


def with_hazard(
    portfolio: engine.Portfolio,
    stock: HazardStock,
    places: IntArray,
    stake: str,
    inspections: BoolArray,
    prices: tuple[float, float],
) -> engine.Portfolio:
    """Return the portfolio with one more cohort, trade and treatment.

    `places` are the positions of the hazard's structures; `prices` are a factor and a set-up cost.
    """
    number, trade, terms = len(portfolio.cohorts), len(portfolio.trades), stock.terms
    rates = NEVER * np.arange(len(INDICATORS) - 1, 0, -1)
    generator = np.diag(rates, 1) - np.diag(np.append(rates, 0))
    cohort = engine.PartCohort(
        structure=places,
        law=MarkovLaw(generator, np.array(INDICATORS), stock.danger - 1, np.zeros(len(places))),
        grade_indicators=INDICATORS,
        last_seen=stock.danger - 1,
        coefficient=np.full(len(places), COEFFICIENT),
        gravity=stock.gravity(stake),
        trade=trade,
    )
    factor, setup_cost = prices
    areas = stock.rows["deck_area_m2"].fillna(ASSUMED_QUANTITY["deck_m2"]).to_numpy(float)
    price = np.outer(np.ones(len(INDICATORS)), factor * terms.cost_a_m2 * areas)
    is_admitted = np.isin(np.arange(len(portfolio.area)), places[stock.may_be_mitigated])
    mitigation = engine.Treatment(
        work_type=engine.WorkType.REHABILITATION,
        effects={number: engine.PartEffect([0] * len(INDICATORS), price)},
        triggers=[INDICATORS[MITIGATED_FROM_DANGER - 1]],
        fixed_sum=np.full(len(portfolio.area), factor * terms.fixed_sum + setup_cost),
        trade=trade,
        lead_years=terms.lead_years,
        structures=is_admitted,
    )
    untouched = {number: engine.PartEffect([None] * len(INDICATORS), 0 * price)}
    treatments = [
        replace(
            treatment,
            effects={**treatment.effects, **untouched},
            structures=engine.may_receive(portfolio, treatment),
        )
        if treatment.replaces_structure and not terms.is_cleared_by_replacement
        else treatment
        for treatment in portfolio.treatments
    ]
    return replace(
        portfolio,
        cohorts=[*portfolio.cohorts, cohort],
        trades=[*portfolio.trades, engine.Trade(inspections)],
        treatments=[*treatments, mitigation],
    )
