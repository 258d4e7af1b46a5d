from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import erfc, ndtr

from models_engine import chloride
from models_engine.chloride import FibIngress, Ingress, Slices, Spreads, Surface
from models_engine.chloride.fib import THRESHOLD_PCT_OF_BINDER
from models_engine.chloride.regression import BORROWED, THESIS_FORM
from models_engine.risk.durations import indicator_at_age
from tests.support.needs import public_file

USUAL, TWELVE = Ingress(1), Ingress(12)


def close(expected, rel=1e-3):
    return pytest.approx(expected, rel=rel)


def test_the_reference_profile_front_and_ages():
    depths = np.array([0, 10, 30, 50, 70])
    assert TWELVE.content_pct(depths, 36) == close([0.50928, 0.40410, 0.24016, 0.13141, 0.06578])
    assert quad(TWELVE.content_pct, 0, 1000, args=(36,))[0] / 100 * 2400 == close(432)
    assert TWELVE.front_mm([10, 20, 36, 60], 0.06) == close([28.66, 48.03, 72.47, 102.17])
    assert Ingress(9.25).initiation_age_years(depths[2:], 0.06) == close([12.83, 24.89, 39.64])
    assert TWELVE.initiation_age_years(depths[2:], 0.06) == close([10.61, 21.16, 34.22])
    durations = TWELVE.durations_years(np.array(30.0), 0.06)
    assert indicator_at_age(durations, np.array([5, 10, 20, 36.0])) == close(
        [1.471, 1.942, 2.890, 4]
    )


def test_the_other_surface_conditions_follow_their_formulas():
    u = 0.02 / (2 * np.sqrt(1.4e-12 * 30 * 365.25 * 86400))
    rising = 0.01 * 30 * ((1 + 2 * u**2) * erfc(u) - 2 * u / np.sqrt(np.pi) * np.exp(-(u**2)))
    assert Ingress(0.01, surface=Surface.RISING).content_pct(20, 30) == close(rising, 1e-9)
    assert Ingress(0.4, surface=Surface.CONSTANT).content_pct(20, 30) == close(0.4 * erfc(u), 1e-9)
    assert FibIngress(0.4, 1.4e-12, 0, 5).content_pct(25, 30) == close(0.4 * erfc(u), 1e-9)
    assert Ingress(0.05, surface=Surface.CONSTANT).initiation_age_years(30, 0.06) == np.inf


@given(st.sampled_from([*Surface, None]), st.floats(0.1, 20), st.floats(0.2, 8), st.floats(12, 80))
def test_front_initiation_and_slice_means_agree_with_the_profile(surface, load, diffusion, depth):
    model = (
        FibIngress(load, diffusion * 1e-12)
        if surface is None
        else Ingress(load, diffusion * 1e-12, surface, 0.01)
    )
    age = model.initiation_age_years(depth, 0.06)
    assert model.content_pct(depth, age) == close(0.06, 1e-4)
    assert model.front_mm(age, 0.06) == close(depth, 1e-4)
    if surface is not None:
        mean = quad(model.content_pct, 5, depth, args=(age,))[0] / (depth - 5)
        assert model.slice_mean_pct(np.array(5.0), np.array(depth), age) == close(mean, 1e-6)


def cores(bounds, *rows, age=40):
    """A negative content stands for one below that limit."""
    contents = np.ravel(rows)
    starts, ends = np.tile(bounds[:-1], len(rows)), np.tile(bounds[1:], len(rows))
    return Slices(
        1.0 * starts, 1.0 * ends, np.abs(contents), contents < 0, np.full(len(contents), age)
    )


PI_353 = cores([0, 30, 60, 90], (0.058, 0.032, 0.011), (0.062, 0.037, 0.021), (0.082, 0.041, 0.019))


def test_the_cornice_of_pi_353_by_slices_and_by_the_thesis_s_band():
    fit = chloride.calibrate(PI_353, USUAL, 0.06)
    assert fit.doubt is None
    assert fit.parameters / [1, 1e-12] == close([2.383, 2.062], 0.01)
    assert fit.ingress.front_mm(40, 0.06) == close(20.57, 0.01)
    low, high = fit.initiation_interval(30, 0.06)
    assert low < fit.ingress.initiation_age_years(30, 0.06) < high
    assert chloride.front_band_mm(PI_353) == (40, 50)
    assert chloride.calibrate_to_band(PI_353, USUAL, 0.06).ingress.front_mm(40, 0.06) == close(45)


def test_the_footway_of_ps_3022_claims_no_precision():
    slices = cores(
        [0, 10, 20, 40, 60, 90],
        (-0.01, 0.029, 0.020, 0.020, -0.01),
        (-0.01, 0.026, 0.019, 0.010, -0.01),
    )
    assert slices.is_washed_out
    for used in (slices, slices.without_outer()):
        fit = chloride.calibrate(used, USUAL, 0.06)
        assert (fit.doubt, fit.parameters[1]) == ("below_threshold", 1.4e-12)
        assert fit.ingress.front_mm(40, 0.06) == 0
        low, high = fit.initiation_interval(12, 0.06)
        assert high > 1.5 * low


def test_the_astm_c1556_example():
    depths = np.array([*range(1, 11), 15, 20, 25.0])
    contents = [
        0.368,
        0.450,
        0.410,
        0.326,
        0.266,
        0.231,
        0.175,
        0.183,
        0.132,
        0.124,
        0.117,
        0.080,
        0.078,
    ]
    points = Slices(depths, depths, np.array(contents), np.zeros(13, bool), np.ones(13))
    usual = Ingress(1, surface=Surface.CONSTANT, background_pct=0.085)
    fit = chloride.calibrate(points.without_outer(), usual, 0.1)
    assert fit.parameters / [1, 1e-13] == close([0.6048, 4.86])
    assert chloride.calibrate(points, usual, 0.1).parameters[1] / fit.parameters[1] == close(
        1.42, 0.005
    )


@pytest.mark.parametrize(
    ("slices", "doubt"),
    [
        (cores([0, 20, 40], (0.3, 0.1)), "few_slices"),
        (cores([0, 20], (0.3,)), "few_slices"),
        (cores([0, 20, 40, 60], (0.2, 0.21, 0.2)), "flat"),
        (cores([0, 20, 40, 60], (-0.01, -0.01, -0.01)), "below_threshold"),
    ],
)
def test_d_is_held_where_the_cores_cannot_identify_it(slices, doubt):
    fit = chloride.calibrate(slices, USUAL, 0.06)
    assert (fit.doubt, fit.parameters[1]) == (doubt, 1.4e-12)
    assert np.isfinite(fit.intervals).all()


def test_a_limit_is_neither_zero_nor_the_limit():
    def diffusion(last):
        return chloride.calibrate(
            cores([0, 20, 40, 60], (0.2, 0.08, last), (0.17, 0.06, last)), USUAL, 0.06
        ).parameters[1]

    assert diffusion(0) < diffusion(-0.03) < diffusion(0.03)


def test_intervals_cover_the_true_parameters_about_19_times_in_20():
    random, truth, bounds = np.random.default_rng(1), Ingress(6, 1e-12), np.arange(0, 81, 20.0)
    means = truth.slice_mean_pct(bounds[:-1], bounds[1:], 40)
    covered = []
    for _ in range(100):
        fit = chloride.calibrate(
            cores(bounds, *np.abs(random.normal(means, 0.012, (3, 4)))), USUAL, 0.06
        )
        covered += [
            low < value < high for (low, high), value in zip(fit.intervals, (6, 1e-12), strict=True)
        ]
    assert 0.9 <= np.mean(covered) <= 0.99


def test_the_thesis_s_regressions():
    faces = pd.read_csv(public_file("cases/pier-flux.csv"))
    columns = {
        "altitude": "altitude_m",
        "distance": "distance_m",
        "salt": "salt_kg_m2_year",
        "traffic": "traffic",
    }
    exposure, flux = (
        {name: faces[column].to_numpy() for name, column in columns.items()},
        faces["flux_g_m2_year"].to_numpy(),
    )
    correlations = [np.corrcoef(flux, values)[0, 1] for values in exposure.values()]
    assert correlations == pytest.approx([0.955, -0.730, 0.382, -0.201], abs=5e-4)
    fits = chloride.regress_flux(flux, exposure, faces["structure"].to_numpy())
    forms = {tuple(fit.coefficients): fit for fit in fits}
    thesis, altitude = forms[THESIS_FORM], forms["altitude", "constant"]
    assert [*thesis.coefficients.values(), thesis.error] == close([0.024924, 1.776256, 1.603])
    assert [*altitude.coefficients.values(), altitude.error] == close([0.018536, 5.866131, 1.290])
    assert forms["constant",].error == close(4.201)
    assert not thesis.is_physical
    assert fits[0].error <= altitude.error
    assert BORROWED.coefficients == close(altitude.coefficients)
    assert BORROWED.ranges == altitude.ranges
    assert altitude.predict({"altitude": np.array([400, 2000, np.nan])})[1].tolist() == [
        False,
        True,
        True,
    ]


def test_with_only_the_cover_uncertain_monte_carlo_gives_the_exact_probability():
    ages, variance = np.array([6, 10, 16.0]), np.log1p(0.25**2)
    exact = ndtr((np.log(TWELVE.front_mm(ages, 0.06) / 30) + variance / 2) / np.sqrt(variance))
    found = chloride.initiation_probability(
        TWELVE, 30, 0.06, ages, Spreads(0.25, 0, 0, 0), np.random.default_rng(0), 40_000
    )
    assert found == pytest.approx(exact, abs=0.008)
    assert chloride.reliability_index(np.array([0.5, 0.1])) == close([0, 1.2816])


def test_the_fib_laws_have_their_stated_moments():
    random = np.random.default_rng(0)
    model = replace(FibIngress(0.4, 1e-11), convection_mm=8.9).drawn("fly_ash", random, 50_000)
    drawn = [
        THRESHOLD_PCT_OF_BINDER.draw(random, 50_000),
        model.ageing_exponent,
        model.convection_mm,
    ]
    assert [*np.mean(drawn, axis=1), *np.std(drawn, axis=1)] == close(
        [0.6, 0.6, 8.9, 0.15, 0.15, 5.6], 0.02
    )
