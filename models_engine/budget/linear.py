"""A sparse linear programme that is built in blocks, and solved again as it changes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from models_engine.arrays import FloatArray, IntArray
from models_engine.budget.interior import LinearOptimum, interior_optimum
from models_engine.optimisation.highs import HighsModel

Matrix = FloatArray | sparse.coo_array | sparse.csr_array | sparse.coo_matrix
Expression = Sequence[tuple[Matrix, IntArray]]
"""An expression is a sum of matrices, each times its variables."""

TOLERANCE = 1e-9
SECONDS = 120
LARGE = 3_000
"""Beyond this many variables, the simplex alone is the slower way."""


class SolverError(RuntimeError):
    """The solver gave up: on its time limit, or on numbers too far apart."""


class LinearProgramme:
    """A minimisation over variables that are never negative."""

    optimum: LinearOptimum

    def __init__(self) -> None:
        self._model = HighsModel(
            primal_feasibility_tolerance=TOLERANCE, dual_feasibility_tolerance=TOLERANCE
        )

    def variables(self, *shape: int) -> IntArray:
        return self._model.add_variables(np.zeros(np.prod(shape))).reshape(shape)

    def cap(self, variables: IntArray, most: float) -> None:
        self._model.bound_variables(variables.ravel(), 0, most)

    def _matrix(self, terms: Expression) -> sparse.csr_array:
        blocks = sparse.hstack([sparse.coo_array(matrix) for matrix, _ in terms], format="coo")
        columns = np.concatenate([variables.ravel() for _, variables in terms])[blocks.col]
        shape = blocks.shape[0], self._model.variable_count
        return sparse.csr_array((blocks.data, (blocks.row, columns)), shape=shape)

    def require(self, terms: Expression, most: ArrayLike, least: ArrayLike = -np.inf) -> IntArray:
        """Keep each row of the expression between two limits, and return the rows' numbers."""
        return self._model.add_rows(self._matrix(terms), least, most)

    def minimise(self, objective: Expression) -> float | None:
        """Return the least value of the objective, or None if no optimum was found."""
        costs = self._matrix(objective).toarray()[0]
        self._model.set_costs(costs)
        is_large = len(costs) > LARGE
        optimum = interior_optimum(self._model.matrix_form()) if is_large else None
        optimum = optimum or self._by_highs(is_large)
        if optimum is None:
            return None
        self.optimum = replace(optimum, values=np.maximum(optimum.values, 0))
        return float(costs @ self.optimum.values)

    def _by_highs(self, is_large: bool) -> LinearOptimum | None:
        self._model.set_options(solver="ipm" if is_large else "simplex")
        self._model.solve(SECONDS)
        if not self._model.is_optimal:
            return None
        return LinearOptimum(self._model.values, self._model.duals)

    def least(self, objective: Expression) -> float:
        """Minimise an objective that is known to have an optimum, or raise SolverError."""
        value = self.minimise(objective)
        if value is None:
            self._model.forget_basis()
            value = self.minimise(objective)
        if value is None:
            raise SolverError(self._model.status)
        return value

    def value(self, terms: Expression) -> float:
        """Return the value of an expression of one row, at the last optimum."""
        return float((self._matrix(terms) @ self.optimum.values)[0])
