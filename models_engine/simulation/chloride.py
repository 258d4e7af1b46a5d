"""The chloride law draws each face's parameters, and works out its durations from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.chloride import Ingress
from models_engine.draws import Keys, bits, log_variance, lognormal, normal
from models_engine.uncertainty import Sighting


@dataclass(frozen=True)
class UncertainChloride:
    """Each face's cover, D, J and threshold are lognormal, and give its durations."""

    means: FloatArray
    """Each face has a row: cover in mm, D in m²/s, J in g/m²/year, and threshold in %."""
    spreads: FloatArray
    """The coefficients of variation are shaped (face, parameter), like the means."""
    background_pct: float = 0
    density_kg_m3: float = 2400
    sightings: Sequence[Sighting] = ()
    drift: float = 0

    def draw(self, durations_years: FloatArray, keys: Keys) -> FloatArray:
        """Return durations shaped (face, future, stage), for `keys` shaped (face, future)."""
        normals = normal(bits(keys[..., None], np.arange(4)))
        drawn = self.means[:, None] * lognormal(normals, log_variance(self.spreads[:, None]))
        cover, diffusion, flux, threshold = np.moveaxis(drawn, -1, 0)
        ingress = Ingress(
            flux, diffusion, background_pct=self.background_pct, density_kg_m3=self.density_kg_m3
        )
        return ingress.durations_years(cover, threshold)
