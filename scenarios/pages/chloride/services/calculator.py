"""The calculator says when corrosion starts in a face that is not in the inventory."""

from dataclasses import dataclass, replace

import numpy as np

from models_engine import chloride
from models_engine.arrays import FloatArray
from models_engine.chloride.internal import fib
from scenarios.ageing.models import ChlorideSettings
from scenarios.pages.chloride.schema import DRAWS, SURFACES, CalculatorInputs
from scenarios.pages.chloride.services.curves import (
    IngressCurves,
    InitiationCurve,
    ingress_curves,
    initiation_curve,
    reliability_index,
)
from scenarios.stock.faces import DIFFUSION_UNIT, usual_ingress

LATEST_START_YEARS = 1000


@dataclass(frozen=True)
class CalculatedFace:
    """The front, the chance of corrosion and its reliability index are those at `age_years`."""

    initiation_age_years: float | None
    """There is none if the front does not reach the steel within a thousand years."""
    age_years: float
    front_mm: float
    chance: float
    reliability_index: float
    curves: IngressCurves
    initiation: InitiationCurve


def calculate_face(inputs: CalculatorInputs, settings: ChlorideSettings) -> CalculatedFace:
    age, cover_mm = inputs.age_years, inputs.cover_mm
    ages = np.unique([age, *range(int(max(100, 1.5 * age)) + 1)])
    solve = _solve_fib if inputs.model == "fib" else _solve_surface
    ingress, threshold_pct, chances = solve(inputs, settings, ages)
    start = float(ingress.initiation_age_years(cover_mm, threshold_pct))
    chance = float(chances[ages == age][0])
    profile_ages = [age / 4, age / 2, age, 1.5 * age]
    return CalculatedFace(
        initiation_age_years=start if start < LATEST_START_YEARS else None,
        age_years=age,
        front_mm=float(ingress.front_mm(age, threshold_pct)),
        chance=chance,
        reliability_index=reliability_index(chance),
        curves=ingress_curves(ingress, profile_ages, float(ages[-1]), cover_mm, threshold_pct),
        initiation=initiation_curve(ages.tolist(), chances.tolist()),
    )


def _solve_surface(
    inputs: CalculatorInputs, settings: ChlorideSettings, ages: FloatArray
) -> tuple[chloride.Ingress, float, FloatArray]:
    """Return the ingress, the threshold, and the chances of initiation, shaped like `ages`."""
    ingress = usual_ingress(
        settings,
        load=inputs.load,
        diffusion_m2_s=inputs.diffusion * DIFFUSION_UNIT,
        surface=SURFACES[inputs.model],
    )
    random = np.random.default_rng(0)
    chances = chloride.initiation_probability(
        ingress, inputs.cover_mm, inputs.threshold_pct, ages, _spreads(settings), random, DRAWS
    )
    return ingress, inputs.threshold_pct, chances


def _solve_fib(
    inputs: CalculatorInputs, settings: ChlorideSettings, ages: FloatArray
) -> tuple[chloride.FibIngress, float, FloatArray]:
    """Return the ingress, the threshold, and the chances of initiation, shaped like `ages`."""
    ingress = chloride.FibIngress(
        inputs.load,
        inputs.diffusion * DIFFUSION_UNIT * fib.temperature_factor(inputs.temperature_c),
        fib.AGEING_EXPONENTS[inputs.binder].mean,
        fib.SPLASH_CONVECTION_MM.mean * inputs.in_splash_zone,
        settings.background_pct,
    )
    # The thresholds scatter as fib's do, around the one that was typed.
    to_typed = inputs.threshold_pct / fib.THRESHOLD_PCT_OF_BINDER.mean
    random = np.random.default_rng(0)
    uncertain = ingress.drawn(inputs.binder, random, DRAWS)
    thresholds = fib.THRESHOLD_PCT_OF_BINDER.draw(random, DRAWS) * to_typed
    spreads = replace(_spreads(settings), threshold=0)
    chances = chloride.initiation_probability(
        uncertain, inputs.cover_mm, thresholds, ages, spreads, random, DRAWS
    )
    return ingress, inputs.threshold_pct, chances


def _spreads(settings: ChlorideSettings) -> chloride.Spreads:
    return chloride.Spreads(
        settings.cover_spread,
        settings.diffusion_spread,
        settings.flux_spread,
        settings.threshold_spread,
    )
