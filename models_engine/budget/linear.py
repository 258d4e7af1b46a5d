"""A sparse linear programme that is built in blocks, and solved again as it changes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from models_engine.arrays import IntArray
from models_engine.budget.interior import Optimum, interior_optimum

Terms = Sequence[tuple[Any, IntArray]]
"""A sum of matrices, each times its variables."""

TOLERANCE = 1e-9
SECONDS = 120
LARGE = 3_000
"""Variables, beyond which the simplex alone is the slower way."""


class SolverError(RuntimeError):
    """The solver gave up: on its time limit, or on numbers too far apart."""


class LinearProgramme:
    """Its variables are never negative."""

    optimum: Optimum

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
        self._highs.ensureColwise()  # type: ignore[attr-defined]
        is_large = len(costs) > LARGE
        optimum = (is_large and interior_optimum(self._highs.getLp())) or self._by_highs(is_large)
        if optimum is None:
            return None
        self.optimum = replace(optimum, values=np.maximum(optimum.values, 0))
        return float(costs @ self.optimum.values)

    def _by_highs(self, is_large: bool) -> Optimum | None:
        self._highs.setOptionValue("solver", "ipm" if is_large else "simplex")
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + SECONDS)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        found = self._highs.getSolution()
        prices = np.maximum(-np.array(found.row_dual), 0)
        return Optimum(np.array(found.col_value), prices)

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

    def value(self, terms: Terms) -> float:
        """Of one row, at the last optimum."""
        return float((self._matrix(terms) @ self.optimum.values)[0])
