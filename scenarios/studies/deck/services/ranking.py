"""These functions rank whole decks, and choose those that the first year funds."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.studies import deck
from scenarios.studies.deck.schema.choices import MOST_OF_THE_GAIN, RATINGS, VariedInput
from scenarios.studies.deck.schema.inputs import InventoryDecks, TypedDecks
from scenarios.studies.deck.schema.outcome import (
    DeckColumns,
    FirstYearFunding,
    GainCurve,
    SensitivityRun,
)
from scenarios.studies.deck.services.model_inputs import spending_limit
from scenarios.studies.deck.services.stock import DeckStock

MOST_LISTED = 3000
"""The funded decks are listed however many they are."""
FEW_DECKS = 200
"""Up to this many decks, those that should wait are listed too."""
CURVE_POINTS = 60


@dataclass(frozen=True)
class DeckWorks:
    """Each array has one value for each deck: its best works, and whether they are funded."""

    classes: IntArray
    areas_m2: FloatArray
    actions: IntArray
    repair_gains: FloatArray
    """One repair gains this for a m², and NaN in a class that has none."""
    gains: FloatArray
    costs: FloatArray
    funded: BoolArray


@dataclass(frozen=True)
class FundedStock(DeckWorks):
    """The network's decks are funded under their optimal policy, and again in varied runs."""

    policy: deck.Policy
    gap: float
    runs: list[SensitivityRun]
    is_firm: BoolArray


def _rounded(values: FloatArray) -> list[float]:
    return list(values.round(2).tolist())


def _listed(works: DeckWorks) -> tuple[IntArray, list[int | None]]:
    """Return the places of the decks to store, and their ranks."""
    order = deck.by_return(works.gains, works.costs)
    is_kept = works.funded[order] | (np.arange(len(order)) < MOST_LISTED)
    waiting = np.flatnonzero((works.gains <= 0) & (len(works.gains) <= FEW_DECKS))
    ranks = [*(np.flatnonzero(is_kept) + 1).tolist(), *[None] * len(waiting)]
    return np.append(order[is_kept], waiting), ranks


def _columns(works: DeckWorks, numbers: list[str]) -> tuple[DeckColumns, IntArray]:
    """Return the columns that all decks have, and the places of the decks listed in them."""
    listed, ranks = _listed(works)
    columns = DeckColumns(
        rank=ranks,
        number=[numbers[place] for place in listed],
        condition_class=works.classes[listed].tolist(),
        area_m2=_rounded(works.areas_m2[listed]),
        action=works.actions[listed].tolist(),
        net=[None if np.isnan(gain) else gain for gain in _rounded(works.repair_gains[listed])],
        gain=_rounded(works.gains[listed]),
        cost=_rounded(works.costs[listed]),
        funded=works.funded[listed].tolist(),
    )
    return columns, listed


def _funding(works: DeckWorks, columns: DeckColumns) -> FirstYearFunding:
    order = deck.by_return(works.gains, works.costs)
    spent = np.append(0, np.cumsum(works.costs[order]))
    gained = np.append(0, np.cumsum(works.gains[order]))
    by_money = np.searchsorted(spent, np.linspace(0, spent[-1], CURVE_POINTS)).clip(max=len(order))
    points = np.union1d(by_money, np.linspace(0, len(order), CURVE_POINTS).astype(int))
    return FirstYearFunding(
        count=len(works.gains),
        paying=len(order),
        need=float(spent[-1]),
        enough=float(spent[np.searchsorted(gained, MOST_OF_THE_GAIN * gained[-1])]),
        funded=int(works.funded.sum()),
        cost=float(works.costs[works.funded].sum()),
        gain=float(works.gains[works.funded].sum()),
        curve=GainCurve(costs=_rounded(spent[points]), gains=_rounded(gained[points])),
        decks=columns,
    )


def of_typed(source: TypedDecks, unit_gains: deck.Gains) -> FirstYearFunding:
    """Fund typed decks by the paper's rule, which goes down the list of returns."""
    classes = np.array([RATINGS.index(typed.rating) for typed in source.decks])
    areas_m2 = np.array([typed.area_m2 for typed in source.decks])
    repair_gains = unit_gains.net[classes]
    pays = repair_gains > 0
    gains = np.where(pays, repair_gains * areas_m2, 0)
    costs = np.where(pays, unit_gains.cost[classes] * areas_m2, 0)
    funded = deck.fund_in_order(deck.by_return(gains, costs), costs, spending_limit(source.budget))
    actions = np.where(pays, deck.Action.REPAIR, deck.Action.WAIT)
    works = DeckWorks(classes, areas_m2, actions, repair_gains, gains, costs, funded)
    columns, _places = _columns(works, [typed.name for typed in source.decks])
    return _funding(works, columns)


def fund_stock(stock: DeckStock, source: InventoryDecks, report: Report) -> FundedStock:
    report(0, _("Finding each deck's best policy"))
    decks, budget = stock.decks, spending_limit(source.yearly_budget)
    policy = deck.optimal_policy(stock.terms, decks)
    best, funding = deck.first_year(policy, budget)
    stage = as_stage(between(report, 0.25, 1), _("Varying the assumptions"))
    variations = deck.variations(policy, budget, stage)
    runs = [
        SensitivityRun(
            varied=VariedInput(varied),
            factor=factor,
            funded=int(other.funded.sum()),
            kept=int((other.funded & funding.funded).sum()),
            cost=float(other_best.costs[other.funded].sum()),
            gain=float(other_best.gains[other.funded].sum()),
        )
        for (varied, factor), (other_best, other) in variations.items()
    ]
    funded_by_run = [funding.funded, *(other.funded for _best, other in variations.values())]
    return FundedStock(
        classes=decks.classes,
        areas_m2=decks.areas_m2,
        actions=best.actions,
        repair_gains=deck.chain_gains(stock.terms, decks).net[np.arange(len(decks)), decks.classes],
        gains=best.gains,
        costs=best.costs,
        funded=funding.funded,
        policy=policy,
        gap=funding.gap,
        runs=runs,
        is_firm=np.all(funded_by_run, axis=0),
    )


def of_stock(stock: DeckStock, works: FundedStock) -> FirstYearFunding:
    columns, listed = _columns(works, stock.rows["number"].tolist())
    rows = stock.rows.iloc[listed]
    columns = columns.replace(
        structure=rows["structure"].tolist(),
        label=rows["label"].tolist(),
        flag=rows["flag"].tolist(),
        benefit=_rounded(stock.decks.benefits[listed]),
        firm=works.is_firm[listed].tolist(),
    )
    return _funding(works, columns)
