"""A study's funded decks become a programme's contracts, with the study's works and prices."""

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from models_engine.arrays import BoolArray, FloatArray
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.schema.inputs import (
    LONGEST_PROGRAMME_YEARS,
    MOST_ORDERS,
    Inputs,
    OrderType,
    changes_for,
)
from scenarios.programmes.services.components.cohorts import cohort_of
from scenarios.programmes.services.restorations import restoration_name
from scenarios.questions.schema import Values
from scenarios.risk.models import Basis, Stake
from scenarios.stock.components import read_stock
from scenarios.studies.deck.models import SavedDeckStudy, StockStudy
from scenarios.studies.deck.schema.choices import DeckAction, FundingRule
from scenarios.studies.deck.schema.outcome import ImposableWorks
from scenarios.studies.deck.services.classes import best_code
from scenarios.studies.deck.services.stock import DeckStock


def imposable_works(
    network: Network, model: AgeingModel, stock: DeckStock, funded: BoolArray, year: int
) -> ImposableWorks:
    """Find the funded decks that a programme can take, and what Settings' works on them cost."""
    kind, rows = stock.kind, stock.rows[funded]
    basis = Basis.OVERALL if kind.is_overall else Basis.COMPONENTS
    stake = Stake.SAFETY if kind.bears_on_safety else Stake.AVAILABILITY
    planned = [stock for stock in read_stock(network, basis) if stock.kind == kind]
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
    """Return the values on which a works programme opens, by component or by overall grade.

    A project would do more to a structure than the study has priced.
    """
    if (stock := saved.stock) is None:
        return {"name": saved.scenario.name}
    source, imposable = stock.source, stock.forecast.imposable
    if source.family and not saved.network.families.filter(name=source.family).exists():
        raise UserError(_("This study's family has been renamed or removed. Compute it again."))
    years, contracts = source.followed_years[:LONGEST_PROGRAMME_YEARS], _contracts(saved, stock)
    budgets = _yearly_budgets(stock)[: len(years)]
    # Prices are stored to the cent, so their sum may pass the budget by a few.
    budgets[0] = max(budgets[0], np.ceil(sum(contract["price"] for contract in contracts)))
    return {
        "name": saved.scenario.name,
        "first_year": years[0],
        "last_year": years[-1],
        **changes_for(years, budgets, []),
        "basis": imposable.basis,
        "stake": imposable.stake,
        "targets": [],
        "kind": source.kind,
        "centre": source.centre,
        "road": source.road,
        "family": source.family,
        "orders": contracts,
    }


def _yearly_budgets(stock: StockStudy) -> FloatArray:
    """Return the study's budget by year or, if it had no limit, what it expects to spend.

    A programme cannot keep to a list of structures, so a study of one hands over no spare money.
    """
    source = stock.source
    if source.structure_numbers:
        return np.zeros(source.years)
    if source.yearly_budget is None:
        return np.array(stock.forecast.rules[FundingRule.POLICY].works, float)
    return np.full(source.years, source.yearly_budget, float)


def _contracts(saved: SavedDeckStudy, stock: StockStudy) -> list[Values]:
    """Return a contract for each funded deck still in service, under its structure's number now."""
    decks, imposable = stock.funding.decks, set(stock.forecast.imposable.decks)
    serving = saved.network.structures.filter(is_retired=False)
    numbers = dict(serving.values_list("pk", "number"))
    results = {repair.condition_class: repair.result for repair in saved.outcome.repairs}
    contracts = []
    for place, structure in enumerate(decks.structure):
        if structure in numbers and (decks.number[place], decks.label[place]) in imposable:
            is_rebuilt = decks.action[place] == DeckAction.REBUILD
            result = 0 if is_rebuilt else results[decks.condition_class[place]]
            contracts.append(
                {
                    "structure": numbers[structure],
                    "kind": stock.source.kind,
                    "label": decks.label[place],
                    "year": stock.source.first_year,
                    "duty": OrderType.CONTRACTED.value,
                    "works": restoration_name(best_code(saved.outcome.labels[result])),
                    "price": decks.cost[place],
                }
            )
    return contracts
