"""The programme that both stages give to HiGHS: one option from each group, within the limits."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.progress import Progress

LARGE = 60_000
"""Options, beyond which the interior point method finds the first basis sooner."""


class Selection:
    """The least objective, mixing options whose weights sum to 1 in each group.

    An option is a ledger column: its objective, then its use of each limited row.
    """

    def __init__(self, limits: FloatArray, groups: int, scale: FloatArray) -> None:
        self._scale = scale
        self._groups = groups
        self._is_whole = False
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        # A nearly infeasible programme can keep the simplex going for minutes.
        self.highs.setOptionValue("simplex_iteration_limit", 2_000 + 5 * groups)
        lower = np.concatenate([np.full(len(limits), -np.inf), np.ones(groups)])
        upper = np.concatenate([limits / scale, np.ones(groups)])
        nothing = np.empty(0, dtype=np.int32)
        self.highs.addRows(len(lower), lower, upper, 0, nothing, nothing, np.empty(0))

    def add_stretches(self, loosens: FloatArray, penalties: FloatArray) -> None:
        """Columns that belong to no group, and loosen the limits at a penalty."""
        membership = sparse.csc_array((self._groups, len(penalties)))
        self._add_columns(np.vstack([penalties, -loosens]), membership)

    def add_options(self, ledger: FloatArray, group: IntArray) -> None:
        count = len(group)
        entries = np.ones(count), (group, np.arange(count))
        self._add_columns(ledger, sparse.csc_array(entries, shape=(self._groups, count)))

    def _add_columns(self, ledger: FloatArray, membership: sparse.csc_array) -> None:
        count = ledger.shape[1]
        uses = sparse.csc_array(ledger[1:] / self._scale[:, None])
        matrix = sparse.csc_array(sparse.vstack([uses, membership], format="csc"))
        self.highs.addCols(
            count,
            ledger[0],
            np.zeros(count),
            np.full(count, np.inf),
            matrix.nnz,
            matrix.indptr[:-1].astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
        )

    def bound(self, options: IntArray, least: float, most: float) -> None:
        ones = np.ones(len(options))
        self.highs.changeColsBounds(
            len(options), options.astype(np.int32), least * ones, most * ones
        )

    def set_limits(self, limits: FloatArray) -> None:
        for row, limit in enumerate(limits / self._scale):
            self.highs.changeRowBounds(row, -np.inf, limit)

    def solve_whole(
        self, start: BoolArray | None, gap: float, nodes: int, seconds: float, progress: Progress
    ) -> FloatArray | None:
        """As `solve`, with one whole option a group, from the choice `start` if there is one."""
        count, self._is_whole = self.highs.getNumCol(), True
        options = np.arange(count, dtype=np.int32)
        whole = np.full(count, highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self.highs.changeColsIntegrality(count, options, whole)
        self.highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        self.highs.setOptionValue("mip_rel_gap", float(gap))
        self.highs.setOptionValue("mip_max_nodes", nodes)
        self.highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
        self.highs.setOptionValue("mip_abs_gap", 1e-9)
        if start is not None:
            self.highs.setSolution(count, options, start.astype(float))
        stops: list[Exception] = []

        def listen(event: Any) -> None:
            # An exception must not unwind through the solver's own code.
            try:
                progress(event.data_out.mip_node_count / nodes)
            except Exception as stop:
                stops.append(stop)
                event.interrupt()

        self.highs.cbMipInterrupt.subscribe(listen)
        weights = self.solve(seconds)
        if stops:
            raise stops[0]
        return weights

    def solve(self, seconds: float) -> FloatArray | None:
        """The weight of each option, or None if nothing within the limits was found."""
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        is_cold_and_large = self.highs.getNumCol() > LARGE and not self.highs.getBasis().valid
        self.highs.setOptionValue(
            "solver", "ipm" if is_cold_and_large and not self._is_whole else "choose"
        )
        if self.highs.run() == highspy.HighsStatus.kError:
            # The last basis can be too ill-conditioned to start from.
            self.highs.clearSolver()
            self.highs.run()
        if self.highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return np.array(self.highs.getSolution().col_value)

    @property
    def is_finished(self) -> bool:
        """Whether the last solve ended on a proof, of the optimum or that there is none."""
        proofs = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible
        return self.highs.getModelStatus() in proofs

    @property
    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    @property
    def prices(self) -> FloatArray:
        """What one more unit of each limit would take off the objective."""
        duals = np.array(self.highs.getSolution().row_dual[: len(self._scale)])
        return np.asarray(np.maximum(-duals, 0) / self._scale)


def row_scale(limits: FloatArray) -> FloatArray:
    """Units that bring budgets of millions and counts of risks to comparable sizes."""
    return np.maximum(limits / 1000, 1)
