"""A study's funded decks become works imposed on a programme, which prices them from Settings."""

import numpy as np

from bridgeapp.networks.models import Network
from models_engine.arrays import BoolArray
from models_engine.programme.internal import rounded_up
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.schema.inputs import (
    LONGEST_PROGRAMME_YEARS,
    MOST_ORDERS,
    Inputs,
    OrderType,
    changes_for,
)
from scenarios.programmes.services.components.cohorts import cohort_of
from scenarios.questions.schema import Values
from scenarios.risk.models import Basis, Stake
from scenarios.stock.components import read_stock
from scenarios.studies.deck.models import SavedDeckStudy
from scenarios.studies.deck.schema.outcome import ImposableWorks
from scenarios.studies.deck.services.stock import DeckStock


def imposable_works(
    network: Network, model: AgeingModel, stock: DeckStock, funded: BoolArray, year: int
) -> ImposableWorks:
    """Find the funded decks that a programme can take, and what it expects to pay for them."""
    kind, rows = stock.kind, stock.rows[funded]
    basis = Basis.OVERALL if kind.is_overall else Basis.COMPONENTS
    stake = Stake.SAFETY if kind.bears_on_safety else Stake.AVAILABILITY
    planned = [own for own in read_stock(network, basis) if own.kind == kind]
    if not planned or not (kind.bears_on_safety or kind.bears_on_availability):
        return ImposableWorks(basis=basis.value, stake=stake.value, decks=[], price=0)
    rows = rows[rows["component"].isin(planned[0].column("component"))][:MOST_ORDERS]
    programme = Inputs(budget=0, first_year=year, last_year=year, stake=stake.value)
    cohort = cohort_of(planned[0], model, programme)
    indicators = cohort.law.indicators(0)
    prices = np.zeros(indicators.shape)
    for action in reversed(cohort.actions):
        suits = (indicators > action.above) & (indicators <= action.up_to)
        prices = np.where(suits, action.price, prices)
    expected = (prices * cohort.law.initial_shares()).sum(axis=0)
    return ImposableWorks(
        basis=basis.value,
        stake=stake.value,
        decks=list(zip(rows["number"], rows["label"], strict=True)),
        price=float(expected[np.isin(cohort.components, rows["component"])].sum()),
    )


def programme_values(saved: SavedDeckStudy) -> Values:
    """Return the values on which a works programme opens.

    The first year's budget is raised, if need be, to pay for the imposed works.
    """
    if saved.stock is None:
        return {"name": saved.scenario.name}
    source, imposable = saved.stock.source, saved.stock.forecast.imposable
    years = source.followed_years[:LONGEST_PROGRAMME_YEARS]
    budgets = np.full(len(years), float(source.yearly_budget or 0))
    budgets[0] = max(budgets[0], rounded_up(imposable.price))
    order = {"kind": source.kind, "year": years[0], "duty": OrderType.IMPOSED.value}
    return {
        "name": saved.scenario.name,
        "first_year": years[0],
        "last_year": years[-1],
        **changes_for(years, budgets, []),
        "basis": imposable.basis,
        "stake": imposable.stake,
        "kind": source.kind,
        "centre": source.centre,
        "road": source.road,
        "family": source.family,
        "orders": [
            order | {"structure": number, "label": label, "works": "", "price": None}
            for number, label in imposable.decks
        ],
    }
