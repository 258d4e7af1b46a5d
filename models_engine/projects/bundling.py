"""Moves a structure's firm works that are close in time into one year, where the limits allow."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.optimisation.rows import RowKind, Rows, over_limits
from models_engine.progress import Progress, part_of
from models_engine.projects.oracle import Choices, ProjectOracle
from models_engine.projects.solving import Optimum, attempt
from models_engine.projects.table import NO_PLAN

ROUNDS = 3


def bundle(optimum: Optimum, progress: Progress) -> Optimum:
    """Settle each bundle's year and choose the other plans again; then move what still fits.

    The bound stays that of the free choice, so the gap shows what bundling costs.
    """
    oracle, plans = optimum.oracle, optimum.plans
    costing = oracle.costing
    # The rest is chosen again from a start that may miss any target, soft or not.
    rows = Rows(
        [
            replace(family, kind=RowKind.TARGET) if family.kind == RowKind.CEILING else family
            for family in oracle.rows
        ]
    )
    for number in range(ROUNDS):
        if (choices := _settled(oracle, rows, plans, optimum.duals)) is None:
            break
        narrower = ProjectOracle(costing, rows, choices)
        stage = part_of(progress, number / ROUNDS, (number + 1) / ROUNDS)
        if (found := attempt(narrower, choices.start, stage).plans) is None:
            break
        oracle, plans = narrower, found
    return replace(optimum, plans=_moved_where_they_fit(optimum, plans))


def _bundles(oracle: ProjectOracle, plans: IntArray) -> Iterator[IntArray]:
    """Yield the units of one structure whose firm works lie within the bundling years."""
    costing, steps = oracle.costing, oracle.costing.table.steps
    firm = np.flatnonzero((plans != NO_PLAN) & ~costing.units.is_alone)
    firm = firm[costing.table.is_firm[plans[firm] // steps]]
    firm = firm[np.lexsort((plans[firm] % steps, costing.units.structure[firm]))]
    for own in np.split(firm, np.flatnonzero(np.diff(costing.units.structure[firm])) + 1):
        while len(own) > 1:
            years = plans[own] % steps
            near, own = np.split(own, [(years <= years[0] + costing.terms.bundling_years).sum()])
            if len(near) > 1:
                yield near


def _in_one_year(
    oracle: ProjectOracle, plans: IntArray, members: IntArray, duals: FloatArray
) -> Iterator[tuple[IntArray, FloatArray, FloatArray]]:
    """Yield the members' plans in each possible year, best first, with their savings and uses."""
    steps = oracle.costing.table.steps
    option, years = np.divmod(plans[members], steps)
    sums = oracle.costing.fixed_sums(plans[members])
    sums[sums.argmax()] = 0
    savings = np.zeros(len(plans))
    savings[members] = sums
    candidates = [
        option * steps + step
        for step in range(years.min(), years.max() + 1)
        if oracle.choices.is_allowed[step, option].all()
    ]
    columns = [oracle.columns_of(together, savings) for together in candidates]
    for place in np.argsort([block.priced(duals).sum() for block in columns], kind="stable"):
        yield candidates[place], sums, columns[place].total_uses


def _settled(
    oracle: ProjectOracle, rows: Rows, plans: IntArray, duals: FloatArray
) -> Choices | None:
    """Return the choices with every bundle fixed in one year, or None if there is no new one."""
    table, choices = oracle.costing.table, oracle.choices
    start = choices.start.copy()
    savings = np.zeros(len(start)) if choices.savings is None else choices.savings.copy()
    used, is_target = oracle.columns(start).total_uses, rows.of_kind(RowKind.TARGET)
    is_fixed = np.zeros(len(start), dtype=bool)
    for members in _bundles(oracle, plans):
        committed = start[members][start[members] != NO_PLAN]
        released = oracle.columns_of(committed, savings).total_uses
        for together, saved, uses in _in_one_year(oracle, plans, members, duals):
            if not (over_limits(used - released + uses, rows.limits) & ~is_target).any():
                used += uses - released
                start[members], savings[members], is_fixed[members] = together, saved, True
                break
    if np.array_equal(start, choices.start) and np.array_equal(
        savings, oracle.costing.savings(start)
    ):
        return None
    is_allowed = choices.is_allowed & ~is_fixed[table.unit]
    option, step = np.divmod(start[is_fixed], table.steps)
    is_allowed[step, option] = True
    return Choices(is_allowed, start, savings)


def _moved_where_they_fit(optimum: Optimum, plans: IntArray) -> IntArray:
    oracle, plans = optimum.oracle, plans.copy()
    savings = oracle.costing.savings(plans)
    used = oracle.columns_of(plans[plans != NO_PLAN], savings).total_uses
    for members in _bundles(oracle, plans):
        released = oracle.columns_of(plans[members], savings).total_uses
        for together, _, uses in _in_one_year(oracle, plans, members, optimum.duals):
            if not over_limits(used - released + uses, oracle.rows.limits).any():
                used += uses - released
                plans[members] = together
                break
    return plans
