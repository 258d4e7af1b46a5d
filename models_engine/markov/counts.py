"""The counts estimator (Bellaft 2016), which takes every interval for one step."""

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.markov.pairs import Pairs


def pair_counts(pairs: Pairs, states: int) -> IntArray:
    """How many pairs go from each state to each state."""
    cells = pairs.start_state * states + pairs.end_state
    return np.bincount(cells, minlength=states * states).reshape(states, states)


def counts_matrix(pairs: Pairs, states: int) -> FloatArray:
    """One-step matrix of pure deterioration: improvements count as staying, as do unseen states."""
    counts = pair_counts(pairs, states)
    staying = np.tril(counts).sum(axis=1) + (counts.sum(axis=1) == 0)
    counts = np.triu(counts, k=1) + np.diag(staying)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))
