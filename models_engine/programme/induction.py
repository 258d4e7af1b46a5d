"""Each component's best rule once every limit has a price, by backward induction."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.problem import Problem

LEAST_GAIN = 1e-10
"""Works must gain more than rounding noise, or spare money would be spent for nothing."""


@dataclass(frozen=True)
class Response:
    """Everything is in the objective's unit."""

    rule: Rule
    costs_to_go: list[FloatArray]
    """For each year, what is to come from each (state, component) after its works."""
    charges: list[FloatArray]
    """For each year, what each (action, component) takes from the limits."""
    value: FloatArray
    """By component, from the start."""


def money_rates(problem: Problem, prices: FloatArray) -> FloatArray:
    """What one unit of a job's price is charged, by (preventive, large, year, centre)."""
    setting, accounts = problem.setting, problem.setting.accounts
    worth = setting.cost_weight * accounts.payments @ accounts.present_worth
    return np.asarray(accounts.job_uses @ problem.account_prices(prices) + worth[..., None])


def induce(
    problem: Problem,
    choices: Choices,
    prices: FloatArray,
    allocated_setup: FloatArray | None = None,
) -> Response:
    """`allocated_setup`, by (year, component of the whole stock), are charged for any works."""
    rates, centre = money_rates(problem, prices), problem.setting.centre[choices.positions]
    rule = choices.no_works()
    costs_to_go: list[FloatArray] = []
    charges: list[FloatArray] = []
    to_go = np.zeros(choices.initial_shares.shape)
    for step in reversed(range(len(choices.years))):
        year = choices.years[step]
        cost_to_go = choices.cohort.law.expect(to_go) + (year.loss if problem.values_risk else 0)
        for constraint, row in problem.constraints_in(step):
            if prices[row]:
                cost_to_go += constraint.counted(year) * (
                    prices[row] * constraint.weight[choices.positions]
                )
        by_action = rates[choices.preventive, :, step]
        if rates[0, :, step].size == 1:
            charge = year.price * by_action[:, 0]
        else:
            charge = year.price * by_action[np.arange(len(by_action))[:, None], year.large, centre]
        if allocated_setup is not None:
            charge += allocated_setup[step, choices.positions]
        to_go = cost_to_go.copy()
        for move in year.moves:
            if move.imposed is not None:
                to_go[move.source, move.imposed] = np.inf
        acting: dict[tuple[int, int], FloatArray] = {}
        for move in year.moves:
            if (key := (move.action, move.target)) not in acting:
                acting[key] = cost_to_go[move.target] + charge[move.action]
            better = move.allowed & (to_go[move.source] - acting[key] > LEAST_GAIN)
            columns = np.flatnonzero(better)
            to_go[move.source, columns] = acting[key][columns]
            rule[step, move.source, columns] = move.action
        costs_to_go.insert(0, cost_to_go)
        charges.insert(0, charge)
    return Response(
        rule, costs_to_go, charges, np.einsum("sn,sn->n", choices.initial_shares, to_go)
    )
