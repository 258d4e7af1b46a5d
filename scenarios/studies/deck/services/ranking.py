"""What is stored of a list of decks: their ranks, which are funded, and the years that follow."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.progress import part_of
from models_engine.simulation.internal import mean_margin
from models_engine.studies import deck
from scenarios.questions.schema import Values
from scenarios.studies.deck.services.classes import RATINGS
from scenarios.studies.deck.services.stock import Stock

MOST_LISTED = 3000
"""The funded decks are listed however many they are."""
FEW_DECKS = 200
"""Up to this many, those that should wait are listed too."""
CURVE_POINTS = 60
MOST_OF_THE_GAIN = 0.95


def _limit(budget: float | None) -> float:
    return np.inf if budget is None else budget


def _stored(values: Any, decimals: int = 2) -> list[Any]:
    if np.asarray(values).dtype.kind != "f":
        return np.asarray(values).tolist()
    return [None if np.isnan(each) else each for each in np.round(values, decimals).tolist()]


def _summary(gains: FloatArray, costs: FloatArray, funded: BoolArray) -> Values:
    order = deck.by_return(gains, costs)
    spent, gained = (np.append(0, np.cumsum(each[order])) for each in (costs, gains))
    by_money = np.searchsorted(spent, np.linspace(0, spent[-1], CURVE_POINTS)).clip(max=len(order))
    points = np.union1d(by_money, np.linspace(0, len(order), CURVE_POINTS).astype(int))
    return {
        "count": len(gains),
        "paying": len(order),
        "need": float(spent[-1]),
        "enough": float(spent[np.searchsorted(gained, MOST_OF_THE_GAIN * gained[-1])]),
        "funded": int(funded.sum()),
        "cost": float(costs[funded].sum()),
        "gain": float(gains[funded].sum()),
        "curve": {"costs": _stored(spent[points]), "gains": _stored(gained[points])},
    }


def _listed(gains: FloatArray, costs: FloatArray, funded: BoolArray) -> tuple[IntArray, list[Any]]:
    """The decks to store, and their ranks."""
    order = deck.by_return(gains, costs)
    is_kept = funded[order] | (np.arange(len(order)) < MOST_LISTED)
    waiting = np.flatnonzero((gains <= 0) & (len(gains) <= FEW_DECKS))
    ranks = [*(np.flatnonzero(is_kept) + 1).tolist(), *[None] * len(waiting)]
    return np.append(order[is_kept], waiting), ranks


def _columns(columns: Values, gains: FloatArray, costs: FloatArray, funded: BoolArray) -> Values:
    listed, ranks = _listed(gains, costs, funded)
    columns = columns | {"gain": gains, "cost": costs, "funded": funded.astype(int)}
    return {name: _stored(np.asarray(each)[listed]) for name, each in columns.items()} | {
        "rank": ranks
    }


def of_typed(rows: list[Values], gains: deck.Gains, budget: float | None) -> Values:
    """The paper's rule: down the list of returns."""
    places = np.array([RATINGS.index(row["rating"]) for row in rows])
    areas = np.array([row["area_m2"] for row in rows], float)
    pays = gains.net[places] > 0
    totals, costs = (np.where(pays, each[places] * areas, 0) for each in (gains.net, gains.cost))
    funded = deck.fund_in_order(deck.by_return(totals, costs), costs, _limit(budget))
    columns = {
        "number": [row["name"] for row in rows],
        "class": places,
        "area_m2": areas,
        "action": pays * deck.Action.REPAIR,
        "net": gains.net[places],
    }
    return _summary(totals, costs, funded) | {"decks": _columns(columns, totals, costs, funded)}


def of_stock(stock: Stock, inputs: Values, report: Report) -> tuple[Values, BoolArray]:
    """The outcome, and which decks the first year funds."""
    report(0, _("Finding each deck's best policy"))
    decks, budget = stock.decks, _limit(inputs["yearly_budget"])
    policy = deck.optimal_policy(stock.terms, decks)
    offered, funding = deck.first_year(policy, budget)
    stage = as_stage(between(report, 0.1, 0.4), _("Varying the assumptions"))
    runs, funded = deck.variations(policy, budget, stage), funding.funded
    is_firm = np.all([funded, *(each.funded for _offers, each in runs.values())], axis=0)
    columns = {name: stock.rows[name] for name in ("structure", "number", "label", "flag")} | {
        "class": decks.classes,
        "area_m2": decks.areas_m2,
        "benefit": decks.benefits,
        "action": offered.actions,
        "net": deck.chain_gains(stock.terms, decks).net[np.arange(len(decks)), decks.classes],
        "firm": is_firm.astype(int),
    }
    by_class = np.zeros((len(stock.classes), len(deck.Action)), int)
    np.add.at(by_class, (decks.classes, offered.actions), 1)
    outcome = _summary(offered.gains, offered.costs, funded) | {
        "decks": _columns(columns, offered.gains, offered.costs, funded),
        "gap": funding.gap,
        "firm": int(is_firm.sum()),
        "too_dear": int((offered.costs > budget).sum()),
        "by_class": by_class.tolist(),
        "runs": [
            {
                "varied": name,
                "factor": factor,
                "funded": int(other.funded.sum()),
                "kept": int((other.funded & funded).sum()),
                "cost": float(offers.costs[other.funded].sum()),
                "gain": float(offers.gains[other.funded].sum()),
            }
            for (name, factor), (offers, other) in runs.items()
        ],
    }
    return outcome | _futures(policy, inputs, between(report, 0.4, 1)), funded


def _futures(policy: deck.Policy, inputs: Values, report: Report) -> Values:
    stage, rules, nets = as_stage(report, _("Simulating the futures")), {}, {}
    for done, rule in enumerate(deck.Rule):
        futures = deck.simulate(
            policy,
            rule,
            _limit(inputs["yearly_budget"]),
            inputs["years"],
            inputs["futures"],
            np.random.default_rng(inputs["seed"]),
            part_of(stage, done / len(deck.Rule), (done + 1) / len(deck.Rule)),
        )
        present = futures.present_values()
        nets[rule] = present["net"]
        yearly = ("works", "upkeep", "user_benefit", "backlog", "areas_m2")
        rules[rule.value] = {
            "present": {name: float(each.mean()) for name, each in present.items()},
            "backlog_range": np.quantile(futures.backlog, [0.05, 0.95], axis=0).round().tolist(),
            **{name: getattr(futures, name).mean(axis=0).round().tolist() for name in yearly},
        }
    for rule in deck.Rule:
        lead = nets[deck.Rule.POLICY] - nets[rule]
        rules[rule.value] |= {"lead": float(lead.mean()), "margin": mean_margin(lead)}
    return {"rules": rules}
