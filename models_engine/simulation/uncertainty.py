"""What is not known of a cohort's ageing, besides the chance in its law."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.chloride import Ingress
from models_engine.simulation.draws import (
    Keys,
    bits,
    log_variance,
    lognormal,
    lognormal_quantiles,
    normal,
    pick,
)


@dataclass(frozen=True)
class UncertainRates:
    """Of a Markov law. The rates are drawn once for each future, for all its components."""

    log_rate_covariance: FloatArray
    key: int = 0
    """Cohorts with the same key share their draws, within a scenario or between two."""


@dataclass(frozen=True)
class Sighting:
    """By component: an indicator that it had reached, so many years before the first; or NaN."""

    indicator: FloatArray
    years_ago: FloatArray


@dataclass(frozen=True)
class UncertainDurations:
    """Each component's t12, t23 and t34 are lognormal around the law's, with this spread.

    A component is as old as its most advanced sighting makes it; with none, as the law says.
    """

    spread: float = 0.3
    sightings: Sequence[Sighting] = ()

    def draw(self, durations_years: FloatArray, keys: Keys) -> FloatArray:
        """By (component, future, stage), for `keys` by (component, future)."""
        factors = lognormal_quantiles(float(log_variance(self.spread)))
        durations = np.empty((len(keys), 3, keys.shape[1]))
        for stage, typical in enumerate(durations_years.T):
            np.multiply(pick(factors, bits(keys, stage)), typical[:, None], out=durations[:, stage])
        return durations.swapaxes(1, 2)


@dataclass(frozen=True)
class UncertainChloride:
    """Each face's cover, D, J and threshold are lognormal, and give its durations."""

    means: FloatArray
    """By (face, parameter): cover in mm, D in m²/s, J in g/m²/year, and threshold in %."""
    spreads: FloatArray
    """Their coefficients of variation, likewise."""
    background_pct: float = 0
    density_kg_m3: float = 2400
    sightings: Sequence[Sighting] = ()

    def draw(self, durations_years: FloatArray, keys: Keys) -> FloatArray:
        normals = normal(bits(keys[..., None], np.arange(4)))
        drawn = self.means[:, None] * lognormal(normals, log_variance(self.spreads[:, None]))
        cover, diffusion, flux, threshold = np.moveaxis(drawn, -1, 0)
        ingress = Ingress(
            flux, diffusion, background_pct=self.background_pct, density_kg_m3=self.density_kg_m3
        )
        return ingress.durations_years(cover, threshold)


Uncertainty = UncertainRates | UncertainDurations | UncertainChloride
