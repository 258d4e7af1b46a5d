"""A hindcast measures the parts that worsened, and the structures that fell to a worse class."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from models_engine.arrays import FloatArray, IntArray
from models_engine.markov.drift import DEVIATIONS, band
from models_engine.markov.together import Parts, WorstParts, move_factors

LOG_STEP = 0.01
WIDEST_LOG_PACE = 3.0


@dataclass(frozen=True)
class Total:
    """A total over some parts or structures was forecast within a band, and then observed."""

    at_risk: int
    expected_falls: float
    """At the fitted pace, this many of those at risk were expected to fall."""
    low: float
    median: float
    high: float
    observed: float


def _total(
    chances: FloatArray, weights: FloatArray, fit_variance: float, fell: np.ndarray
) -> Total:
    """Sum falls whose `chances` are shaped (pace, subject), at the paces of `DEVIATIONS`."""
    means, fitted = chances @ weights, len(DEVIATIONS) // 2
    growth = means / max(means[fitted], 1e-12)
    variances = (chances * (1 - chances)) @ weights**2 + fit_variance * growth**2
    low, median, high = np.minimum(band(means, variances), weights.sum()).tolist()
    expected = float(chances[fitted].sum())
    return Total(len(weights), expected, low, median, high, float(weights @ fell))


class Worsening:
    """Each of these parts, none of which improved, either kept its grade or lost it."""

    def __init__(self, parts: Parts) -> None:
        fit = parts.fit
        source = np.nonzero(fit.allowed)[0]
        pairs = parts.pairs.where(np.isin(parts.pairs.start_state, source))
        rates = fit.rates[:, None] * fit.rate_factors(pairs.covariates, len(pairs))
        by_move = rates * (source[:, None] == pairs.start_state) * pairs.interval_years
        self._exposure, self._fell = by_move.sum(axis=0), pairs.end_state > pairs.start_state
        slopes = by_move @ np.exp(-self._exposure)
        self._fit_variance = float(slopes @ fit.log_rate_covariance @ slopes)

    def _chances(self, log_pace: FloatArray | float) -> FloatArray:
        return np.asarray(-np.expm1(-np.multiply.outer(np.exp(log_pace), self._exposure)))

    def total(self, drift: float) -> Total:
        chances = self._chances(drift * DEVIATIONS)
        return _total(chances, np.ones(len(self._fell)), self._fit_variance, self._fell)

    def pace_error(self) -> tuple[float, float]:
        """Return the log pace at which the forecast meets the outcome, and its variance."""
        slowest, fastest = (self._chances(way * WIDEST_LOG_PACE).sum() for way in (-1, 1))
        falls = np.clip(np.clip(self._fell.sum(), 0.5, len(self._fell) - 0.5), slowest, fastest)
        log_pace = brentq(
            lambda log_pace: self._chances(log_pace).sum() - falls,
            -WIDEST_LOG_PACE,
            WIDEST_LOG_PACE,
        )
        chances = self._chances(0)
        slope = max(self._exposure @ (1 - chances), 1e-9)
        return float(log_pace), float((chances @ (1 - chances) + self._fit_variance) / slope**2)


def class_crossings(
    kinds: Sequence[Parts],
    state_factors: FloatArray,
    classes: IntArray,
    areas: FloatArray,
    drift: float,
) -> Iterator[tuple[bool, Total]]:
    """Yield the totals of the structures that fell to a worse class: by count, then by area.

    The parts' structures are numbered as `areas` is, and `classes` gives each state's class.
    `state_factors`, shaped (kind, state), correct the rates for parts that age together.
    """
    worst = WorstParts(kinds, len(areas))
    at_risk = np.flatnonzero(classes[worst.start] < classes[-1])
    last_of_class = np.searchsorted(classes, classes[worst.start[at_risk]], side="right") - 1
    fell = worst.end[at_risk] > last_of_class

    def log_stays(kind: int, log_factors: FloatArray | float) -> FloatArray:
        factors = move_factors(kinds[kind].fit.allowed, state_factors[kind]) * np.exp(log_factors)
        return np.asarray(worst.log_within(kind, factors)[last_of_class, at_risk])

    logs = np.array(
        [[log_stays(kind, drift * away) for away in DEVIATIONS] for kind in range(len(kinds))]
    )
    chances, fitted = -np.expm1(logs.sum(axis=0)), len(DEVIATIONS) // 2
    slopes = [
        np.array([log_stays(kind, step) for step in LOG_STEP * np.eye(len(parts.fit.rates))])
        - logs[kind, fitted]
        for kind, parts in enumerate(kinds)
    ]
    for by_area, weights in ((False, np.ones(len(at_risk))), (True, areas[at_risk])):
        gradients = [slope @ (weights * (1 - chances[fitted])) / LOG_STEP for slope in slopes]
        fit_variance = sum(
            float(gradient @ parts.fit.log_rate_covariance @ gradient)
            for gradient, parts in zip(gradients, kinds, strict=True)
        )
        if weights.any():
            yield by_area, _total(chances, weights, fit_variance, fell)
