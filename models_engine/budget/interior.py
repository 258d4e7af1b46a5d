"""Large programmes by PIQP's interior point method (Schwan and others 2023).

Over a hundred steps it takes a second, where HiGHS's simplex takes minutes and its own interior
point method five times as long.
"""

from dataclasses import dataclass

import numpy as np
import piqp
from scipy import sparse

from models_engine.arrays import FloatArray
from models_engine.optimisation.highs import MatrixForm

MOST_ITERATIONS = 120


@dataclass(frozen=True)
class LinearOptimum:
    values: FloatArray
    duals: FloatArray
    """One more unit of each row's ceiling takes this off the objective."""


def interior_optimum(programme: MatrixForm) -> LinearOptimum | None:
    """Solve a programme whose rows are equalities or ceilings; return None if that fails."""
    rows, columns = programme.matrix.shape
    most, caps = programme.row_upper, programme.variable_upper
    is_equal, is_free = most == programme.row_lower, caps > 0
    matrix, count = programme.matrix[:, is_free], int(is_free.sum())
    solver = piqp.SparseSolver()
    solver.settings.max_iter = MOST_ITERATIONS
    solver.setup(
        P=sparse.csc_matrix((count, count)),
        c=programme.costs[is_free],
        A=matrix[is_equal],
        b=most[is_equal],
        G=matrix[~is_equal],
        h_u=most[~is_equal],
        x_l=np.zeros(count),
        x_u=caps[is_free],
    )
    if solver.solve() != piqp.Status.PIQP_SOLVED:
        return None
    # A row with room has no dual; the method leaves that dual merely small.
    found, optimum = solver.result, LinearOptimum(np.zeros(columns), np.zeros(rows))
    optimum.values[is_free] = found.x
    optimum.duals[~is_equal] = np.where(found.z_u > found.s_u, found.z_u, 0)
    return optimum
