"""The counts estimator (Bellaft 2016) takes every interval for one step."""

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.markov.pairs import Pairs

PRIOR_PAIRS = 5


def pair_counts(pairs: Pairs, states: int, weights: FloatArray | None = None) -> FloatArray:
    """Return the number or the weight of the pairs that make each move, shaped (from, to)."""
    cells = pairs.start_state * states + pairs.end_state
    return np.bincount(cells, weights, states * states).reshape(states, states).astype(float)


def fold_improvements(matrix: FloatArray) -> FloatArray:
    """Count the improvements of a matrix, shaped (from, to), as staying in the same state."""
    return np.triu(matrix, k=1) + np.diag(np.tril(matrix).sum(axis=1))


def counts_matrix(
    pairs: Pairs,
    states: int,
    weights: FloatArray | None = None,
    prior: FloatArray | None = None,
    as_maintained: bool = False,
) -> FloatArray:
    """Return the one-step matrix, shaped (from, to), from the shares of pairs.

    Improvements count as staying, unless `as_maintained`. Each row of a `prior` matrix counts as a
    few pairs. With none, an unseen state is never left.
    """
    counts = pair_counts(
        pairs, states, None if weights is None or not len(pairs) else weights / weights.mean()
    )
    counts += np.diag(counts.sum(axis=1) == 0) if prior is None else PRIOR_PAIRS * prior
    counts = counts if as_maintained else fold_improvements(counts)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))
