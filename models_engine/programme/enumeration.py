"""The exact optimum of a small stock, among all the plans that could improve on a known one.

A plan's regret is what it loses against the best one at the duals. Any programme within the
limits is at least the bound plus its plans' regrets, so only small regrets need be listed.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from models_engine.arrays import FloatArray, IntArray
from models_engine.optimisation.columns import Columns
from models_engine.optimisation.master import RestrictedMaster
from models_engine.programme.choices import WAIT, Choices, Rule, unroll
from models_engine.programme.induction import Response, induce
from models_engine.programme.outcomes import component_columns, over_centres, structure_columns
from models_engine.programme.problem import Problem
from models_engine.progress import Progress

MOST_COMPONENTS = 200
MOST_PLANS = 3_000
MOST_NODES = 2_000
SECONDS = 3


class _TooManyError(Exception):
    pass


@dataclass(frozen=True)
class _ListedPlans:
    """The plans listed for one cohort, several for each component."""

    column: IntArray
    rule: Rule
    regret: FloatArray


@dataclass(frozen=True)
class ExactOptimum:
    rules: list[Rule] | None
    """It is None if no listed programme keeps the limits."""
    is_proven: bool


def solve_exactly(
    problem: Problem,
    duals: FloatArray,
    allocated_setup: FloatArray | None,
    most_regret: float,
    progress: Progress,
) -> ExactOptimum:
    """Find the best programme whose objective is within `most_regret` of the duals' bound."""
    if len(problem.unit) > MOST_COMPONENTS:
        return ExactOptimum(None, is_proven=False)
    try:
        plans = [
            _plans(choices, induce(problem, choices, duals, allocated_setup), most_regret)
            for choices in problem.stock
        ]
        owners = list(zip(problem.stock, plans, strict=True))
        position = np.concatenate([choices.positions[listed.column] for choices, listed in owners])
        regret = np.concatenate([listed.regret for listed in plans])
        unit, members = _combine(problem, position, regret, most_regret)
    except _TooManyError:
        return ExactOptimum(None, is_proven=False)

    columns = _columns(problem, plans, unit, members)
    model = RestrictedMaster(problem.rows, problem.rows.limits, int(unit.max()) + 1)
    model.add_columns(columns, unit)
    weights = model.solve_whole(None, 0, MOST_NODES, SECONDS, progress)
    if weights is None:
        return ExactOptimum(None, model.is_finished)
    if problem.rows.broken(columns.uses @ weights.round()):
        return ExactOptimum(None, is_proven=False)
    ends = np.cumsum([len(listed.column) for listed in plans])
    chosen = np.split(members @ weights.round() > 0, ends[:-1])
    rules = [
        listed.rule[..., taken][..., np.argsort(listed.column[taken])]
        for listed, taken in zip(plans, chosen, strict=True)
    ]
    return ExactOptimum(rules, model.is_finished)


def _plans(choices: Choices, response: Response, most_regret: float) -> _ListedPlans:
    """Branch on each year and state that a plan can reach; regrets add up with the shares."""
    column = np.arange(len(choices.positions))
    rule, regret, before = choices.no_works(), np.zeros(len(column)), choices.initial_shares
    for step, year in enumerate(choices.years):
        cost_to_go, after = response.costs_to_go[step], before.copy()
        for source in sorted({move.source for move in year.moves}):
            moves = [move for move in year.moves if move.source == source]
            values = np.array([cost_to_go[source], *(cost_to_go[move.target] for move in moves)])
            for value, move in zip(values[1:], moves, strict=True):
                value += np.where(move.allowed, response.charges[step][move.action], np.inf)
                if move.imposed is not None:
                    values[0, move.imposed] = np.inf
            losses, share = (values - values.min(axis=0))[:, column], before[source]
            is_open = np.isfinite(losses) & (share > 0)
            is_open[0] |= share == 0
            regrets = regret + share * np.where(np.isfinite(losses), losses, 0)
            option, parent = np.nonzero(is_open & (regrets <= most_regret))
            if len(parent) > MOST_PLANS:
                raise _TooManyError
            column, regret = column[parent], regrets[option, parent]
            rule, before, after = rule[..., parent], before[:, parent], after[:, parent]
            rule[step, source] = np.array([WAIT, *(move.action for move in moves)])[option]
            target = np.array([source, *(move.target for move in moves)])[option]
            after[source] -= before[source]
            after[target, np.arange(len(parent))] += before[source]
        before = choices.cohort.law.take(column).age(after)
    return _ListedPlans(column, rule, regret)


def _combine(
    problem: Problem, position: IntArray, regret: FloatArray, most_regret: float
) -> tuple[IntArray, sparse.csr_array]:
    """List each unit's ways to give its components a plan: the way's unit, and 1 by (plan, way)."""
    units: list[int] = []
    ways: list[list[int]] = []
    for unit in range(problem.unit.max() + 1):
        picks = np.empty((1, 0), dtype=np.int64)
        for member in np.flatnonzero(problem.unit == unit):
            own = np.flatnonzero(position == member)
            earlier, new = np.nonzero(
                regret[picks].sum(axis=1)[:, None] + regret[own] <= most_regret
            )
            picks = np.column_stack([picks[earlier], own[new]])
            if len(ways) + len(picks) > MOST_PLANS:
                raise _TooManyError
        units += [unit] * len(picks)
        ways += picks.tolist()
    way = np.repeat(np.arange(len(ways)), [len(picked) for picked in ways])
    members = (np.ones(len(way)), (np.concatenate(ways), way))
    return np.array(units), sparse.csr_array(members, shape=(len(position), len(ways)))


def _columns(
    problem: Problem, plans: list[_ListedPlans], unit: IntArray, members: sparse.csr_array
) -> Columns:
    parts = []
    for cohort, choices, listed in zip(problem.cohorts, problem.stock, plans, strict=True):
        repeated = unroll(
            cohort.take(listed.column), choices.positions[listed.column], problem.setting
        )
        parts.append(component_columns(problem, repeated, listed.rule))
    own = Columns.side_by_side([columns for columns, _ in parts])
    chance = np.hstack([chance for _, chance in parts])
    return over_centres(
        problem, structure_columns(problem, own, chance, members), problem.unit_centre[unit]
    )
