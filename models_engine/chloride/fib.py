"""In the variant of fib Bulletin 34 (2006), D falls with age, behind a convection zone."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, erfcinv

from models_engine.arrays import FloatArray
from models_engine.chloride.ingress import SECONDS_A_YEAR

REFERENCE_AGE_YEARS = 0.0767
REFERENCE_K, ACTIVATION_K = 293, 4800


class Beta(NamedTuple):
    mean: float
    deviation: float
    low: float
    high: float

    def draw(self, random: np.random.Generator, count: int) -> FloatArray:
        width = self.high - self.low
        mean = (self.mean - self.low) / width
        size = mean * (1 - mean) / (self.deviation / width) ** 2 - 1
        return self.low + width * random.beta(mean * size, (1 - mean) * size, count)


# As secondary sources give them.
THRESHOLD_PCT_OF_BINDER = Beta(0.60, 0.15, 0.2, 2)
SPLASH_CONVECTION_MM = Beta(8.9, 5.6, 0, 50)
AGEING_EXPONENTS = {
    "portland": Beta(0.30, 0.12, 0, 1),
    "fly_ash": Beta(0.60, 0.15, 0, 1),
    "slag": Beta(0.45, 0.20, 0, 1),
}


def temperature_factor(celsius: float) -> float:
    """Return the factor on a D that was measured at 20 °C."""
    return float(np.exp(ACTIVATION_K * (1 / REFERENCE_K - 1 / (celsius + 273))))


@dataclass(frozen=True)
class FibIngress:
    """In fib's ingress, `load` is the content Cs at the convection depth, and D is at 28 days."""

    load: ArrayLike
    diffusion_m2_s: ArrayLike
    ageing_exponent: ArrayLike = AGEING_EXPONENTS["portland"].mean
    convection_mm: ArrayLike = SPLASH_CONVECTION_MM.mean
    background_pct: float = 0

    def _length_mm(self, age_years: ArrayLike) -> FloatArray:
        age = np.maximum(age_years, 1e-12)
        diffusion = np.multiply(
            self.diffusion_m2_s, np.power(REFERENCE_AGE_YEARS / age, self.ageing_exponent)
        )
        return np.asarray(2000 * np.sqrt(diffusion * SECONDS_A_YEAR * age))

    def _reach(self, threshold_pct: ArrayLike) -> FloatArray:
        rise = np.maximum(np.subtract(self.load, self.background_pct), 1e-30)
        return np.asarray(
            erfcinv(np.clip(np.subtract(threshold_pct, self.background_pct) / rise, 1e-30, 1))
        )

    def content_pct(self, depth_mm: ArrayLike, age_years: ArrayLike) -> FloatArray:
        u = np.maximum(np.subtract(depth_mm, self.convection_mm), 0) / self._length_mm(age_years)
        return np.asarray(
            self.background_pct + np.subtract(self.load, self.background_pct) * erfc(u)
        )

    def front_mm(self, age_years: ArrayLike, threshold_pct: ArrayLike) -> FloatArray:
        reach = self._reach(threshold_pct)
        return np.where(
            reach > 0, np.add(reach * self._length_mm(age_years), self.convection_mm), 0
        )

    def initiation_age_years(self, depth_mm: ArrayLike, threshold_pct: ArrayLike) -> FloatArray:
        reach = self._reach(threshold_pct)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            ratio = np.maximum(np.subtract(depth_mm, self.convection_mm), 0) / (
                reach * self._length_mm(1)
            )
            return np.where(reach > 0, ratio ** (2 / np.subtract(1, self.ageing_exponent)), np.inf)

    def drawn(self, binder: str, random: np.random.Generator, count: int) -> "FibIngress":
        """Draw the exponent and any convection depth from the code's laws, each shaped (draw,)."""
        convection = SPLASH_CONVECTION_MM.draw(random, count) if self.convection_mm else 0
        return replace(
            self,
            ageing_exponent=AGEING_EXPONENTS[binder].draw(random, count),
            convection_mm=convection,
        )
