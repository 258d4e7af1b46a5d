"""What follows from a rule, in expectation: its objective, and its use of every limit."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from models_engine.arrays import ByteArray, FloatArray, IntArray
from models_engine.programme.choices import Choices, Rule, Year
from models_engine.programme.problem import Problem

NEARLY_SURE = 1 - 1e-15


def carry_out(year: Year, actions: ByteArray, before: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The shares after one year's works, and the chance of each (action, component)."""
    after = before.copy()
    done = np.zeros(year.price.shape)
    for move in year.moves:
        ordered = (actions[move.source] == move.action) & move.allowed
        if ordered.any():
            moved = before[move.source] * ordered
            after[move.source] -= moved
            after[move.target] += moved
            done[move.action] += moved
    return after, done


def follow(choices: Choices, rule: Rule) -> Iterator[tuple[FloatArray, FloatArray, FloatArray]]:
    """For each year: the shares before works, those after, and the chance of each action."""
    before = choices.initial_shares
    for year, actions in zip(choices.years, rule, strict=True):
        after, done = carry_out(year, actions, before)
        yield before, after, done
        before = choices.cohort.law.age(after)


def by_kind(choices: Choices, year: Year, done: FloatArray, sizes: int) -> FloatArray:
    """The expected price of a year's jobs, by (preventive, large, component)."""
    ordered = np.zeros((2, sizes, done.shape[1]))
    for preventive, spent, large in zip(
        choices.preventive, done * year.price, year.large, strict=True
    ):
        if sizes > 1:
            ordered[preventive, 1] += spent * large
            spent *= 1 - large
        ordered[preventive, 0] += spent
    return ordered


def own_ledger(problem: Problem, choices: Choices, rule: Rule) -> tuple[FloatArray, FloatArray]:
    """Each component's ledger, with one centre's rows and no set-up; and its chance of works."""
    setting, accounts = problem.setting, problem.setting.accounts
    rows, count = len(accounts.envelope), len(choices.positions)
    others = accounts.limits.size - rows
    ledger = np.zeros((1 + len(problem.limits) - others, count))
    ordered = np.empty((*accounts.job_uses.shape[:3], count))
    chance = np.empty((setting.steps, count))
    for step, (_, after, done) in enumerate(follow(choices, rule)):
        year = choices.years[step]
        if problem.values_risk:
            ledger[0] += np.einsum("sn,sn->n", after, year.loss)
        for constraint, row in problem.constraints_in(step):
            counted = np.einsum("sn,sn->n", after, constraint.counted(year))
            ledger[1 + row - others] = counted * constraint.weight[choices.positions]
        ordered[:, :, step] = by_kind(choices, year, done, len(accounts.payments))
        chance[step] = done.sum(axis=0)
    ledger[1 : 1 + rows] = np.tensordot(accounts.job_uses, ordered, ([0, 1, 2], [0, 1, 2]))
    if setting.cost_weight:
        worth = accounts.payments @ accounts.present_worth
        ledger[0] += setting.cost_weight * np.tensordot(worth, ordered.sum(axis=0))
    return ledger, chance


def chance_of_any(chance: FloatArray, members: sparse.csr_array) -> FloatArray:
    """That a structure has works, its components being independent; by (year, structure)."""
    return np.asarray(-np.expm1(np.log1p(-np.minimum(chance, NEARLY_SURE)) @ members))


def site_ledger(
    problem: Problem, own: FloatArray, chance: FloatArray, members: sparse.csr_array
) -> FloatArray:
    """Components' own ledgers added up by structure, with the set-ups and the sites opened."""
    setting, accounts = problem.setting, problem.setting.accounts
    ledger, opened = np.asarray(own @ members), chance_of_any(chance, members)
    ledger[1 : 1 + len(accounts.envelope)] += accounts.site_uses.T @ opened
    ledger[0] += setting.cost_weight * (accounts.setup_costs * accounts.present_worth) @ opened
    return ledger


def over_centres(problem: Problem, ledger: FloatArray, centre: IntArray) -> FloatArray:
    """With every centre's rows, each column using its own centre's."""
    centres, rows = problem.setting.accounts.limits.shape
    if centres == 1:
        return ledger
    accounts = np.zeros((centres, rows, len(centre)))
    accounts[centre, :, np.arange(len(centre))] = ledger[1 : 1 + rows].T
    return np.vstack([ledger[:1], accounts.reshape(centres * rows, -1), ledger[1 + rows :]])


def ledger_of(problem: Problem, rules: Sequence[Rule]) -> FloatArray:
    parts = [own_ledger(problem, *each) for each in zip(problem.stock, rules, strict=True)]
    ledger = np.hstack([own for own, _ in parts])
    if problem.setting.accounts.couples_components:
        chance = np.hstack([chance for _, chance in parts])
        ledger = site_ledger(problem, ledger, chance, problem.members)
    return over_centres(problem, ledger, problem.unit_centre)
