"""The engine's one way to HiGHS: a linear or integer minimisation, built from arrays."""

from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from models_engine.arrays import FloatArray, IntArray
from models_engine.progress import Progress

NO_ITERATION_LIMIT = highspy.kHighsIInf


@dataclass(frozen=True)
class MatrixForm:
    """A model as plain arrays, for another solver; `matrix` is shaped (row, variable)."""

    costs: FloatArray
    variable_upper: FloatArray
    matrix: sparse.csc_matrix
    row_lower: FloatArray
    row_upper: FloatArray


class HighsModel:
    """A silent model whose variables are never negative; it is solved again from its last basis."""

    def __init__(self, **options: float | str) -> None:
        self._highs = highspy.Highs()
        self.set_options(output_flag=False, **options)

    def set_options(self, **options: float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    @property
    def variable_count(self) -> int:
        return self._highs.getNumCol()

    def add_variables(self, costs: FloatArray, matrix: sparse.csc_array | None = None) -> IntArray:
        """Add variables with their entries in the rows, (row, variable); return their numbers."""
        first, count = self.variable_count, len(costs)
        if matrix is None:
            matrix = sparse.csc_array((self._highs.getNumRow(), count))
        self._highs.addCols(
            count,
            costs,
            np.zeros(count),
            np.full(count, np.inf),
            matrix.nnz,
            matrix.indptr[:-1].astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
        )
        return np.arange(first, first + count)

    def add_rows(self, matrix: sparse.csr_array, least: ArrayLike, most: ArrayLike) -> IntArray:
        """Keep each row of a (row, variable) matrix between two limits; return their numbers."""
        first, count = self._highs.getNumRow(), matrix.shape[0]
        self._highs.addRows(
            count,
            _spread(least, count),
            _spread(most, count),
            matrix.nnz,
            matrix.indptr[:-1].astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
        )
        return np.arange(first, first + count)

    def bound_variables(self, variables: IntArray, least: ArrayLike, most: ArrayLike) -> None:
        count = len(variables)
        self._highs.changeColsBounds(
            count, variables.astype(np.int32), _spread(least, count), _spread(most, count)
        )

    def limit_rows(self, rows: IntArray, most: FloatArray) -> None:
        for row, limit in zip(rows.tolist(), most.tolist(), strict=True):
            self._highs.changeRowBounds(row, -np.inf, limit)

    def set_costs(self, costs: FloatArray) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def set_constant_cost(self, cost: float) -> None:
        self._highs.changeObjectiveOffset(cost)

    def require_integers(self, start: FloatArray | None = None) -> None:
        """Make every variable an integer, and search from the values `start` if they are given."""
        count = self.variable_count
        variables = np.arange(count, dtype=np.int32)
        kinds = np.full(count, highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self._highs.changeColsIntegrality(count, variables, kinds)
        if start is not None:
            self._highs.setSolution(count, variables, start)

    def solve(self, seconds: float) -> None:
        self.set_options(time_limit=self._highs.getRunTime() + seconds)
        if self._highs.run() == highspy.HighsStatus.kError:
            self.forget_basis()
            self._highs.run()

    def search(self, seconds: float, most_nodes: int, progress: Progress) -> None:
        """Solve an integer model by branch and bound, reporting the share of the nodes used."""
        stops: list[Exception] = []

        def listen(event: "highspy.HighsCallbackEvent") -> None:
            # An exception must not unwind through the solver's own code.
            try:
                progress(event.data_out.mip_node_count / most_nodes)
            except Exception as stop:
                stops.append(stop)
                event.interrupt()

        self.set_options(mip_max_nodes=most_nodes)
        self._highs.cbMipInterrupt.subscribe(listen)
        self.solve(seconds)
        if stops:
            raise stops[0]

    def forget_basis(self) -> None:
        """Start the next solve afresh, as the last basis can be too ill-conditioned to use."""
        self._highs.clearSolver()

    @property
    def has_basis(self) -> bool:
        return self._highs.getBasis().valid

    @property
    def has_solution(self) -> bool:
        """Whether the last solve found values within the limits, optimal or not."""
        return self._highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible

    @property
    def is_optimal(self) -> bool:
        return self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    @property
    def is_infeasible(self) -> bool:
        return self._highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible

    @property
    def status(self) -> str:
        return self._highs.modelStatusToString(self._highs.getModelStatus())

    @property
    def values(self) -> FloatArray:
        return np.array(self._highs.getSolution().col_value)

    @property
    def duals(self) -> FloatArray:
        """What one more unit of each row's upper limit would take off the objective."""
        return np.maximum(-np.array(self._highs.getSolution().row_dual), 0)

    @property
    def objective(self) -> float:
        return float(self._highs.getObjectiveValue())

    @property
    def integer_bound(self) -> float:
        """The objective under which the last search proved that there is no integer solution."""
        return float(self._highs.getInfo().mip_dual_bound)

    def matrix_form(self) -> MatrixForm:
        self._highs.ensureColwise()  # type: ignore[attr-defined]
        model = self._highs.getLp()
        entries = model.a_matrix_.value_, model.a_matrix_.index_, model.a_matrix_.start_
        return MatrixForm(
            costs=np.array(model.col_cost_),
            variable_upper=np.array(model.col_upper_),
            matrix=sparse.csc_matrix(entries, (model.num_row_, model.num_col_)),
            row_lower=np.array(model.row_lower_),
            row_upper=np.array(model.row_upper_),
        )


def _spread(limit: ArrayLike, count: int) -> FloatArray:
    return np.broadcast_to(limit, count).astype(float)
