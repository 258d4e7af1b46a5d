"""Best rules where a set-up cost or a cap ties the components of a structure together."""

from collections.abc import Sequence

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.induction import induce
from models_engine.programme.outcomes import NEARLY_SURE, follow, ledger_of
from models_engine.programme.problem import Problem
from models_engine.progress import Progress

SHARING_ROUNDS = 25


def site_prices(problem: Problem, prices: FloatArray) -> FloatArray:
    """What opening each component's structure is charged, by (year, component)."""
    setting, accounts = problem.setting, problem.setting.accounts
    worth = setting.cost_weight * accounts.setup_costs * accounts.present_worth
    by_centre = accounts.site_uses @ problem.account_prices(prices) + worth[:, None]
    return np.asarray(by_centre[:, setting.centre])


def chance_of_works(choices: Choices, rule: Rule) -> FloatArray:
    return np.array([done.sum(axis=0) for *_, done in follow(choices, rule)])


def chance_alone(problem: Problem, chance: FloatArray) -> FloatArray:
    """That none of its structure's other components has works, by (year, component)."""
    logs = np.log1p(-np.minimum(chance, NEARLY_SURE))
    return np.asarray(np.exp((logs @ problem.members)[:, problem.setting.site] - logs))


def allocate_setup_costs(
    problem: Problem, prices: FloatArray, rules: Sequence[Rule]
) -> FloatArray | None:
    """What a component's works add to the charge for its site, if the others follow `rules`."""
    if not problem.setting.accounts.couples_components:
        return None
    chance = np.hstack([chance_of_works(*each) for each in zip(problem.stock, rules, strict=True)])
    return site_prices(problem, prices) * chance_alone(problem, chance)


def best_rules(problem: Problem, prices: FloatArray) -> list[Rule]:
    """Exact for components that stand alone. For a structure, the better of two local searches:
    from every component paying for the site alone, and from all of them sharing it."""
    whole = site_prices(problem, prices) if problem.setting.accounts.couples_components else None
    if whole is None or not whole.any():
        return [induce(problem, choices, prices).rule for choices in problem.stock]
    site = problem.setting.site
    alone, shared = (
        _improve(problem, prices, whole, allocated_setup)
        for allocated_setup in (whole, whole / np.bincount(site)[site])
    )
    gains = np.append(1, prices) @ (ledger_of(problem, alone) - ledger_of(problem, shared))
    return [
        np.where(gains[site[choices.positions]] > 0, *rules)
        for choices, *rules in zip(problem.stock, shared, alone, strict=True)
    ]


def _improve(
    problem: Problem, prices: FloatArray, whole: FloatArray, allocated_setup: FloatArray
) -> list[Rule]:
    """Each cohort responds to `allocated_setup`, then in turn to what the others have chosen."""
    stock = problem.stock
    rules = [induce(problem, choices, prices, allocated_setup).rule for choices in stock]
    chance = np.hstack([chance_of_works(*each) for each in zip(stock, rules, strict=True)])
    for number, choices in enumerate(stock):
        rules[number] = induce(problem, choices, prices, whole * chance_alone(problem, chance)).rule
        chance[:, choices.positions] = chance_of_works(choices, rules[number])
    return rules


def prove_bound(
    problem: Problem, prices: FloatArray, progress: Progress
) -> tuple[float, FloatArray]:
    """A bound, and the allocated_setup that prove it.

    However a site's price is shared out among its components, they pay no more than the whole.
    Shares move towards the components that have works, which tightens the bound.
    """
    whole, site = site_prices(problem, prices), problem.setting.site
    weights = np.ones(whole.shape)
    bound, best = -np.inf, whole
    for number in range(SHARING_ROUNDS):
        progress(number / SHARING_ROUNDS)
        allocated_setup = whole * weights / (weights @ problem.members)[:, site]
        responses = [induce(problem, choices, prices, allocated_setup) for choices in problem.stock]
        proven = sum(each.value.sum() for each in responses) - prices @ problem.limits
        if proven > bound:
            bound, best = float(proven), allocated_setup
        rules = zip(problem.stock, (each.rule for each in responses), strict=True)
        chance = np.hstack([chance_of_works(*each) for each in rules])
        weights *= np.exp(2 * chance / np.sqrt(number + 1))
    return bound, best
