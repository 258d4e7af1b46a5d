"""Best rules where a set-up cost or a cap ties the components of a structure together."""

from collections.abc import Sequence

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.induction import induce
from models_engine.programme.outcomes import NEARLY_SURE, columns_of, follow
from models_engine.programme.problem import Problem
from models_engine.progress import Progress

SHARING_ROUNDS = 25


def site_charges(problem: Problem, duals: FloatArray) -> FloatArray:
    """Return what opening each component's structure is charged, shaped (year, component)."""
    setting, accounts = problem.setting, problem.setting.accounts
    worth = setting.cost_weight * accounts.setup_costs * accounts.present_worth
    by_centre = accounts.site_uses @ problem.by_account(duals).T + worth[:, None]
    return np.asarray(by_centre[:, setting.centre])


def chance_of_works(choices: Choices, rule: Rule) -> FloatArray:
    return np.array([done.sum(axis=0) for *_, done in follow(choices, rule)])


def _chances(problem: Problem, rules: Sequence[Rule]) -> FloatArray:
    by_cohort = zip(problem.stock, rules, strict=True)
    return np.hstack([chance_of_works(choices, rule) for choices, rule in by_cohort])


def chance_alone(problem: Problem, chance: FloatArray) -> FloatArray:
    """Return the chance that a structure's other components have no works, by (year, component)."""
    logs = np.log1p(-np.minimum(chance, NEARLY_SURE))
    return np.asarray(np.exp((logs @ problem.members)[:, problem.setting.site] - logs))


def allocate_setup_costs(
    problem: Problem, duals: FloatArray, rules: Sequence[Rule]
) -> FloatArray | None:
    """Return the set-up cost that each (year, component) adds, if the others follow `rules`."""
    if not problem.setting.accounts.couples_components:
        return None
    chance = _chances(problem, rules)
    return site_charges(problem, duals) * chance_alone(problem, chance)


def best_rules(problem: Problem, duals: FloatArray) -> list[Rule]:
    """Return each cohort's best rule at these duals, which is exact for untied components.

    A structure gets the better of two local searches: from every component paying for the site
    alone, and from all of them sharing it.
    """
    whole = site_charges(problem, duals) if problem.setting.accounts.couples_components else None
    if whole is None or not whole.any():
        return [induce(problem, choices, duals).rule for choices in problem.stock]
    site = problem.setting.site
    alone, shared = (
        _improve(problem, duals, whole, allocated_setup)
        for allocated_setup in (whole, whole / np.bincount(site)[site])
    )
    gains = (columns_of(problem, alone) - columns_of(problem, shared)).priced(duals)
    return [
        np.where(gains[site[choices.positions]] > 0, *rules)
        for choices, *rules in zip(problem.stock, shared, alone, strict=True)
    ]


def _improve(
    problem: Problem, duals: FloatArray, whole: FloatArray, allocated_setup: FloatArray
) -> list[Rule]:
    """Each cohort responds to `allocated_setup`, then in turn to what the others have chosen."""
    stock = problem.stock
    rules = [induce(problem, choices, duals, allocated_setup).rule for choices in stock]
    chance = _chances(problem, rules)
    for number, choices in enumerate(stock):
        rules[number] = induce(problem, choices, duals, whole * chance_alone(problem, chance)).rule
        chance[:, choices.positions] = chance_of_works(choices, rules[number])
    return rules


def prove_bound(
    problem: Problem, duals: FloatArray, progress: Progress
) -> tuple[float, FloatArray]:
    """Return a lower bound, and the allocated set-up costs, by (year, component), that prove it.

    However a site's price is shared out among its components, they pay no more than the whole.
    Shares move towards the components that have works, which tightens the bound.
    """
    whole, site = site_charges(problem, duals), problem.setting.site
    weights = np.ones(whole.shape)
    bound, best = -np.inf, whole
    for number in range(SHARING_ROUNDS):
        progress(number / SHARING_ROUNDS)
        allocated_setup = whole * weights / (weights @ problem.members)[:, site]
        responses = [induce(problem, choices, duals, allocated_setup) for choices in problem.stock]
        proven = sum(response.value.sum() for response in responses) - duals @ problem.rows.limits
        if proven > bound:
            bound, best = float(proven), allocated_setup
        chance = _chances(problem, [response.rule for response in responses])
        weights *= np.exp(2 * chance / np.sqrt(number + 1))
    return bound, best
