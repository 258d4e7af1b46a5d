"""Maximum-likelihood fit of a continuous-time chain to inspections at uneven intervals."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.sparse.csgraph import shortest_path
from scipy.special import gammaln

from models_engine.arrays import BoolArray, FloatArray
from models_engine.markov.pairs import Pairs
from models_engine.markov.transitions import generator_from_rates

RATE_LIMITS = (1e-6, 10.0)
PRIOR_MOVES = 1.0
"""A prior weighs as much as this many observed moves of each kind."""

SCORE_TOLERANCE = 1e-3
NORMAL_975 = 1.959964


@dataclass(frozen=True)
class ChainFit:
    """A fitted chain. `rates` and their errors follow the allowed moves, read row by row."""

    allowed: BoolArray
    rates: FloatArray
    log_rate_covariance: FloatArray
    minus_two_log_likelihood: float
    pairs: int
    converged: bool

    @property
    def generator(self) -> FloatArray:
        return generator_from_rates(self.allowed, self.rates)

    @property
    def log_rate_errors(self) -> FloatArray:
        return np.sqrt(np.diag(self.log_rate_covariance))

    @property
    def rate_intervals(self) -> FloatArray:
        """The 95 % interval of each rate, within the limits of the search: (rate, low or high)."""
        spread = NORMAL_975 * self.log_rate_errors[:, None] * [-1, 1]
        return np.exp(np.clip(np.log(self.rates)[:, None] + spread, *np.log(RATE_LIMITS)))


class PanelLikelihood:
    """log L = Σ log exp(G·Δt)[from, to] and its gradient in the log rates.

    The exponential is summed by uniformisation: exp(G·t) = Σ Poisson(k; λt)·Rᵏ with R = I + G/λ.
    Every term is positive, so small probabilities keep their precision, and equal rates, on which
    an eigendecomposition breaks down, need no special case.
    """

    def __init__(self, pairs: Pairs, allowed: BoolArray) -> None:
        self.allowed = allowed
        rows = np.column_stack([pairs.interval_years.round(9), pairs.start_state, pairs.end_state])
        rows, self.repeats = np.unique(rows, axis=0, return_counts=True)
        self.years = rows[:, 0]
        self.cell = (rows[:, 1] * len(allowed) + rows[:, 2]).astype(np.int64)

    def __call__(self, log_rates: FloatArray) -> tuple[float, FloatArray]:
        if not len(self.years):
            return 0.0, np.zeros_like(log_rates)
        rates = np.exp(log_rates)
        generator = generator_from_rates(self.allowed, rates)
        pace = -generator.diagonal().min()
        jump = np.eye(len(generator)) + generator / pace
        weights = self._poisson_weights(pace)
        powers = np.empty((weights.shape[1], *jump.shape))
        powers[0] = np.eye(len(jump))
        for k in range(1, len(powers)):
            powers[k] = powers[k - 1] @ jump
        terms = powers.reshape(len(powers), -1).T[self.cell]
        chances = np.maximum(np.einsum("nk,nk->n", weights, terms), 1e-300)

        by_power = np.zeros((jump.size, len(powers)))
        np.add.at(by_power, self.cell, weights * (self.repeats / chances)[:, None])
        by_jump = _back_through_powers(by_power.T.reshape(powers.shape), powers, jump)
        by_rate = (by_jump - by_jump.diagonal()[:, None])[self.allowed] / pace
        return float(self.repeats @ np.log(chances)), by_rate * rates

    def _poisson_weights(self, pace: float) -> FloatArray:
        means = pace * self.years[:, None]
        jumps = np.arange(int(means.max() + 8 * np.sqrt(means.max())) + len(self.allowed) + 12)
        return np.asarray(np.exp(jumps * np.log(means) - means - gammaln(jumps + 1)))


def _back_through_powers(by_power: FloatArray, powers: FloatArray, jump: FloatArray) -> FloatArray:
    """Chain rule from the derivatives by each power Rᵏ to the derivative by R."""
    carried = np.zeros_like(jump)
    by_jump = np.zeros_like(jump)
    for k in range(len(powers) - 1, 0, -1):
        carried = by_power[k] + carried @ jump.T
        by_jump += powers[k - 1].T @ carried
    return by_jump


def fit_chain(pairs: Pairs, allowed: BoolArray, prior_rates: FloatArray | None = None) -> ChainFit:
    """Fit the yearly rate of each allowed move; `allowed[i, j]` permits a direct move from i to j.

    `prior_rates` adds a gamma prior with that mode to each rate. It decides where the pairs say
    nothing, so that a grade nobody has left does not become a state nobody can leave.
    """
    _check(pairs, allowed, prior_rates)
    likelihood = PanelLikelihood(pairs, allowed)

    def loss(log_rates: FloatArray) -> tuple[float, FloatArray]:
        value, gradient = likelihood(log_rates)
        if prior_rates is not None:
            ratio = np.exp(log_rates) / prior_rates
            value += PRIOR_MOVES * float(np.sum(np.log(ratio) - ratio))
            gradient = gradient + PRIOR_MOVES * (1 - ratio)
        return -value, -gradient

    low, high = np.log(RATE_LIMITS)
    start = _crude_rates(pairs, allowed) if prior_rates is None else prior_rates
    log_rates = minimize(
        loss,
        np.clip(np.log(start), low, high),
        jac=True,
        method="L-BFGS-B",
        bounds=[(low, high)] * len(start),
        options={"ftol": 1e-15, "gtol": 1e-7, "maxiter": 500},
    ).x
    shifts = 1e-4 * np.eye(len(log_rates))
    hessian = np.array([loss(log_rates + h)[1] - loss(log_rates - h)[1] for h in shifts]) / 2e-4
    covariance = _invert_information(hessian)
    inside = (log_rates > low + 1e-6) & (log_rates < high - 1e-6)
    score = np.where(inside, loss(log_rates)[1], 0)
    return ChainFit(
        allowed=allowed,
        rates=np.exp(log_rates),
        log_rate_covariance=covariance,
        minus_two_log_likelihood=-2 * likelihood(log_rates)[0],
        pairs=len(pairs),
        converged=bool(score @ covariance @ score < SCORE_TOLERANCE),
    )


def _check(pairs: Pairs, allowed: BoolArray, prior_rates: FloatArray | None) -> None:
    if allowed.diagonal().any() or not allowed.any():
        raise ValueError("Allow at least one move, and none from a state to itself.")
    if not len(pairs) and prior_rates is None:
        raise ValueError("With no pair of inspections, a fit needs prior rates.")
    if np.any(pairs.interval_years <= 0):
        raise ValueError("Each pair must end after it starts.")
    reachable = np.isfinite(shortest_path(allowed.astype(float)))
    impossible = ~reachable[pairs.start_state, pairs.end_state]
    if impossible.any():
        raise ValueError(f"{impossible.sum()} pairs show a move that the allowed moves rule out.")


def _crude_rates(pairs: Pairs, allowed: BoolArray) -> FloatArray:
    """Moves seen over years spent in each state, drawn towards the overall pace."""
    states = len(allowed)
    moved = pairs.start_state != pairs.end_state
    overall = (moved.sum() + 0.5) / pairs.interval_years.sum()
    left = np.bincount(pairs.start_state, weights=moved, minlength=states)
    spent = np.bincount(pairs.start_state, weights=pairs.interval_years, minlength=states)
    source = np.nonzero(allowed)[0]
    return np.asarray(((left + 1) / (spent + 1 / overall))[source] / allowed.sum(axis=1)[source])


def _invert_information(hessian: FloatArray) -> FloatArray:
    """A direction that the data do not pin down gets a very large variance, never a negative."""
    values, vectors = np.linalg.eigh((hessian + hessian.T) / 2)
    return np.asarray((vectors / np.maximum(values, 1e-6)) @ vectors.T)
