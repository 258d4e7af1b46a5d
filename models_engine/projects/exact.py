"""The exact optimum of a small portfolio, where whole prices are lumpy and rounding loses most.

A plan's regret is what it loses against its unit's best at the duals. Any programme is at least
the bound plus its plans' regrets, so only those within the gap can improve on a known one.
"""

from dataclasses import replace

import numpy as np

from models_engine.arrays import IntArray
from models_engine.optimisation.columns import Columns
from models_engine.optimisation.master import RestrictedMaster
from models_engine.optimisation.solving import Solution
from models_engine.progress import Progress
from models_engine.projects.oracle import ProjectOracle
from models_engine.projects.table import NO_PLAN

MOST_UNITS = 200
MOST_PLANS = 1_000
MOST_NODES = 200
SECONDS = 10


def close_gap(
    oracle: ProjectOracle, solution: Solution[IntArray], progress: Progress
) -> Solution[IntArray]:
    """Search the plans of least regret. If none is left out, the result is proven."""
    table, units = oracle.costing.table, len(oracle.costing.units)
    if units > MOST_UNITS or solution.relaxation.misses_targets or solution.gap < 1e-9:
        return solution
    values = oracle.values(solution.relaxation.duals).T.ravel()
    allowed = np.flatnonzero(np.isfinite(values))
    idle = np.flatnonzero(oracle.choices.start == NO_PLAN)
    plans = np.append(allowed, np.full(len(idle), NO_PLAN))
    unit = np.append(table.unit[allowed // table.steps], idle)
    values = np.append(values[allowed], np.zeros(len(idle)))
    least = np.full(units, np.inf)
    np.minimum.at(least, unit, values)
    regret = values - least[unit]
    promising = np.flatnonzero(regret <= solution.objective - solution.bound + 1e-6)
    kept = promising[np.argsort(regret[promising], kind="stable")[:MOST_PLANS]]
    known = oracle.choices.start if solution.plans is None else solution.plans
    kept = np.union1d(kept, np.flatnonzero(plans == known[unit]))
    plans, unit = plans[kept], unit[kept]

    columns, is_plan = Columns.zeros(len(oracle.rows), len(plans)), plans != NO_PLAN
    columns.matrix[:, is_plan] = oracle.columns_of(plans[is_plan], oracle.choices.savings).matrix
    master = RestrictedMaster(oracle.rows, oracle.rows.limits, units)
    master.add_columns(columns, unit)
    start = None if solution.plans is None else plans == known[unit]
    weights = master.solve_whole(start, 0, MOST_NODES, SECONDS, progress)
    is_proven = master.is_finished and len(promising) <= MOST_PLANS
    if weights is None:
        return replace(solution, is_proven_infeasible=is_proven and solution.plans is None)
    chosen = np.flatnonzero(weights > 0.5)
    found = columns.take(chosen)
    if oracle.rows.broken(found.total_uses) or found.total_objective > solution.objective + 1e-6:
        return solution
    return replace(
        solution,
        plans=plans[chosen[np.argsort(unit[chosen])]],
        objective=found.total_objective,
        bound=found.total_objective if is_proven else solution.bound,
    )
