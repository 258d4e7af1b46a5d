"""A network's stock, trades and treatments are gathered into the engine's portfolio."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bridgeapp.networks.models import Network
from inventory.models import Treatment
from inventory.treatments.effects import operations_on, parts_in_force, with_parts
from models_engine.arrays import IntArray
from models_engine.projects.internal import Portfolio, Trade
from scenarios.ageing.models import AgeingModel
from scenarios.stock.classes import classes_of_states, condition_classes
from scenarios.stock.hazards import HazardStock, hazard_stocks
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.portfolio.calendars import Calendars, trade_calendar
from scenarios.stock.portfolio.cohorts import cohort_of, flagged_parts, trade_numbers
from scenarios.stock.portfolio.describing import treatment_terms
from scenarios.stock.portfolio.mitigations import Mitigation, to_plan, with_hazard
from scenarios.stock.portfolio.pricing import Pricing
from scenarios.stock.portfolio.schema import TreatmentTerms
from scenarios.stock.schema import ConditionClass

HAZARD_IDS = 2**40


@dataclass(frozen=True)
class NetworkPortfolio:
    """The engine's portfolio, with the network's own row for each thing that it numbers."""

    portfolio: Portfolio
    structure_ids: IntArray
    stocks: list[KindStock]
    """Each is the cohort of the same position, with its rows in the order of the parts."""
    treatments: list[Treatment | Mitigation]
    classes: list[ConditionClass]
    assumed_areas: int
    """This many structures have no deck area, and are priced at a usual size."""
    hazards: list[HazardStock]
    """These are the cohorts that follow those of the stocks."""

    @property
    def part_ids(self) -> list[IntArray]:
        """Each part keeps its draws under this id. A hazard has no component, and draws nothing."""
        of_hazards = [
            HAZARD_IDS * (number + 1) + hazard.structures
            for number, hazard in enumerate(self.hazards)
        ]
        return [*(stock.column("component") for stock in self.stocks), *of_hazards]


def build_portfolio(
    network: Network,
    stocks: Sequence[KindStock],
    model: AgeingModel,
    years: range,
    stake: str,
    *,
    cost_factor: float = 1,
    setup_cost: float = 0,
) -> NetworkPortfolio:
    """Return the portfolio over these years, with the treatments that concern the stocks.

    `cost_factor` scales every price, and `setup_cost` is added to every fixed sum.
    """
    trades = trade_numbers(stocks)
    rows = [row for row in with_parts(network.treatments.all()) if row.trade_id in trades]
    stocks = [_with_results(stock, rows) for stock in stocks]
    described = [stock.rows[["structure", "family", "type", "deck_area_m2"]] for stock in stocks]
    structures = pd.concat(described).drop_duplicates("structure").set_index("structure")
    structures = structures.sort_index()
    structure_ids = structures.index.to_numpy(np.int64)
    places = [np.searchsorted(structure_ids, stock.column("structure")) for stock in stocks]

    classes = condition_classes(network)
    cohorts = [
        replace(
            cohort_of(stock, place, model, years, stake),
            trade=trades[stock.kind.trade_id],
            grade_classes=classes_of_states(stock.kind, classes),
            flagged=is_flagged,
        )
        for stock, place, is_flagged in zip(stocks, places, flagged_parts(stocks), strict=True)
    ]
    pricing = Pricing(network, stocks, structures, places, years[0], cost_factor, setup_cost)
    priced = [(row, pricing.treatment(row, trades[row.trade_id])) for row in rows]
    priced = [(row, treatment) for row, treatment in priced if treatment.effects]
    portfolio = Portfolio(
        area=structures["deck_area_m2"].fillna(0).to_numpy(),
        cohorts=cohorts,
        trades=_trades(network, stocks, trades, structure_ids, years),
        treatments=[treatment for _row, treatment in priced],
        grid=stocks[0].rules.grid,
    )
    hazards = to_plan(hazard_stocks(stocks), stake)
    for hazard in hazards:
        place, visits = (
            np.searchsorted(structure_ids, hazard.structures),
            portfolio.trades[0].inspections,
        )
        portfolio = with_hazard(portfolio, hazard, place, stake, visits, (cost_factor, setup_cost))
    assumed_areas = int(structures["deck_area_m2"].isna().sum())
    treatments: list[Treatment | Mitigation] = [row for row, _treatment in priced]
    treatments += [Mitigation(hazard.code) for hazard in hazards]
    return NetworkPortfolio(
        portfolio, structure_ids, stocks, treatments, classes, assumed_areas, hazards
    )


def describe_treatments(planned: NetworkPortfolio) -> list[TreatmentTerms]:
    """Return the treatments as a result stores them, so that later edits leave it whole."""
    rows = [row for row in planned.treatments if isinstance(row, Treatment)]
    families = rows[0].network.families.in_bulk() if rows else {}
    return [treatment_terms(row, families) for row in rows]


def _with_results(stock: KindStock, treatments: Sequence[Treatment]) -> KindStock:
    """Tell a stock the indicators that treatments leave. A replacement makes every part new."""
    states = stock.kind.scale.states()
    left = {
        operation.leaves or 0
        for treatment in treatments
        for part in parts_in_force(treatment)
        if part.kind_id == stock.kind.pk
        for operation in filter(None, operations_on(part))
    }
    return replace(stock, treatment_results=tuple(states[state].indicator for state in {0, *left}))


def _trades(
    network: Network,
    stocks: Sequence[KindStock],
    numbers: dict[int | None, int],
    structure_ids: IntArray,
    years: range,
) -> list[Trade]:
    calendars = Calendars(network, structure_ids, years)
    by_trade = (
        [stock for stock in stocks if numbers[stock.kind.trade_id] == number]
        for number in sorted(set(numbers.values()))
    )
    return [
        Trade(trade_calendar(network, calendars, trade_cohorts, structure_ids))
        for trade_cohorts in by_trade
    ]
