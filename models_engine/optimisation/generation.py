"""Column generation (Dantzig and Wolfe 1960): duals that balance the rows, and their bound."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.columns import Columns, Plans, PricingOracle
from models_engine.optimisation.master import RestrictedMaster, SlackVariables
from models_engine.optimisation.rows import Rows
from models_engine.progress import Progress

GROUPS = 64
"""The master mixes plans group by group: more groups take fewer rounds, each of them slower."""
SMOOTHING = 0.5
"""Each trial keeps this share of the best duals, which damps their swings (Wentges 1997)."""
FINE, COARSE = 1e-6, 3e-5
FINE_UP_TO = 2_000
"""The tolerance is FINE up to this many units; beyond, whole plans lose more than COARSE anyway."""
MOST_ROUNDS = 400
MASTER_SECONDS = 30
SLACK_TOLERANCE = 1e-7
PROOF_FACTOR = 1e5
"""Duals are multiplied by this to prove infeasibility, so that the objective hardly counts."""


class Stop(Enum):
    """Why column generation ended."""

    CONVERGED = auto()
    CUT_OFF = auto()
    """The bound passed the value above which the caller gives up."""
    MASTER_FAILED = auto()
    OUT_OF_ROUNDS = auto()


@dataclass(frozen=True)
class Relaxation:
    """The best mixture of plans that was found, in which a unit may take fractions of several."""

    duals: FloatArray
    bound: float
    """With an exact oracle, no plans within the limits have a lower objective, whatever `stop`."""
    mixture: Sequence[tuple[FloatArray | None, BoolArray]]
    """Each trial's duals (None for the starting plans) come with the units that draw on it."""
    slack: FloatArray
    """The mixture takes this much of each slack variable: the least only if it converged."""
    stop: Stop

    @property
    def is_conclusive(self) -> bool:
        """Whether pricing ran to its end, and was not cut short by the solver or the rounds."""
        return self.stop in (Stop.CONVERGED, Stop.CUT_OFF)

    @property
    def has_slack(self) -> BoolArray:
        return self.slack > SLACK_TOLERANCE

    @property
    def misses_targets(self) -> bool:
        """Whether pricing ran to its end with slack still in use, so that rounding is hopeless."""
        return self.is_conclusive and bool(self.has_slack.any())


class _Groups:
    """Neighbouring units, which the master problem gives the same mixture of trials."""

    def __init__(self, units: int, blocks: IntArray | None) -> None:
        self._order = np.argsort(blocks, kind="stable") if blocks is not None else None
        in_order = np.arange(units) * min(GROUPS, units) // units
        self.numbers, self._firsts = np.unique(in_order, return_index=True)
        self.of_unit = in_order if self._order is None else in_order[np.argsort(self._order)]

    def sums(self, columns: Columns) -> Columns:
        in_order = columns if self._order is None else columns.take(self._order)
        return Columns(np.add.reduceat(in_order.matrix, self._firsts, axis=1))


def generate_columns(
    oracle: PricingOracle[Plans],
    rows: Rows,
    start: Columns,
    slacks: SlackVariables,
    progress: Progress,
    *,
    limits: FloatArray | None = None,
    give_up_above: float = np.inf,
    tolerance: float | None = None,
) -> Relaxation:
    """Price the rows until the master problem is within `tolerance` of the Lagrangian bound.

    `start` has one column for each unit, and keeps every limit that `slacks` cannot loosen.
    `limits` replace those of `rows`, which then only give each row's order of size.
    """
    limits = rows.limits if limits is None else limits
    tolerance = tolerance or (FINE if len(start) <= FINE_UP_TO else COARSE)
    groups = _Groups(len(start), oracle.blocks)
    start = groups.sums(start)
    room = limits - start.total_uses
    room = np.where(slacks.loosens.any(axis=1), room, np.maximum(room, 0))
    master = RestrictedMaster(rows, room, len(start))
    slack_variables = master.add_slacks(slacks)
    variables = [master.add_columns(Columns.zeros(len(rows), len(start)), groups.numbers)]
    trials: list[FloatArray | None] = [None]
    is_used, slack = np.ones((1, len(start)), dtype=bool), np.zeros(len(slack_variables))
    best = trial = np.zeros(len(rows))
    bound, stop = -np.inf, Stop.OUT_OF_ROUNDS
    for _ in range(MOST_ROUNDS):
        columns = groups.sums(oracle.columns(oracle.best_plans(trial)))
        if (proven := lagrangian_bound(columns, trial, limits)) > bound:
            best, bound = trial, proven
        trials.append(trial)
        variables.append(master.add_columns(columns - start, groups.numbers))
        if (weights := master.solve(MASTER_SECONDS)) is None:
            stop = Stop.MASTER_FAILED
            break
        slack, is_used = weights[slack_variables], weights[np.array(variables)] > 1e-9
        value = start.total_objective + master.objective
        gap = (value - bound) / max(abs(value), 1)
        if gap <= tolerance or bound > give_up_above:
            stop = Stop.CONVERGED if gap <= tolerance else Stop.CUT_OFF
            break
        progress(max(0, float(np.log(gap) / np.log(tolerance))))
        trial = SMOOTHING * best + (1 - SMOOTHING) * master.duals
    mixture = [
        (duals, by_group[groups.of_unit])
        for duals, by_group in zip(trials, is_used, strict=False)
        if by_group.any()
    ]
    return Relaxation(best, bound, mixture, slack, stop)


def lagrangian_bound(best_columns: Columns, duals: FloatArray, limits: FloatArray) -> float:
    """Return the bound that any duals prove, given every unit's best column at those duals."""
    return best_columns.total_objective + float(duals @ (best_columns.total_uses - limits))


def proves_infeasibility(oracle: PricingOracle[Plans], rows: Rows, relaxation: Relaxation) -> bool:
    """Return whether a valid bound lies above the objective of any plans within the limits.

    Slack in the master problem is no proof: its penalty may be too low, or columns be missing.
    """
    if not (oracle.is_exact and relaxation.misses_targets):
        return False
    worst = oracle.worst_objective()
    if relaxation.bound > worst:
        return True
    duals = PROOF_FACTOR * relaxation.duals
    return lagrangian_bound(oracle.columns(oracle.best_plans(duals)), duals, rows.limits) > worst
