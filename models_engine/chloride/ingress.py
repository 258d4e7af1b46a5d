"""Chloride diffuses into a half-space under three surface conditions (Bellaft 2016; Crank 1975).

All three are c = A·t^(n/2)·iⁿerfc(u), with u = x / 2√(Dt) and n = 0, 1 or 2, so one table of each
function gives the front and the initiation age without iterating. Contents are in % of concrete
mass, and every argument broadcasts.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc

from models_engine.arrays import FloatArray

SECONDS_A_YEAR = 365.25 * 86_400
USUAL_DIFFUSION_M2_S = 1.4e-12
LONGEST_YEARS = 1e4
"""This stands for "never" where a duration must be finite."""


class Surface(IntEnum):
    """The value of a surface condition is the order n of its solution, iⁿerfc."""

    CONSTANT = 0
    FLUX = 1
    RISING = 2


def repeated_erfc(order: int, u: FloatArray) -> FloatArray:
    below, value = 2 / np.sqrt(np.pi) * np.exp(-(u**2)), erfc(u)
    for n in range(1, order + 1):
        below, value = value, (below - 2 * u * value) / (2 * n)
    return np.asarray(np.maximum(value, 0))


@cache
def _table(order: int, power: int) -> tuple[FloatArray, FloatArray]:
    u = np.geomspace(1e-7, 8, 60_000)
    return power * np.log(u) - np.log(repeated_erfc(order, u)), u


def _solve(order: int, power: int, value: FloatArray) -> FloatArray:
    """Return the u at which iⁿerfc(u) / u^power falls to `value`; 0 if it starts below."""
    return np.asarray(np.interp(-np.log(value), *_table(order, power), left=0))


@dataclass(frozen=True)
class Ingress:
    """Chloride enters a face under a load, and diffuses through it.

    `load` is the flux J in g/m²/year, the surface content Cs in %, or its rise W in %/year.
    """

    load: ArrayLike
    diffusion_m2_s: ArrayLike = USUAL_DIFFUSION_M2_S
    surface: Surface = Surface.FLUX
    background_pct: float = 0
    density_kg_m3: float = 2400

    @property
    def _pace(self) -> FloatArray:
        """The pace of diffusion is 2√D, in mm per √year."""
        return np.asarray(2000 * np.sqrt(np.multiply(self.diffusion_m2_s, SECONDS_A_YEAR)))

    @property
    def _amplitude(self) -> FloatArray:
        load = np.maximum(self.load, 1e-30)
        if self.surface == Surface.FLUX:
            return np.asarray(400 * load / (self._pace * self.density_kg_m3))
        if self.surface == Surface.RISING:
            return np.asarray(4 * load)
        return np.asarray(np.maximum(load - self.background_pct, 1e-30))

    def _scales(self, age_years: ArrayLike) -> tuple[FloatArray, FloatArray]:
        root = np.sqrt(np.maximum(age_years, 1e-12))
        return self._amplitude * root**self.surface, self._pace * root

    def content_pct(self, depth_mm: ArrayLike, age_years: ArrayLike) -> FloatArray:
        height, length = self._scales(age_years)
        return self.background_pct + height * repeated_erfc(
            self.surface, np.divide(depth_mm, length)
        )

    def slice_mean_pct(
        self, from_mm: FloatArray, to_mm: FloatArray, age_years: ArrayLike
    ) -> FloatArray:
        """Return the mean content of each slice. A slice with no thickness is a point."""
        height, length = self._scales(age_years)
        start, end = from_mm / length, np.maximum(to_mm, from_mm + 1e-3) / length
        held = repeated_erfc(self.surface + 1, start) - repeated_erfc(self.surface + 1, end)
        return self.background_pct + height * held / (end - start)

    def front_mm(self, age_years: ArrayLike, threshold_pct: ArrayLike) -> FloatArray:
        """Return the depth at which the content equals the threshold; 0 until the surface does."""
        height, length = self._scales(age_years)
        return length * _solve(self.surface, 0, self._excess(threshold_pct) / height)

    def initiation_age_years(self, depth_mm: ArrayLike, threshold_pct: ArrayLike) -> FloatArray:
        """Return the age at which the front reaches this depth; infinite where it never does."""
        reach = np.maximum(depth_mm, 1e-3) / self._pace
        value = self._excess(threshold_pct) / (self._amplitude * reach**self.surface)
        with np.errstate(divide="ignore"):
            return np.asarray((reach / _solve(self.surface, self.surface, value)) ** 2)

    def durations_years(self, cover_mm: FloatArray, threshold_pct: ArrayLike) -> FloatArray:
        """Return the t12, t23 and t34 of the equivalent duration law, shaped (..., 3)."""
        depths = [cover_mm, cover_mm + 20, np.maximum(70, cover_mm + 30)]
        ages = [
            np.minimum(self.initiation_age_years(depth, threshold_pct), LONGEST_YEARS)
            for depth in depths
        ]
        return np.maximum(np.diff(np.stack(ages, axis=-1), prepend=0), 1e-3)

    def _excess(self, threshold_pct: ArrayLike) -> FloatArray:
        return np.asarray(np.maximum(np.subtract(threshold_pct, self.background_pct), 1e-30))
