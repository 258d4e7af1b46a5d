"""A sparse linear programme that is built in blocks, and solved again as it changes."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from models_engine.arrays import FloatArray, IntArray

Terms = Sequence[tuple[Any, IntArray]]
"""A sum of matrices, each times its variables."""

TOLERANCE = 1e-9
HELD_WITHIN = 1e-8
SECONDS = 120


class SolverError(RuntimeError):
    """The solver gave up: on its time limit, or on numbers too far apart."""


class LinearProgramme:
    """Its variables are never negative."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("primal_feasibility_tolerance", TOLERANCE)
        self._highs.setOptionValue("dual_feasibility_tolerance", TOLERANCE)

    def variables(self, *shape: int) -> IntArray:
        first, count = self._highs.getNumCol(), int(np.prod(shape))
        self._highs.addVars(count, np.zeros(count), np.full(count, np.inf))
        return np.arange(first, first + count).reshape(shape)

    def cap(self, variables: IntArray, most: Any) -> None:
        columns = variables.ravel().astype(np.int32)
        upper = np.broadcast_to(most, variables.shape).astype(float).ravel()
        self._highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), upper)

    def _matrix(self, terms: Terms) -> sparse.csr_array:
        blocks = sparse.hstack([sparse.coo_array(matrix) for matrix, _ in terms], format="coo")
        columns = np.concatenate([variables.ravel() for _, variables in terms])[blocks.col]
        shape = blocks.shape[0], self._highs.getNumCol()
        return sparse.csr_array((blocks.data, (blocks.row, columns)), shape=shape)

    def require(self, terms: Terms, most: Any, least: Any = -np.inf) -> IntArray:
        """Returns the new rows."""
        matrix, first = self._matrix(terms), self._highs.getNumRow()
        count = matrix.shape[0]
        lower, upper = (np.broadcast_to(each, count).astype(float) for each in (least, most))
        starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        self._highs.addRows(count, lower, upper, matrix.nnz, starts, columns, matrix.data)
        return np.arange(first, first + count)

    def minimise(self, objective: Terms) -> float | None:
        """None if no optimum was found."""
        costs = self._matrix(objective).toarray()[0]
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + SECONDS)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return float(self._highs.getObjectiveValue())

    def least(self, objective: Terms) -> float:
        """For a programme that is known to have an optimum."""
        value = self.minimise(objective)
        if value is None:
            # The last basis can be too ill-conditioned to start from.
            self._highs.clearSolver()
            value = self.minimise(objective)
        if value is None:
            raise SolverError(self._highs.modelStatusToString(self._highs.getModelStatus()))
        return value

    def hold(self, objective: Terms, value: float) -> None:
        """Keep an optimum, so that the next objective only breaks its ties."""
        self.require(objective, value + HELD_WITHIN * max(abs(value), 1))

    def values(self) -> FloatArray:
        return np.maximum(self._highs.getSolution().col_value, 0)

    def prices(self) -> FloatArray:
        """By row, what one more unit of its upper side takes off the objective."""
        return np.maximum(-np.array(self._highs.getSolution().row_dual), 0)
