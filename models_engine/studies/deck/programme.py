"""These functions fund a stock of decks year after year, and vary the first year's inputs."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.progress import Progress, unreported
from models_engine.studies.deck.funding import Funding, by_return, fund_in_order, knapsack
from models_engine.studies.deck.policy import Action, Policy, optimal_policy

VARIATION = 0.25


class Rule(StrEnum):
    """A rule chooses the decks to work on in each year."""

    POLICY = "policy"
    WORST_FIRST = "worst_first"
    NO_WORKS = "no_works"


@dataclass(frozen=True)
class BestActions:
    """Each whole deck has a best action, with its cost and its gain over waiting a year."""

    actions: IntArray
    costs: FloatArray
    gains: FloatArray


def best_actions(
    policy: Policy, states: IntArray, used: IntArray, budget: float = np.inf
) -> BestActions:
    """Find each deck's best action. Works dearer than the budget give way to others that pay."""
    areas, deck = policy.decks.areas_m2, np.arange(len(states))
    values, costs = policy.values(states, used), policy.costs(states) * areas
    affordable = np.where(costs <= budget, values, -np.inf).argmax(axis=0)
    actions = np.where(affordable, affordable, values.argmax(axis=0))
    return BestActions(actions, costs[actions, deck], areas * (values[actions, deck] - values[0]))


def first_year(policy: Policy, budget: float) -> tuple[BestActions, Funding]:
    """Return each deck's best action and the decks funded, when none has had a repair yet."""
    states = policy.decks.classes
    best = best_actions(policy, states, np.zeros_like(states), budget)
    return best, knapsack(best.gains, best.costs, budget)


def variations(
    policy: Policy, budget: float, progress: Progress = unreported
) -> dict[tuple[str, float], tuple[BestActions, Funding]]:
    """Fund the first year again, with the rate, benefits and costs each varied alone."""
    terms, decks, runs = policy.terms, policy.decks, {}
    for factor in (1 - VARIATION, 1 + VARIATION):
        runs["rate", factor] = terms.at_rate(terms.rate * factor), decks
        runs["benefits", factor] = terms, replace(decks, benefits=decks.benefits * factor)
        runs["costs", factor] = terms.with_costs_times(factor), decks
    results = {}
    for done, key in enumerate(sorted(runs)):
        progress(done / len(runs))
        results[key] = first_year(optimal_policy(*runs[key]), budget)
    return results


@dataclass(frozen=True)
class Futures:
    """Simulated flows are shaped (future, year), undiscounted, and follow the year's works."""

    works: FloatArray
    upkeep: FloatArray
    user_benefit: FloatArray
    backlog: FloatArray
    """The backlog prices the works that the policy still calls for on the decks left out."""
    areas_m2: FloatArray
    """The deck areas are shaped (future, year, state)."""
    left: FloatArray
    """In each future the decks are worth this at the end, under the policy with no budget."""
    discount: float

    def present_values(self) -> dict[str, FloatArray]:
        """Return each flow's present value in each future, with the value left and the net sum."""
        years = self.works.shape[1]
        weights = self.discount ** np.arange(years)
        flows = {"works": self.works, "upkeep": self.upkeep, "user_benefit": self.user_benefit}
        parts = {name: flow @ weights for name, flow in flows.items()}
        parts["left"] = self.left * self.discount**years
        net = parts["user_benefit"] + parts["left"] - parts["works"] - parts["upkeep"]
        return parts | {"net": net}


def simulate(
    policy: Policy,
    rule: Rule,
    budget: float,
    years: int,
    futures: int,
    random: np.random.Generator,
    progress: Progress = unreported,
) -> Futures:
    """Simulate a stock of decks under a funding rule, with unspent money lost each year.

    Generators with one seed give every rule the same luck. The policy's first year is the
    knapsack's; later years are funded by return.
    """
    decks, terms, count = policy.decks, policy.terms, policy.decks.matrices.shape[1]
    shares, upkeep = np.append(terms.benefit_shares, 0), np.append(terms.upkeep, 0)
    thresholds, deck = decks.matrices.cumsum(axis=2)[..., :-1], np.arange(len(decks))
    flows, areas = np.empty((4, futures, years)), np.empty((futures, years, count))
    left, first_actions = np.empty(futures), _first_actions(policy, rule, budget)
    for future in range(futures):
        progress(future / futures)
        states, used = decks.classes, np.zeros_like(decks.classes)
        for year in range(years):
            actions = _choose(policy, rule, budget, states, used) if year else first_actions
            works = policy.costs(states)[actions, deck] @ decks.areas_m2
            backlog = best_actions(policy, states, used).costs[actions == Action.WAIT].sum()
            states, used = policy.after(states, used, actions)
            areas[future, year] = np.bincount(states, decks.areas_m2, count)
            benefit = (shares[states] * decks.benefits) @ decks.areas_m2
            flows[:, future, year] = works, upkeep @ areas[future, year], benefit, backlog
            draws = random.random((len(decks), 1))
            states = (thresholds[decks.family, states] <= draws).sum(axis=1)
        left[future] = policy.values(states, used).max(axis=0) @ decks.areas_m2
    return Futures(flows[0], flows[1], flows[2], flows[3], areas, left, terms.discount)


def _first_actions(policy: Policy, rule: Rule, budget: float) -> IntArray:
    if rule != Rule.POLICY:
        return _choose(policy, rule, budget, policy.decks.classes, 0 * policy.decks.classes)
    best, funding = first_year(policy, budget)
    return best.actions * funding.funded


def _choose(
    policy: Policy, rule: Rule, budget: float, states: IntArray, used: IntArray
) -> IntArray:
    if rule == Rule.NO_WORKS:
        return np.zeros_like(states)
    if rule == Rule.WORST_FIRST:
        return _worst_first(policy, budget, states, used)
    best = best_actions(policy, states, used, budget)
    order = by_return(best.gains, best.costs)
    return best.actions * fund_in_order(order, best.costs, budget)


def _worst_first(policy: Policy, budget: float, states: IntArray, used: IntArray) -> IntArray:
    """Repair if possible, else rebuild if service is lost; in a class, the most useful first."""
    shares = np.append(policy.terms.benefit_shares, 0)
    can_repair: BoolArray = np.isfinite(policy.values(states, used)[Action.REPAIR])
    actions = np.where(can_repair, Action.REPAIR, Action.REBUILD * (shares[states] < shares[0]))
    costs = policy.costs(states)[actions, np.arange(len(states))] * policy.decks.areas_m2
    due = np.flatnonzero(actions)
    order = due[np.lexsort((-policy.decks.benefits[due], -states[due]))]
    return actions * fund_in_order(order, costs, budget)
