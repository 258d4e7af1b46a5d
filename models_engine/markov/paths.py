"""This module gives transition probabilities and their derivatives when rows differ in rates.

exp(G·t) is summed by uniformisation: Σ Poisson(k; λt)·Rᵏ, with R = I + G/λ. Every term is positive,
so small probabilities keep their precision, and equal rates, on which an eigendecomposition breaks
down, need no special case. Arrays have one column a row of data.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import exprel

from models_engine.arrays import BoolArray, FloatArray, IntArray

CHUNK = 4096
MOST_JUMPS = 300.0
"""Beyond this many expected jumps in one interval, rates are scaled down to it."""


class _Chunk:
    def __init__(self, allowed: BoolArray, exposures: FloatArray, start: IntArray) -> None:
        """Sum the series for `exposures`, which are rate × years shaped (move, row)."""
        self.source, target = np.nonzero(allowed)
        states = np.eye(len(allowed))
        self.flow = states[:, target] - states[:, self.source]
        pace = np.maximum((states[:, self.source] @ exposures).max(axis=0), 1e-12)
        self.steps = exposures / pace
        pace = np.minimum(pace, MOST_JUMPS)
        terms = int(pace.max() + 6 * np.sqrt(pace.max())) + len(allowed) + 4
        ratios = pace / np.arange(1, terms)[:, None]
        self.weights = np.cumprod(np.vstack([np.exp(-pace), ratios]), axis=0)
        self.shares = np.empty((terms, len(allowed), len(start)))
        self.shares[0] = states[:, start]
        for k in range(1, terms):
            last = self.shares[k - 1]
            self.shares[k] = last + self.flow @ (last[self.source] * self.steps)

    def probabilities(self) -> FloatArray:
        return np.asarray(np.einsum("kn,ksn->sn", self.weights, self.shares))

    def by_log_rate(self, end: IntArray) -> FloatArray:
        """Return the derivative of the chance of `end` by log rate, shaped (move, row)."""
        # The chain rule runs from the last term of the series back to the first.
        arrival = np.eye(len(self.flow))[:, end]
        carried = np.zeros_like(arrival)
        total = np.zeros_like(self.steps)
        leaving = (self.flow < 0).astype(float)
        for k in range(len(self.weights) - 1, 0, -1):
            carried += self.weights[k] * arrival
            gains = (self.flow.T @ carried) * self.steps
            total += gains * self.shares[k - 1][self.source]
            carried += leaving @ gains
        return total


def _chunks(
    allowed: BoolArray, exposures: FloatArray, start: IntArray
) -> Iterator[tuple[IntArray, _Chunk]]:
    """Rows of like pace go together, so that a few long intervals do not lengthen every sum."""
    order = np.argsort(exposures.max(axis=0, initial=0), kind="stable")
    for first in range(0, len(order), CHUNK):
        rows = order[first : first + CHUNK]
        yield rows, _Chunk(allowed, exposures[:, rows], start[rows])


def forecast(
    allowed: BoolArray, rates: FloatArray, start: IntArray, years: FloatArray
) -> FloatArray:
    """Return the chances after `years`, shaped (state, row), for `rates` shaped (move, row)."""
    shares = np.empty((len(allowed), len(start)))
    for rows, chunk in _chunks(allowed, rates * years, start):
        shares[:, rows] = chunk.probabilities()
    shares = np.maximum(shares, 0)
    return np.asarray(shares / shares.sum(axis=0))


def log_chances(
    allowed: BoolArray, exposures: FloatArray, start: IntArray, end: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Return each row's log chance of going from `start` to `end`, and its score by log rate."""
    reaches = np.linalg.matrix_power(allowed | np.eye(len(allowed), dtype=bool), len(allowed))
    on_the_way = reaches[start].T & reaches[:, end]
    # The rates of other states change nothing, and a large one would lengthen the sum.
    exposures = exposures * on_the_way[np.nonzero(allowed)[0]]
    values, scores = _by_one_move_at_most(allowed, exposures, start, end)
    is_direct = (start == end) | (allowed[start, end] & ~reaches[end, start])
    others = np.flatnonzero(~is_direct | (on_the_way.sum(axis=0) > 1 + (start != end)))
    for part, chunk in _chunks(allowed, exposures[:, others], start[others]):
        rows = others[part]
        chance = np.maximum(chunk.probabilities()[end[rows], np.arange(len(rows))], 1e-200)
        values[rows], scores[:, rows] = np.log(chance), chunk.by_log_rate(end[rows]) / chance
    return values, scores


def _by_one_move_at_most(
    allowed: BoolArray, exposures: FloatArray, start: IntArray, end: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Return `log_chances` in closed form, for rows that can only stay or move to their end.

    Most rows are such. With a and b the exposures out of the two states, and x that of the move,
    the chances are exp(−a) and x·(exp(−a) − exp(−b)) / (b − a).
    """
    source, target = (states[:, None] for states in np.nonzero(allowed))
    out_of_start, out_of_end = exposures * (source == start), exposures * (source == end)
    is_the_move = (source == start) & (target == end)
    a, b = out_of_start.sum(axis=0), out_of_end.sum(axis=0)
    move = np.where(start == end, 1, np.maximum((exposures * is_the_move).sum(axis=0), 1e-200))
    values = np.log(move * exprel(-np.abs(a - b))) - np.minimum(a, b)
    # The mean share of the interval spent before the move; its series where the formula cancels.
    is_small = np.abs(gap := a - b) < 0.01
    safe = np.where(is_small, 1, gap)
    before = 0.5 + np.where(
        is_small, gap * (gap * gap - 60) / 720, 1 / safe - 0.5 / np.tanh(safe / 2)
    )
    return values, is_the_move - before * out_of_start - (1 - before) * out_of_end
