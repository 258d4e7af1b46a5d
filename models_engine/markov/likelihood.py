"""A continuous-time chain is fitted by maximum likelihood to inspections at uneven intervals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.sparse.csgraph import shortest_path

from models_engine.arrays import BoolArray, FloatArray
from models_engine.markov.chain import RATE_LIMITS, ChainFit, Effect
from models_engine.markov.pairs import Pairs
from models_engine.markov.paths import log_chances

PRIOR_MOVES = 1.0
"""A prior weighs as much as this many observed moves of each kind."""

SCORE_TOLERANCE = 1e-3
STIFFNESS = 5.0
"""A quadratic penalty of this stiffness holds a log rate within its limits."""


@dataclass(frozen=True)
class Term:
    """A term names a covariate of `Pairs.covariates`, which scales the rates log-linearly.

    `spread` is the prior deviation of its effect for one standard deviation of the covariate, or
    for membership of a 0/1 group. It is how a thin group borrows strength from all the others.
    """

    name: str
    by_move: bool = False
    spread: float = np.inf


class PanelLikelihood:
    """The log-likelihood is Σ log exp(G·Δt)[from, to], in the log rates and each term's effects.

    Covariates are centred and scaled here, so their units cannot cause an overflow, and a missing
    value counts as the mean. Equal rows are collapsed into counts.
    """

    def __init__(self, pairs: Pairs, allowed: BoolArray, terms: Sequence[Term] = ()) -> None:
        self.allowed, self.terms = allowed, terms
        moves = int(allowed.sum())
        self.centres, self.scales, columns = [], [], []
        for term in terms:
            values = pairs.covariates[term.name]
            known = values[np.isfinite(values)]
            is_group = bool(np.isin(known, (0, 1)).all())
            self.centres.append(0.0 if is_group else float(known.mean()))
            self.scales.append(1.0 if is_group else float(known.std()) or 1.0)
            columns.append(
                np.nan_to_num((values - self.centres[-1]) / self.scales[-1], posinf=0, neginf=0)
            )
        table = [pairs.interval_years.round(9), pairs.start_state, pairs.end_state, *columns]
        counts = pd.DataFrame(dict(enumerate(table))).value_counts(sort=False)
        rows = counts.index.to_frame().to_numpy(float).T
        self.repeats, self.years = counts.to_numpy(float), rows[0]
        self.start, self.end = rows[1:3].astype(np.int64)
        self.design = np.vstack([np.ones(len(self.years)), rows[3:]])
        # Which parameter stands at each (covariate, move); a shared effect stands at all moves.
        widths = [moves, *(moves if term.by_move else 1 for term in terms)]
        firsts = np.cumsum([0, *widths])
        self.slots = np.array(
            [first + np.arange(moves) % width for first, width in zip(firsts, widths, strict=False)]
        )
        self.size = int(firsts[-1])

    def _rows(
        self, parameters: FloatArray, shift: FloatArray | float = 0
    ) -> tuple[FloatArray, FloatArray]:
        log_rates = np.clip(parameters[self.slots].T @ self.design + shift, -30, 5)
        return log_chances(self.allowed, np.exp(log_rates) * self.years, self.start, self.end)

    def __call__(self, parameters: FloatArray) -> tuple[float, FloatArray]:
        values, scores = self._rows(parameters)
        by_slot = self.design @ (scores * self.repeats).T
        gradient = np.bincount(self.slots.ravel(), by_slot.ravel(), self.size).astype(float)
        return float(self.repeats @ values), gradient

    def information(self, parameters: FloatArray, is_observed: bool) -> FloatArray:
        """Return the observed information, or the cheaper sum of squared scores.

        Both are shaped (parameter, parameter).
        """
        moves, scores = self.slots.shape[1], self._rows(parameters)[1]
        information = np.zeros((self.size, self.size))
        for move, shift in enumerate(1e-6 * np.eye(moves)):
            if is_observed:
                curvature = (scores - self._rows(parameters, shift[:, None])[1]) / 1e-6
            else:
                curvature = scores * scores[move]
            for other, weights in enumerate(curvature * self.repeats):
                block = np.ix_(self.slots[:, move], self.slots[:, other])
                information[block] += (self.design * weights) @ self.design.T
        return (information + information.T) / 2


class _Penalty:
    """The penalty is minus the log prior: gamma rates within their limits, and normal effects."""

    def __init__(self, likelihood: PanelLikelihood, prior_rates: FloatArray | None) -> None:
        self.moves, self.prior_rates = likelihood.slots.shape[1], prior_rates
        self.precision = np.zeros(likelihood.size)
        for term, slots in zip(likelihood.terms, likelihood.slots[1:], strict=True):
            self.precision[slots] = max(term.spread**-2, 1e-4)

    def __call__(self, parameters: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        """Return the penalty, and its gradient and diagonal curvature, shaped (parameter,)."""
        gradient, curvature = self.precision * parameters, self.precision.copy()
        value = float(gradient @ parameters / 2)
        log_rates = parameters[: self.moves]
        beyond = log_rates - np.clip(log_rates, *np.log(RATE_LIMITS))
        value += STIFFNESS * float(beyond @ beyond) / 2
        gradient[: self.moves] += STIFFNESS * beyond
        if self.prior_rates is not None:
            ratio = np.exp(np.minimum(log_rates, 30)) / self.prior_rates
            value += PRIOR_MOVES * float(np.sum(ratio - np.log(np.maximum(ratio, 1e-300))))
            gradient[: self.moves] += PRIOR_MOVES * (ratio - 1)
            curvature[: self.moves] += PRIOR_MOVES * ratio
        return value, gradient, curvature


def fit_chain(
    pairs: Pairs,
    allowed: BoolArray,
    prior_rates: FloatArray | None = None,
    terms: Sequence[Term] = (),
) -> ChainFit:
    """Fit the yearly rate of each allowed move; `allowed[i, j]` permits a direct move from i to j.

    `prior_rates` adds a gamma prior with that mode to each rate. It decides where the pairs say
    nothing, so that a grade nobody has left does not become a state nobody can leave.
    """
    _check(pairs, allowed, prior_rates)
    likelihood = PanelLikelihood(pairs, allowed, terms)
    penalty = _Penalty(likelihood, prior_rates)
    parameters = np.zeros(likelihood.size)
    start = _crude_rates(pairs, allowed) if prior_rates is None or len(pairs) else prior_rates
    parameters[: penalty.moves] = np.log(start)

    # In coordinates where the information is about the identity, the search takes few steps.
    rough = likelihood.information(parameters, is_observed=False) + np.diag(
        penalty(parameters)[2] + 1
    )
    whitening = np.linalg.inv(np.linalg.cholesky(rough)).T

    def loss(steps: FloatArray) -> tuple[float, FloatArray]:
        point = parameters + whitening @ steps
        (value, score), (cost, slope, _) = likelihood(point), penalty(point)
        return cost - value, whitening.T @ (slope - score)

    options = {"ftol": 1e-13, "gtol": 2e-4, "maxiter": 300, "maxcor": 30}
    found = minimize(loss, np.zeros(likelihood.size), jac=True, method="L-BFGS-B", options=options)  # type: ignore[call-overload]
    best = parameters + whitening @ found.x
    (value, score), (_, slope, curvature) = likelihood(best), penalty(best)
    covariance = _invert(likelihood.information(best, is_observed=True) + np.diag(curvature))
    errors = np.sqrt(covariance.diagonal())
    described = zip(terms, likelihood.centres, likelihood.scales, likelihood.slots[1:], strict=True)
    return ChainFit(
        allowed=allowed,
        rates=np.exp(best[: penalty.moves]),
        log_rate_covariance=covariance[: penalty.moves, : penalty.moves],
        minus_two_log_likelihood=-2 * value,
        pairs=len(pairs),
        converged=bool(
            (score - slope) @ covariance @ (score - slope) < SCORE_TOLERANCE * likelihood.size
        ),
        effective_parameters=float(np.maximum(1 - errors**2 * curvature, 0).sum()),
        effects=tuple(
            Effect(
                term.name, centre, best[slots] / scale, errors[slots] / scale, *_limits(pairs, term)
            )
            for term, centre, scale, slots in described
        ),
    )


def even_rates(pairs: Pairs, allowed: BoolArray) -> FloatArray:
    """Return the overall pace for each move, shaped (move,): a prior that borrows from nobody."""
    moved = (pairs.start_state != pairs.end_state).sum()
    return np.full(int(allowed.sum()), (moved + 1) / (pairs.interval_years.sum() + 10))


def _limits(pairs: Pairs, term: Term) -> tuple[float, float]:
    values = pairs.covariates[term.name]
    known = values[np.isfinite(values)]
    return (float(known.min()), float(known.max())) if len(known) else (0, 0)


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
    """Return the moves seen per year spent, drawn towards the overall pace, shaped (move,)."""
    states = len(allowed)
    moved = pairs.start_state != pairs.end_state
    overall = (moved.sum() + 0.5) / pairs.interval_years.sum()
    left = np.bincount(pairs.start_state, weights=moved, minlength=states)
    spent = np.bincount(
        pairs.start_state, weights=pairs.interval_years * (1 - moved / 2), minlength=states
    )
    seen = np.bincount(pairs.start_state * states + pairs.end_state, minlength=states**2)
    ways = (seen.reshape(states, states) + 0.5) * allowed
    source = np.nonzero(allowed)[0]
    return np.asarray(
        ((left + 1) / (spent + 1 / overall) / np.maximum(ways.sum(axis=1), 0.5))[source]
        * ways[allowed]
    )


def _invert(information: FloatArray) -> FloatArray:
    """Invert the information. A direction that the data leave open gets a very large variance."""
    values, vectors = np.linalg.eigh(information)
    return np.asarray((vectors / np.maximum(values, 1e-4)) @ vectors.T)
