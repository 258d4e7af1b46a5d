"""Large programmes by PIQP's interior point method (Schwan and others 2023).

Over a hundred steps it takes a second, where HiGHS's simplex takes minutes and its own interior
point method five times as long.
"""

from dataclasses import dataclass

import highspy
import numpy as np
import piqp
from scipy import sparse

from models_engine.arrays import FloatArray

MOST_ITERATIONS = 120


@dataclass(frozen=True)
class Optimum:
    values: FloatArray
    prices: FloatArray
    """By row, what one more unit of a ceiling takes off the objective."""


def interior_optimum(programme: highspy.HighsLp) -> Optimum | None:
    """For a programme stored by column, whose rows are equalities or ceilings. None if unsolved."""
    columns, rows, stored = programme.num_col_, programme.num_row_, programme.a_matrix_
    most, caps = np.array(programme.row_upper_), np.array(programme.col_upper_)
    is_equal, is_free = most == programme.row_lower_, caps > 0
    matrix = sparse.csc_matrix((stored.value_, stored.index_, stored.start_), (rows, columns))
    matrix, count = matrix[:, is_free], int(is_free.sum())
    solver = piqp.SparseSolver()
    solver.settings.max_iter = MOST_ITERATIONS
    solver.setup(
        P=sparse.csc_matrix((count, count)),
        c=np.array(programme.col_cost_)[is_free],
        A=matrix[is_equal],
        b=most[is_equal],
        G=matrix[~is_equal],
        h_u=most[~is_equal],
        x_l=np.zeros(count),
        x_u=caps[is_free],
    )
    if solver.solve() != piqp.Status.PIQP_SOLVED:
        return None
    # A row with room has no price; the method leaves that price merely small.
    found, optimum = solver.result, Optimum(np.zeros(columns), np.zeros(rows))
    optimum.values[is_free] = found.x
    optimum.prices[~is_equal] = np.where(found.z_u > found.s_u, found.z_u, 0)
    return optimum
