"""An uncertainty says what is not known of a law's parameters, for a simulation to draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.draws import Keys, bits, log_variance, lognormal_quantiles, pick

UNSUITED = "This uncertainty does not suit its cohort's law."


@dataclass(frozen=True)
class UncertainRates:
    """A Markov law's rates are drawn once for each future, for all its components."""

    log_rate_covariance: FloatArray
    key: int = 0
    """Cohorts with the same key share their draws, within a scenario or between two."""
    drift: float = 0
    """Each future has one pace for all cohorts: a lognormal factor with this log deviation."""


@dataclass(frozen=True)
class Sighting:
    """Each component had reached this indicator so many years before the first; NaN is unknown."""

    indicator: FloatArray
    years_ago: FloatArray


@dataclass(frozen=True)
class UncertainDurations:
    """Each component's t12, t23 and t34 are lognormal around the law's, with this spread.

    A component is as old as its most advanced sighting makes it; with none, as the law says.
    """

    spread: float = 0.3
    sightings: Sequence[Sighting] = ()
    drift: float = 0
    """The pace of `UncertainRates.drift` applies from the first year."""

    def draw(self, durations_years: FloatArray, keys: Keys) -> FloatArray:
        """Return durations shaped (component, future, stage), for keys (component, future)."""
        factors = lognormal_quantiles(float(log_variance(self.spread)))
        durations = np.empty((len(keys), 3, keys.shape[1]))
        for stage, typical in enumerate(durations_years.T):
            np.multiply(pick(factors, bits(keys, stage)), typical[:, None], out=durations[:, stage])
        return durations.swapaxes(1, 2)


@runtime_checkable
class DurationUncertainty(Protocol):
    """A duration law can be sampled with anything that draws durations in this way."""

    @property
    def sightings(self) -> Sequence[Sighting]:
        """Each future works out the components' ages from these, with its own durations."""

    def draw(self, durations_years: FloatArray, keys: Keys) -> FloatArray:
        """Return durations shaped (component, future, stage), for keys (component, future)."""


Uncertainty = UncertainRates | DurationUncertainty
