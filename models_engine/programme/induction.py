"""Each component's best rule once every limit has a dual, by backward induction."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.problem import Problem

LEAST_GAIN = 1e-10
"""Works must gain more than rounding noise, or spare money would be spent for nothing."""


@dataclass(frozen=True)
class Response:
    """A cohort's best rule at some duals, with its values in the objective's unit."""

    rule: Rule
    costs_to_go: list[FloatArray]
    """Each year's cost-to-go after its works is shaped (state, component)."""
    charges: list[FloatArray]
    """Each year's charge for the limits that works use is shaped (action, component)."""
    value: FloatArray
    """This is each component's cost-to-go from the start."""


def money_rates(problem: Problem, duals: FloatArray) -> FloatArray:
    """Return what one unit of a job's price is charged, by (preventive, large, year, centre)."""
    setting, accounts = problem.setting, problem.setting.accounts
    worth = setting.cost_weight * accounts.payments @ accounts.present_worth
    return np.asarray(accounts.job_uses @ problem.by_account(duals).T + worth[..., None])


def induce(
    problem: Problem,
    choices: Choices,
    duals: FloatArray,
    allocated_setup: FloatArray | None = None,
) -> Response:
    """Find each component's best rule at these duals, from the last year back to the first.

    Any works are also charged `allocated_setup`, shaped (year, component of the whole stock).
    """
    rates, centre = money_rates(problem, duals), problem.setting.centre[choices.positions]
    side_duals = [
        (constraint, problem.rows.yearly_duals(constraint.family.name, duals))
        for constraint in problem.side_constraints
    ]
    rule = choices.no_works()
    costs_to_go: list[FloatArray] = []
    charges: list[FloatArray] = []
    to_go = np.zeros(choices.initial_shares.shape)
    for step in reversed(range(len(choices.years))):
        year = choices.years[step]
        cost_to_go = choices.cohort.law.expect(to_go) + (year.loss if problem.values_risk else 0)
        for constraint, by_year in side_duals:
            if by_year[step]:
                weight = constraint.weight[choices.positions]
                cost_to_go += constraint.counted(year) * (by_year[step] * weight)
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
