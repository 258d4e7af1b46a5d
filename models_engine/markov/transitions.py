"""The generator of a continuous-time chain gives its transition matrices."""

import numpy as np
from scipy.linalg import expm
from scipy.optimize import least_squares

from models_engine.arrays import BoolArray, FloatArray

NEGLIGIBLE_RATE = 1e-5
FASTEST_RATE = 10
ROW_TOLERANCE = 0.02


def one_grade_down(states: int) -> BoolArray:
    """Return the moves, shaped (from, to), of a chain that only passes to the next worse state."""
    return np.eye(states, k=1, dtype=bool)


def generator_from_rates(allowed: BoolArray, rates: FloatArray) -> FloatArray:
    """Return the generator, shaped (from, to), whose allowed moves have these rates, row by row."""
    generator = np.zeros(allowed.shape)
    generator[allowed] = rates
    np.fill_diagonal(generator, -generator.sum(axis=1))
    return generator


def transition_matrices(generator: FloatArray, years: FloatArray) -> FloatArray:
    """Return exp(generator × t) for each t of `years`, shaped (interval, from, to)."""
    if not len(years):
        return np.empty((0, *generator.shape))
    distinct, position = np.unique(years, return_inverse=True)
    matrices = np.clip(expm(distinct[:, None, None] * generator), 0, 1)
    return np.asarray(matrices[position], dtype=np.float64)


def transition_matrix(generator: FloatArray, years: float) -> FloatArray:
    """Return the transition probabilities over one interval, shaped (from, to)."""
    return np.asarray(transition_matrices(generator, np.array([years]))[0])


def nearest_generator(
    matrix: FloatArray, years: float, row_counts: FloatArray | None = None
) -> FloatArray:
    """Return the valid generator closest in least squares to `matrix` over `years`, as (from, to).

    A plain matrix root or logarithm can have negative entries; this cannot. Rows that rest on
    more `row_counts` are matched more closely.
    """
    allowed = (matrix > 0) & ~np.eye(len(matrix), dtype=bool)
    if not allowed.any():
        return np.zeros(matrix.shape)
    weights = 1 if row_counts is None else np.sqrt(row_counts + 1)[:, None]

    def misfit(rates: FloatArray) -> FloatArray:
        return np.ravel(weights * (expm(generator_from_rates(allowed, rates) * years) - matrix))

    rates = least_squares(misfit, matrix[allowed] / years, bounds=(0, FASTEST_RATE), gtol=1e-14).x
    return generator_from_rates(allowed, np.where(rates < NEGLIGIBLE_RATE, 0, rates))


def faulty_rows(matrix: FloatArray) -> list[int]:
    """Return the rows of a typed matrix that are not probabilities summing to 1 within rounding."""
    is_sound = (np.abs(matrix.sum(axis=1) - 1) <= ROW_TOLERANCE + 1e-9) & (matrix >= 0).all(axis=1)
    return np.flatnonzero(~is_sound).tolist()
