"""The restricted master problem: mix or choose one column in each group, within the limits."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.columns import Columns
from models_engine.optimisation.highs import NO_ITERATION_LIMIT, HighsModel
from models_engine.optimisation.rows import Rows
from models_engine.progress import Progress

LARGE = 60_000
"""Beyond this many columns, the interior point method finds the first basis sooner."""
PENALTY = 1e4
"""Missing a target by all that it weighs costs this many times the objective's scale."""


@dataclass(frozen=True)
class SlackVariables:
    """Variables that loosen the limits, each at a penalty for one unit of it."""

    loosens: FloatArray
    """What one unit of a variable adds to each limit is shaped (row, variable)."""
    penalties: FloatArray


def target_slacks(rows: Rows, objective_scale: float) -> SlackVariables:
    """Return one slack variable for each target, which loosens all its years alike."""
    loosens = np.zeros((len(rows), len(rows.targets)))
    for number, target in enumerate(rows.targets):
        loosens[rows[target.name], number] = 1
    weights = np.array([max(target.total_weight, 1e-9) for target in rows.targets])
    return SlackVariables(loosens, PENALTY * objective_scale / weights)


class RestrictedMaster:
    """The least objective over the columns added so far, whose weights sum to 1 in each group.

    `room` is what the columns may use of each of `rows`: its limit, less what is used elsewhere.
    """

    def __init__(self, rows: Rows, room: FloatArray, groups: int, constant: float = 0) -> None:
        # These units bring budgets of millions and counts of risks to comparable sizes.
        self._scale = np.maximum(np.abs(rows.limits) / 1000, 1)
        self._groups = groups
        # A nearly infeasible programme can keep the simplex going for minutes.
        self._model = HighsModel(simplex_iteration_limit=2_000 + 5 * groups)
        self._model.set_constant_cost(constant)
        no_entries = sparse.csr_array((len(room), 0))
        self._limited = self._model.add_rows(no_entries, -np.inf, room / self._scale)
        self._model.add_rows(sparse.csr_array((groups, 0)), 1, 1)

    def add_slacks(self, slacks: SlackVariables) -> IntArray:
        """Add the slack variables, which belong to no group, and return their numbers."""
        membership = sparse.csc_array((self._groups, len(slacks.penalties)))
        return self._add(slacks.penalties, -slacks.loosens, membership)

    def add_columns(self, columns: Columns, group: IntArray) -> IntArray:
        """Add each column to its group, and return their numbers."""
        entries = np.ones(len(group)), (group, np.arange(len(group)))
        membership = sparse.csc_array(entries, shape=(self._groups, len(group)))
        return self._add(columns.objective, columns.uses, membership)

    def _add(self, costs: FloatArray, uses: FloatArray, membership: sparse.csc_array) -> IntArray:
        scaled = sparse.csc_array(uses / self._scale[:, None])
        matrix = sparse.csc_array(sparse.vstack([scaled, membership], format="csc"))
        return self._model.add_variables(costs, matrix)

    def fix(self, columns: IntArray, weight: float) -> None:
        self._model.bound_variables(columns, weight, weight)

    def set_room(self, room: FloatArray) -> None:
        self._model.limit_rows(self._limited, room / self._scale)

    def solve(self, seconds: float) -> FloatArray | None:
        """Return the value of each variable, or None if nothing within the limits was found."""
        is_cold_and_large = self._model.variable_count > LARGE and not self._model.has_basis
        self._model.set_options(solver="ipm" if is_cold_and_large else "choose")
        self._model.solve(seconds)
        return self._model.values if self._model.has_solution else None

    def solve_whole(
        self, start: BoolArray | None, gap: float, nodes: int, seconds: float, progress: Progress
    ) -> FloatArray | None:
        """Return weights of 0 or 1, searching from the choice `start` if there is one, or None."""
        self._model.set_options(
            simplex_iteration_limit=NO_ITERATION_LIMIT,
            mip_rel_gap=float(gap),
            mip_abs_gap=1e-9,
            mip_feasibility_tolerance=1e-8,
        )
        self._model.require_integers(None if start is None else start.astype(float))
        self._model.search(seconds, nodes, progress)
        return self._model.values if self._model.has_solution else None

    @property
    def is_finished(self) -> bool:
        """Whether the last solve ended on a proof, of the optimum or that there is none."""
        return self._model.is_optimal or self._model.is_infeasible

    @property
    def objective(self) -> float:
        return self._model.objective

    @property
    def duals(self) -> FloatArray:
        """What one more unit of each limit would take off the objective."""
        return self._model.duals[self._limited] / self._scale
