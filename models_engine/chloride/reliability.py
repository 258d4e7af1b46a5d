"""The probability that corrosion has started is estimated by Monte-Carlo."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from scipy.special import ndtri

from models_engine.arrays import FloatArray
from models_engine.chloride.fib import FibIngress
from models_engine.chloride.ingress import Ingress

AnyIngress = TypeVar("AnyIngress", Ingress, FibIngress)


@dataclass(frozen=True)
class Spreads:
    """Spreads are the coefficients of variation of independent lognormal laws.

    The given values are their means.
    """

    cover: float = 0.25
    diffusion: float = 0.3
    load: float = 0.3
    threshold: float = 0.25


def lognormal_factors(spread: float, random: np.random.Generator, count: int) -> FloatArray:
    variance = np.log1p(spread**2)
    return np.exp(np.sqrt(variance) * random.standard_normal(count) - variance / 2)


def drawn(
    ingress: AnyIngress, spreads: Spreads, random: np.random.Generator, count: int
) -> AnyIngress:
    return replace(
        ingress,
        load=np.multiply(ingress.load, lognormal_factors(spreads.load, random, count)),
        diffusion_m2_s=np.multiply(
            ingress.diffusion_m2_s, lognormal_factors(spreads.diffusion, random, count)
        ),
    )


def initiation_probability(
    ingress: AnyIngress,
    cover_mm: float,
    threshold_pct: float | FloatArray,
    ages_years: FloatArray,
    spreads: Spreads,
    random: np.random.Generator,
    draws: int = 10_000,
) -> FloatArray:
    """Return the chance that one face's front has reached the steel by each age, shaped (age,)."""
    cover = cover_mm * lognormal_factors(spreads.cover, random, draws)
    threshold = threshold_pct * lognormal_factors(spreads.threshold, random, draws)
    started = np.sort(drawn(ingress, spreads, random, draws).initiation_age_years(cover, threshold))
    return np.searchsorted(started, ages_years, side="right") / draws


def reliability_index(probability: FloatArray, draws: int = 10_000) -> FloatArray:
    """Return β = −Φ⁻¹(p), within what that many draws can tell."""
    return np.asarray(-ndtri(np.clip(probability, 0.5 / draws, 1 - 0.5 / draws)))
