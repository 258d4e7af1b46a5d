"""The pace of ageing drifts from the fitted one, by a spread that is learnt from past errors."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq
from scipy.special import gammainc, ndtri

from models_engine.arrays import FloatArray

USUAL_DRIFT = 0.2
"""Without a history, the logarithm of the pace has this standard deviation."""
USUAL_WEIGHT = 3.0
"""The usual drift weighs as much as this many errors, and no origin's errors weigh more."""
LEAST_DRIFT = 0.05
BAND = (0.05, 0.5, 0.95)
DEVIATIONS = np.array([-3, -1.5, 0, 1.5, 3])
"""A measure is forecast at these many drifts from the fitted pace, and interpolated between."""
FUTURES = ndtri((np.arange(200) + 0.5) / 200)


@dataclass(frozen=True)
class PaceError:
    """A forecast from `origin` would have been right with all rates times exp(`log_pace`)."""

    origin: int
    seen_by: int
    """The outcome was known by the end of this year."""
    log_pace: float
    noise: float
    """Chance and the fit's own errors give `log_pace` this variance."""


def learnt_drift(errors: Iterable[PaceError]) -> float:
    """Return the root mean square of the errors and of the usual drift, net of their noise.

    An error counts for less as its noise nears the usual drift, so a small network learns slowly.
    The errors of one origin share their years, and so have a limited weight in all.
    """
    known = np.reshape([(error.origin, error.log_pace, error.noise) for error in errors], (-1, 3))
    origins, log_pace, noise = known.T
    origin = np.unique(origins, return_inverse=True)[1]
    # The square of a normal error has a variance that grows as the square of its own.
    weights = (USUAL_DRIFT**2 / (USUAL_DRIFT**2 + noise)) ** 2
    weights /= np.maximum(np.bincount(origin, weights) / USUAL_WEIGHT, 1)[origin]
    squares = USUAL_WEIGHT * USUAL_DRIFT**2 + weights @ (log_pace**2 - noise)
    return float(np.sqrt(max(squares / (USUAL_WEIGHT + weights.sum()), LEAST_DRIFT**2)))


def band(means: FloatArray, variances: FloatArray, levels: Sequence[float] = BAND) -> list[float]:
    """Return quantiles of a total, from its mean and variance at each pace of `DEVIATIONS`.

    At a given pace the total is taken as gamma, which is skewed and never negative.
    """
    logs = np.log(np.maximum([means, variances], 1e-12))
    mean, variance = np.exp(PchipInterpolator(DEVIATIONS, logs, axis=1)(FUTURES))
    shape, scale = mean**2 / variance, variance / mean
    top = float((mean + 10 * np.sqrt(variance)).max())

    def excess(total: float, level: float) -> float:
        return float(gammainc(shape, total / scale).mean() - level)

    return [float(brentq(excess, 0, top, args=(level,))) for level in levels]
