"""These services compute the points of the three charts that describe one face."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine import chloride
from models_engine.arrays import BoolArray, FloatArray
from scenarios.pages.chloride.schema import DRAWS


@dataclass(frozen=True)
class MeasuredSlices:
    """A face's cores gave these contents. Each array is shaped (slice,)."""

    middle_mm: FloatArray
    half_thickness_mm: FloatArray
    content_pct: FloatArray
    is_below_limit: BoolArray
    age_years: float
    """The face was this old when it was last cored."""
    front_band_mm: tuple[float, float] | None
    """The thesis places the front between these depths, unless it lies beyond the core."""


@dataclass(frozen=True)
class IngressCurves:
    """Chloride is profiled by depth at a few ages, and its critical front is followed in time."""

    cover_mm: float
    threshold_pct: float
    depths_mm: list[float]
    profiles_pct: list[tuple[float, list[float]]]
    """Each profile is an age in years, and the content at each of `depths_mm`."""
    ages_years: list[float]
    fronts_mm: list[float]
    """The critical front is this deep at each of `ages_years`."""
    measured: MeasuredSlices | None


@dataclass(frozen=True)
class InitiationCurve:
    """At each time, corrosion has started with a chance, which a reliability index restates."""

    times: Sequence[float]
    chances: Sequence[float]
    reliability_indices: Sequence[float]


def ingress_curves(
    ingress: chloride.Ingress | chloride.FibIngress,
    profile_ages: Sequence[float],
    oldest_years: float,
    cover_mm: float,
    threshold_pct: float,
    slices: chloride.Slices | None = None,
) -> IngressCurves:
    deepest_mm = float(max(100, 1.2 * cover_mm, *(() if slices is None else slices.to_mm)))
    depths_mm, ages_years = np.linspace(0, deepest_mm, 101), np.linspace(0, oldest_years, 121)
    return IngressCurves(
        cover_mm=cover_mm,
        threshold_pct=threshold_pct,
        depths_mm=depths_mm.tolist(),
        profiles_pct=[(age, ingress.content_pct(depths_mm, age).tolist()) for age in profile_ages],
        ages_years=ages_years.tolist(),
        fronts_mm=ingress.front_mm(ages_years, threshold_pct).tolist(),
        measured=None if slices is None else _measured(slices),
    )


def initiation_curve(times: Sequence[float], chances: Sequence[float]) -> InitiationCurve:
    indices = chloride.reliability_index(np.array(chances), DRAWS)
    return InitiationCurve(times, chances, indices.tolist())


def reliability_index(chance: float) -> float:
    return float(chloride.reliability_index(np.array(chance), DRAWS))


def _measured(slices: chloride.Slices) -> MeasuredSlices:
    return MeasuredSlices(
        middle_mm=(slices.from_mm + slices.to_mm) / 2,
        half_thickness_mm=(slices.to_mm - slices.from_mm) / 2,
        content_pct=slices.content_pct,
        is_below_limit=slices.is_below_limit,
        age_years=float(slices.age_years.max()),
        front_band_mm=chloride.front_band_mm(slices),
    )
