"""The steps from a problem to its best whole programme, and the bound beside it."""

from functools import partial

import numpy as np

from models_engine.optimisation.generation import generate_columns, proves_infeasibility
from models_engine.optimisation.master import target_slacks
from models_engine.optimisation.rows import RowKind
from models_engine.optimisation.solving import Incumbent, Solution, round_relaxation
from models_engine.programme.choices import Rule
from models_engine.programme.enumeration import solve_exactly
from models_engine.programme.oracle import RuleOracle
from models_engine.programme.problem import Problem
from models_engine.programme.rollout import roll_out
from models_engine.programme.sites import prove_bound
from models_engine.progress import Progress, part_of


def optimise(
    problem: Problem,
    start: list[Rule],
    progress: Progress,
    measures_excess: bool = True,
    persists: bool = True,
) -> Solution[list[Rule]]:
    """Return the best programme found from `start`, which keeps every limit but the targets.

    The result is no worse than `start`, if that meets them too. Unless it `measures_excess`,
    pricing stops as soon as the targets are known to be out of reach. Unless it `persists`, it
    leaves out the integer searches for a first programme within the limits: close to the least
    budget they take most of the time, and mostly fail.
    """
    oracle, rows = RuleOracle(problem), problem.rows
    columns = oracle.columns(start)
    scale = max(columns.total_objective, len(problem.unit), oracle.worst_cost())
    relaxation = generate_columns(
        oracle,
        rows,
        columns,
        target_slacks(rows, scale),
        part_of(progress, 0, 0.45),
        give_up_above=np.inf if measures_excess else oracle.worst_objective(),
    )
    best = Incumbent(oracle, rows)
    if not any(family.kind == RowKind.TARGET for family in rows.broken(columns.total_uses)):
        best.plans, best.objective = start, columns.total_objective
    elif proves_infeasibility(oracle, rows, relaxation):
        return Solution(None, np.inf, np.inf, relaxation, is_proven_infeasible=True)

    duals, bound, allocated_setup = relaxation.duals, relaxation.bound, None
    if not oracle.is_exact:
        bound, allocated_setup = prove_bound(problem, duals, part_of(progress, 0.45, 0.5))
    if not relaxation.misses_targets:
        round_relaxation(
            best,
            relaxation,
            start,
            part_of(progress, 0.5, 0.95),
            heuristic=partial(roll_out, problem, duals),
            size=len(problem.unit),
            persists=persists,
        )
    rounding, is_infeasible = 1e-9 * max(abs(bound), 1), False
    if best.objective > bound + rounding:
        most_regret, stage = best.objective - bound + rounding, part_of(progress, 0.95, 1)
        exact = solve_exactly(problem, duals, allocated_setup, most_regret, stage)
        best.consider(exact.rules)
        if exact.is_proven:
            bound, is_infeasible = best.objective, best.plans is None
    return Solution(best.plans, best.objective, max(bound, 0), relaxation, is_infeasible)
