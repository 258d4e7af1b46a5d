"""The age-profile estimator (Orcesi and Crémona) serves an owner with one survey and no history."""

import numpy as np
from scipy.optimize import nnls

from models_engine.arrays import BoolArray, FloatArray

ROW_SUM_WEIGHT = 1e5
"""Rows sum to 1 by weighting (Lawson and Hanson 1974), to about the inverse of its square."""


def age_profile_matrix(
    counts: FloatArray, free: BoolArray, prior: FloatArray | None = None
) -> FloatArray:
    """Return the yearly matrix P, shaped (from, to), that minimises Σ‖q(a+1) − q(a)·P‖².

    q is the shares at each age. `counts` is shaped (age, state), and entries of P outside `free`
    are 0. Two successive ages weigh as the harmonic mean of their numbers. `prior` only settles
    rows that the survey leaves open.
    """
    numbers = counts.sum(axis=1)
    ages = np.flatnonzero((numbers[:-1] > 0) & (numbers[1:] > 0))
    if not len(ages):
        raise ValueError("The survey has no two successive ages.")
    shares = counts / np.maximum(numbers, 1e-300)[:, None]
    weights = 1 / (1 / numbers[ages] + 1 / numbers[ages + 1])
    root = np.sqrt(weights / weights.sum())[:, None]
    states, kept = np.eye(len(free)), free.ravel()
    pull = 0 if prior is None else 1e-4
    design = [
        np.kron(root * shares[ages], states),
        ROW_SUM_WEIGHT * np.kron(states, np.ones(len(free))),
        pull * np.eye(free.size),
    ]
    wanted = [
        (root * shares[ages + 1]).ravel(),
        np.full(len(free), ROW_SUM_WEIGHT),
        pull * np.ravel(states if prior is None else prior),
    ]
    matrix = np.zeros(free.shape)
    matrix[free] = nnls(np.vstack(design)[:, kept], np.concatenate(wanted), maxiter=10_000)[0]
    return np.asarray(matrix / matrix.sum(axis=1, keepdims=True))
