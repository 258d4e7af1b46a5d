"""The exact optimum of a small stock, among all the plans that could improve on a known one.

A plan's regret is what it loses against the best one at the prices. Any programme within the
limits is at least the bound plus its plans' regrets, so only small regrets need be listed.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from models_engine.arrays import FloatArray, IntArray
from models_engine.optimisation.rows import over_limits
from models_engine.programme.choices import WAIT, Choices, Rule, unroll
from models_engine.programme.induction import Response, induce
from models_engine.programme.outcomes import over_centres, own_ledger, site_ledger
from models_engine.programme.problem import Problem
from models_engine.programme.solver import Selection, row_scale
from models_engine.progress import Progress

MOST_COMPONENTS = 200
MOST_PLANS = 3_000
MOST_NODES = 2_000
SECONDS = 3


class _TooManyError(Exception):
    pass


@dataclass(frozen=True)
class Plans:
    """Of one cohort, several a component."""

    column: IntArray
    rule: Rule
    regret: FloatArray


@dataclass(frozen=True)
class Exact:
    rules: list[Rule] | None
    """None if no listed programme keeps the limits."""
    is_proven: bool


def solve_exactly(
    problem: Problem,
    prices: FloatArray,
    allocated_setup: FloatArray | None,
    slack: float,
    progress: Progress,
) -> Exact:
    """The best programme whose objective is within `slack` of the bound that the prices prove."""
    if len(problem.unit) > MOST_COMPONENTS:
        return Exact(None, is_proven=False)
    try:
        plans = [
            _plans(choices, induce(problem, choices, prices, allocated_setup), slack)
            for choices in problem.stock
        ]
        owners = list(zip(problem.stock, plans, strict=True))
        position = np.concatenate([choices.positions[each.column] for choices, each in owners])
        regret = np.concatenate([each.regret for each in plans])
        unit, members = _combine(problem, position, regret, slack)
    except _TooManyError:
        return Exact(None, is_proven=False)

    ledger = _ledger(problem, plans, unit, members)
    model = Selection(problem.limits, int(unit.max()) + 1, row_scale(problem.limits))
    model.add_options(ledger, unit)
    weights = model.solve_whole(None, 0, MOST_NODES, SECONDS, progress)
    if weights is None:
        return Exact(None, model.is_finished)
    if over_limits(ledger[1:] @ weights.round(), problem.limits).any():
        return Exact(None, is_proven=False)
    ends = np.cumsum([len(each.column) for each in plans])
    chosen = np.split(members @ weights.round() > 0, ends[:-1])
    rules = [
        each.rule[..., taken][..., np.argsort(each.column[taken])]
        for each, taken in zip(plans, chosen, strict=True)
    ]
    return Exact(rules, model.is_finished)


def _plans(choices: Choices, response: Response, slack: float) -> Plans:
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
            option, parent = np.nonzero(is_open & (regrets <= slack))
            if len(parent) > MOST_PLANS:
                raise _TooManyError
            column, regret = column[parent], regrets[option, parent]
            rule, before, after = rule[..., parent], before[:, parent], after[:, parent]
            rule[step, source] = np.array([WAIT, *(move.action for move in moves)])[option]
            target = np.array([source, *(move.target for move in moves)])[option]
            after[source] -= before[source]
            after[target, np.arange(len(parent))] += before[source]
        before = choices.cohort.law.take(column).age(after)
    return Plans(column, rule, regret)


def _combine(
    problem: Problem, position: IntArray, regret: FloatArray, slack: float
) -> tuple[IntArray, sparse.csr_array]:
    """Each unit's ways to give its components a plan: the way's unit, and 1 by (plan, way)."""
    units: list[int] = []
    ways: list[list[int]] = []
    for unit in range(problem.unit.max() + 1):
        picks = np.empty((1, 0), dtype=np.int64)
        for member in np.flatnonzero(problem.unit == unit):
            own = np.flatnonzero(position == member)
            earlier, new = np.nonzero(regret[picks].sum(axis=1)[:, None] + regret[own] <= slack)
            picks = np.column_stack([picks[earlier], own[new]])
            if len(ways) + len(picks) > MOST_PLANS:
                raise _TooManyError
        units += [unit] * len(picks)
        ways += picks.tolist()
    way = np.repeat(np.arange(len(ways)), [len(each) for each in ways])
    members = (np.ones(len(way)), (np.concatenate(ways), way))
    return np.array(units), sparse.csr_array(members, shape=(len(position), len(ways)))


def _ledger(
    problem: Problem, plans: list[Plans], unit: IntArray, members: sparse.csr_array
) -> FloatArray:
    parts = []
    for cohort, choices, each in zip(problem.cohorts, problem.stock, plans, strict=True):
        repeated = unroll(cohort.take(each.column), choices.positions[each.column], problem.setting)
        parts.append(own_ledger(problem, repeated, each.rule))
    own, chance = (np.hstack(each) for each in zip(*parts, strict=True))
    return over_centres(
        problem, site_ledger(problem, own, chance, members), problem.unit_centre[unit]
    )
