"""What follows from a rule, in expectation: its objective, and its use of every limit."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from models_engine.arrays import ByteArray, FloatArray, IntArray
from models_engine.optimisation.columns import Columns
from models_engine.programme.choices import Choices, Rule, Year
from models_engine.programme.problem import Problem

NEARLY_SURE = 1 - 1e-15


def carry_out(year: Year, actions: ByteArray, before: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the shares after one year's works, and the chance of each (action, component)."""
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
    """Yield, for each year, the shares before works, those after, and each action's chance."""
    before = choices.initial_shares
    for year, actions in zip(choices.years, rule, strict=True):
        after, done = carry_out(year, actions, before)
        yield before, after, done
        before = choices.cohort.law.age(after)


def by_kind(choices: Choices, year: Year, done: FloatArray, sizes: int) -> FloatArray:
    """Return the expected price of a year's jobs, shaped (preventive, large, component)."""
    ordered = np.zeros((2, sizes, done.shape[1]))
    for preventive, spent, large in zip(
        choices.preventive, done * year.price, year.large, strict=True
    ):
        if sizes > 1:
            ordered[preventive, 1] += spent * large
            spent *= 1 - large
        ordered[preventive, 0] += spent
    return ordered


def component_columns(problem: Problem, choices: Choices, rule: Rule) -> tuple[Columns, FloatArray]:
    """Return each component's column and its chance of works, shaped (year, component).

    The columns leave out the set-up, and are laid out on one centre's rows.
    """
    setting, accounts, rows = problem.setting, problem.setting.accounts, problem.one_centre_rows
    count = len(choices.positions)
    columns = Columns.zeros(len(rows), count)
    ordered = np.empty((*accounts.job_uses.shape[:3], count))
    chance = np.empty((setting.steps, count))
    counted = np.zeros((len(problem.side_constraints), setting.steps, count))
    for step, (_, after, done) in enumerate(follow(choices, rule)):
        year = choices.years[step]
        if problem.values_risk:
            columns.objective[:] += np.einsum("sn,sn->n", after, year.loss)
        for constraint, by_year in zip(problem.side_constraints, counted, strict=True):
            if step >= constraint.first_step:
                by_year[step] = np.einsum("sn,sn->n", after, constraint.counted(year))
        ordered[:, :, step] = by_kind(choices, year, done, len(accounts.payments))
        chance[step] = done.sum(axis=0)
    columns.uses[rows.is_resource] = np.tensordot(
        accounts.job_uses, ordered, ([0, 1, 2], [0, 1, 2])
    )
    for constraint, by_year in zip(problem.side_constraints, counted, strict=True):
        name, weight = constraint.family.name, constraint.weight[choices.positions]
        columns.uses[rows[name]] = rows.coefficients(name, by_year * weight)
    if setting.cost_weight:
        worth = accounts.payments @ accounts.present_worth
        columns.objective[:] += setting.cost_weight * np.tensordot(worth, ordered.sum(axis=0))
    return columns, chance


def chance_of_any(chance: FloatArray, members: sparse.csr_array) -> FloatArray:
    """Return the chance of works by (year, structure), the components being independent."""
    return np.asarray(-np.expm1(np.log1p(-np.minimum(chance, NEARLY_SURE)) @ members))


def structure_columns(
    problem: Problem, own: Columns, chance: FloatArray, members: sparse.csr_array
) -> Columns:
    """Add up components' columns by structure, with the set-ups and the sites opened."""
    setting, accounts = problem.setting, problem.setting.accounts
    columns, opened = Columns(np.asarray(own.matrix @ members)), chance_of_any(chance, members)
    columns.uses[problem.one_centre_rows.is_resource] += accounts.site_uses.T @ opened
    setup_worth = accounts.setup_costs * accounts.present_worth
    columns.objective[:] += setting.cost_weight * setup_worth @ opened
    return columns


def over_centres(problem: Problem, own: Columns, centre: IntArray) -> Columns:
    """Lay columns out on all the rows, each using the accounts of its own `centre`."""
    rows, own_rows = problem.rows, problem.one_centre_rows
    if len(rows) == len(own_rows):
        return own
    columns = Columns.zeros(len(rows), len(own))
    columns.objective[:] = own.objective
    columns.uses[~rows.is_resource] = own.uses[~own_rows.is_resource]
    account_rows = np.flatnonzero(rows.is_resource).reshape(problem.setting.accounts.limits.shape)
    columns.uses[account_rows[centre].T, np.arange(len(own))] = own.uses[own_rows.is_resource]
    return columns


def columns_of(problem: Problem, rules: Sequence[Rule]) -> Columns:
    """Return each unit's expected objective and use of the rows, under one rule a cohort."""
    parts = [
        component_columns(problem, choices, rule)
        for choices, rule in zip(problem.stock, rules, strict=True)
    ]
    columns = Columns.side_by_side([own for own, _ in parts])
    if problem.setting.accounts.couples_components:
        chance = np.hstack([chance for _, chance in parts])
        columns = structure_columns(problem, columns, chance, problem.members)
    return over_centres(problem, columns, problem.unit_centre)
