"""A study's funded decks as works imposed on a programme, which prices them from Settings."""

import numpy as np

from bridgeapp.networks.models import Network
from models_engine.arrays import BoolArray
from models_engine.programme.internal import rounded_up
from scenarios.ageing.models import AgeingModel
from scenarios.models import Scenario
from scenarios.programmes.schema.inputs import (
    LONGEST_PROGRAMME_YEARS,
    MOST_ORDERS,
    OrderType,
    changes_for,
)
from scenarios.programmes.schema.inputs import Inputs as ProgrammeInputs
from scenarios.programmes.services.cohorts import cohort_of
from scenarios.questions.schema import Values
from scenarios.risk.models import Basis, Stake
from scenarios.stock.components import read_stock
from scenarios.studies.deck.services.stock import Stock


def terms_of_handing(
    network: Network, model: AgeingModel, stock: Stock, funded: BoolArray, year: int
) -> Values:
    """The funded decks that a programme can take, and what it expects to pay for them."""
    kind, rows = stock.kind, stock.rows[funded]
    terms = {
        "basis": (Basis.OVERALL if kind.is_overall else Basis.COMPONENTS).value,
        "stake": (Stake.SAFETY if kind.bears_on_safety else Stake.AVAILABILITY).value,
    }
    planned = [each for each in read_stock(network, terms["basis"]) if each.kind == kind]
    if not planned or not (kind.bears_on_safety or kind.bears_on_availability):
        return terms | {"decks": [], "price": 0}
    rows = rows[rows["component"].isin(planned[0].column("component"))][:MOST_ORDERS]
    cohort = cohort_of(
        planned[0],
        model,
        ProgrammeInputs(budget=0, first_year=year, last_year=year, stake=terms["stake"]),
    )
    indicators = cohort.law.indicators(0)
    prices = np.zeros(indicators.shape)
    for action in reversed(cohort.actions):
        suits = (indicators > action.above) & (indicators <= action.up_to)
        prices = np.where(suits, action.price, prices)
    expected = (prices * cohort.law.initial_shares()).sum(axis=0)
    return terms | {
        "decks": rows[["number", "label"]].to_numpy().tolist(),
        "price": float(expected[np.isin(cohort.components, rows["component"])].sum()),
    }


def programme_inputs(scenario: Scenario) -> Values:
    """The first year's budget is raised, if need be, to pay for the orders."""
    inputs, handing = scenario.inputs, scenario.outcome.get("handing")
    if not handing:
        return {"name": scenario.name}
    first = inputs["first_year"]
    years = range(first, first + min(inputs["years"], LONGEST_PROGRAMME_YEARS))
    budgets = np.full(len(years), float(inputs["yearly_budget"] or 0))
    budgets[0] = max(budgets[0], rounded_up(handing["price"]))
    order = {"kind": inputs["kind"], "year": first, "duty": OrderType.IMPOSED.value}
    return {
        "name": scenario.name,
        "first_year": first,
        "last_year": years[-1],
        **changes_for(years, budgets, []),
        **{name: handing[name] for name in ("basis", "stake")},
        **{name: inputs[name] for name in ("kind", "centre", "road", "family")},
        "orders": [
            order | {"structure": number, "label": label, "works": "", "price": None}
            for number, label in handing["decks"]
        ],
    }
