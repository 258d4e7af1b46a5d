from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import approx_fprime, minimize

from models_engine import markov
from models_engine.markov import Term
from models_engine.markov.likelihood import PanelLikelihood
from models_engine.markov.published import CONCRETE_YEARLY, MOTORWAY_AS_MAINTAINED
from models_engine.markov.transitions import faulty_rows
from tests.support.maryland import RATINGS, adjacent_pairs

DOWN = markov.one_grade_down(4)
RATES = np.array([0.15, 0.1, 0.08])


def histories(count, seed, pace=lambda visit, had_moved: 1, **covariates):
    """Three visits five years apart; `pace` scales the rates over each interval."""
    random, generator = np.random.default_rng(seed), markov.generator_from_rates(DOWN, RATES)
    states = [random.integers(2, size=count)]
    for visit in range(2):
        years = np.broadcast_to(5.0 * pace(visit, states[0] != states[-1]), count)
        rows = markov.transition_matrices(generator, years)[np.arange(count), states[-1]]
        states.append((rows.cumsum(axis=1) > random.random((count, 1))).argmax(axis=1))
    visits = markov.Visits(
        np.tile(np.arange(count), 3),
        np.repeat([2000.0, 2005, 2010], count),
        np.concatenate(states),
        {name: np.tile(values, 3) for name, values in covariates.items()},
    )
    return markov.pair_visits(visits)


def test_an_unscaled_covariate_is_recovered_without_overflow():
    traffic = np.random.default_rng(0).uniform(0, 2e5, 3000).round(-3)
    pairs = histories(3000, 1, lambda *_: np.exp(1e-5 * (traffic - 1e5)), traffic=traffic)
    fit = markov.fit_chain(pairs, DOWN, terms=[Term("traffic")])
    (effect,) = fit.effects
    assert fit.converged
    assert abs(effect.slopes[0] - 1e-5) < 3 * effect.errors[0] < 2e-6
    far = fit.rate_factors({"traffic": np.array([1e9, traffic.max(), np.nan])}, 3)[0]
    assert (far[0], far[2]) == (far[1], 1), "no extrapolation, and no effect where it is unknown"


def test_gradient_and_information_with_covariates_match_finite_differences():
    random = np.random.default_rng(0)
    pairs = histories(60, 1, age=random.normal(40, 9, 60), steel=1.0 * random.integers(2, size=60))
    likelihood = PanelLikelihood(pairs, DOWN, [Term("age", by_move=True), Term("steel")])
    point = np.concatenate([np.log(RATES), random.normal(0, 0.3, 4)])
    assert likelihood(point)[1] == pytest.approx(
        approx_fprime(point, lambda x: likelihood(x)[0], 1e-6), abs=1e-3
    )
    hessian = approx_fprime(point, lambda x: likelihood(x)[1], 1e-6)
    assert likelihood.information(point, is_observed=True) == pytest.approx(-hessian, abs=1e-3)


def test_a_thin_group_borrows_strength_and_a_large_one_does_not_need_to():
    member = np.arange(2000)
    groups = {"thin": 1.0 * (member < 3), "large": 1.0 * (member >= 1000)}
    pairs = histories(2000, 2, lambda *_: np.where(member < 3, 1e-9, 1 + groups["large"]), **groups)
    thin, large = markov.fit_chain(
        pairs, DOWN, terms=[Term(name, spread=0.3) for name in groups]
    ).effects
    assert 0.6 < np.exp(thin.slopes[0]) < 1
    assert thin.errors[0] < 0.3
    assert np.exp(large.slopes[0]) == pytest.approx(2, rel=0.1)


def test_maryland_s_decks_with_age_fit_no_worse_than_msm_left_them():
    pairs, age = adjacent_pairs(RATINGS[0])
    pairs = replace(pairs, covariates={"age": age}).pure_deterioration()
    plain, fit = (
        markov.fit_chain(pairs, markov.one_grade_down(7), terms=terms)
        for terms in ([], [Term("age", True)])
    )
    assert fit.converged
    assert plain.minus_two_log_likelihood - fit.minus_two_log_likelihood >= 0.99 * (6958.5 - 6770.6)


@pytest.mark.parametrize(
    ("test", "pace"),
    [
        (markov.homogeneity_test, lambda visit, had_moved: 1 + visit),
        (markov.order_test, lambda visit, had_moved: 1 + had_moved),
    ],
)
def test_the_checks_find_what_is_there_and_keep_their_level(test, pace):
    found = test(histories(1500, 0, pace), DOWN)
    assert found.p_value < 1e-4
    assert found.is_faster
    false_alarms = [test(histories(400, seed), DOWN).p_value < 0.1 for seed in range(60)]
    assert 1 <= sum(false_alarms) <= 13
    assert test(histories(8, 0), DOWN) is None


def test_shares_generated_from_the_published_matrix_give_it_back():
    shares = np.array([np.linalg.matrix_power(CONCRETE_YEARLY, age)[0] for age in range(21)])
    assert markov.age_profile_matrix(100 * shares, CONCRETE_YEARLY > 0) == pytest.approx(
        CONCRETE_YEARLY, abs=1e-5
    )
    pure = markov.fold_improvements(CONCRETE_YEARLY)
    assert pure[[2, 4]] == pytest.approx(np.array([[0, 0, 0.98, 0.02, 0], [0, 0, 0, 0, 1]]))


def test_the_age_profile_is_the_optimum_that_a_general_solver_finds():
    counts = np.random.default_rng(0).integers(1, 30, (12, 3)).astype(float)
    numbers, free = counts.sum(axis=1), np.ones((3, 3), bool)
    shares, weights = counts / numbers[:, None], 1 / (1 / numbers[1:] + 1 / numbers[:-1])

    def loss(entries):
        return weights @ ((shares[1:] - shares[:-1] @ entries.reshape(3, 3)) ** 2).sum(axis=1)

    rows = {"type": "eq", "fun": lambda entries: entries.reshape(3, 3).sum(axis=1) - 1}
    general = minimize(loss, np.full(9, 1 / 3), bounds=[(0, 1)] * 9, constraints=rows, tol=1e-12)
    assert loss(markov.age_profile_matrix(counts, free)) == pytest.approx(general.fun, rel=1e-7)


def test_counts_by_area_equal_counts_of_repeated_rows():
    pairs, area = histories(20, 0), np.random.default_rng(0).integers(1, 5, 40)
    repeated = pairs.where(np.repeat(np.arange(40), area))
    assert markov.counts_matrix(pairs, 4, 1.0 * area) == pytest.approx(
        markov.counts_matrix(repeated, 4)
    )


def test_typed_rows_must_sum_to_one_within_rounding():
    assert faulty_rows(np.array([[0.938, 0.063], [0.9, 0.12], [0.9, 0.07], [1.1, -0.1]])) == [2, 3]
    assert not faulty_rows(MOTORWAY_AS_MAINTAINED)


def test_years_and_bands():
    fit = markov.fit_chain(histories(500, 0), DOWN)
    assert fit.years_to_reach(3) == pytest.approx(np.cumsum(1 / fit.rates[::-1])[::-1])
    low, middle, high = fit.share_bands(np.eye(4)[0], np.array([10.0]), np.random.default_rng(0))[
        :, 0
    ]
    assert np.all(low < high)
    assert middle == pytest.approx(expm(10 * fit.generator)[0], abs=0.01)


def test_the_law_ages_each_component_at_its_own_rates():
    generator, factors = (
        markov.generator_from_rates(DOWN, RATES),
        np.array([[1, 2], [1, 0.5], [1, 3.0]]),
    )
    law = markov.MarkovLaw(generator, np.arange(1, 5.0), np.zeros(2, int), np.full(2, 4.0), factors)
    own, values = (
        markov.generator_from_rates(DOWN, RATES * factors[:, 1]),
        np.arange(8.0).reshape(4, 2),
    )
    assert law.age(law.initial_shares())[:, 1] == pytest.approx(expm(5 * own)[0])
    assert law.expect(values)[:, 1] == pytest.approx(expm(own) @ values[:, 1])
