import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.optimize import approx_fprime

from models_engine import markov
from models_engine.markov.backtest import ranked_probability_scores
from models_engine.markov.likelihood import PanelLikelihood
from models_engine.markov.published import MOTORWAY_FIVE_YEARS, motorway_generator
from tests.support.maryland import RATINGS, adjacent_pairs
from tests.support.needs import run_r


def simulated_pairs(generator, count, seed):
    random = np.random.default_rng(seed)
    start = random.integers(len(generator), size=count)
    years = random.uniform(0.5, 9, count).round(1)
    rows = markov.transition_matrices(generator, years)[np.arange(count), start]
    end = (rows.cumsum(axis=1) > random.random((count, 1))).argmax(axis=1)
    begun = random.uniform(2000, 2015, count).round()
    return markov.Pairs(np.arange(count), begun, begun + years, start, end, np.zeros(count, bool))


def msm_pairs(name, subject, time):
    script = f"write.csv({name}[c('{subject}', '{time}', 'state')], row.names=FALSE)"
    visits = pd.read_csv(io.StringIO(run_r(script))).sample(frac=1, random_state=0)
    columns = visits[subject], visits[time], visits["state"] - 1
    return markov.pair_visits(markov.Visits(*map(np.array, columns)), shortest_years=0)


def test_psor_gives_msm_s_likelihood_rates_and_intervals():
    fit = markov.fit_chain(msm_pairs("psor", "ptnum", "months"), markov.one_grade_down(4))
    assert fit.converged
    assert fit.minus_two_log_likelihood == pytest.approx(1246.015, abs=1e-3)
    assert fit.rates == pytest.approx([0.09125, 0.15716, 0.25982], rel=2e-4)
    script = (
        "q <- rbind(c(0,.1,0,0), c(0,0,.1,0), c(0,0,0,.1), 0);"
        "cat(sqrt(diag(msm(state ~ months, ptnum, psor, qmatrix=q)$covmat)))"
    )
    assert fit.log_rate_errors == pytest.approx(list(map(float, run_r(script).split())), rel=1e-2)


def test_cav_with_moves_both_ways_gives_msm_s_values():
    allowed = np.array([[0, 1, 0, 1], [1, 0, 1, 1], [0, 1, 0, 1], [0, 0, 0, 0]], bool)
    fit = markov.fit_chain(msm_pairs("cav", "PTNUM", "years"), allowed)
    assert fit.minus_two_log_likelihood == pytest.approx(3986.087, abs=1e-3)
    expected = [0.12607, 0.04864, 0.23789, 0.30506, 0.07589, 0.15064, 0.33439]
    assert fit.rates == pytest.approx(expected, rel=3e-4)


def test_maryland_s_decks_give_the_reference_fit():
    pairs = adjacent_pairs(RATINGS[0])[0].pure_deterioration()
    fit = markov.fit_chain(pairs, markov.one_grade_down(7))
    assert fit.pairs == 6772
    assert fit.minus_two_log_likelihood == pytest.approx(6958.5, abs=0.05)
    assert fit.rates[:5] == pytest.approx([0.345, 0.128, 0.0266, 0.0237, 0.0172], rel=0.01)
    assert round(fit.rates[5], 3) == 0.013, "the reference has two digits"


@given(st.integers(0, 10**6), st.integers(2, 6), st.booleans())
@pytest.mark.parametrize("other_moves", [0, 0.3])
def test_likelihood_and_gradient_match_the_matrix_exponential(
    other_moves, seed, states, equal_rates
):
    random = np.random.default_rng(seed)
    allowed = markov.one_grade_down(states) | (random.random((states, states)) < other_moves)
    np.fill_diagonal(allowed, False)
    log_rates = np.log(0.2) + (not equal_rates) * random.normal(size=allowed.sum())
    pairs = simulated_pairs(markov.generator_from_rates(allowed, np.exp(log_rates)), 60, seed)

    def direct(logs):
        generator = markov.generator_from_rates(allowed, np.exp(logs))
        matrices = expm(pairs.interval_years[:, None, None] * generator)
        return np.log(matrices[np.arange(60), pairs.start_state, pairs.end_state]).sum()

    value, gradient = PanelLikelihood(pairs, allowed)(log_rates)
    assert value == pytest.approx(direct(log_rates), abs=1e-7)
    assert gradient == pytest.approx(approx_fprime(log_rates, direct, 1e-6), abs=1e-3)


def test_intervals_cover_the_true_rates_about_19_times_in_20():
    allowed, rates = markov.one_grade_down(4), np.array([0.2, 0.08, 0.05])
    covered = []
    for seed in range(80):
        pairs = simulated_pairs(markov.generator_from_rates(allowed, rates), 400, seed)
        low, high = markov.fit_chain(pairs, allowed).rate_intervals.T
        covered.extend((low < rates) & (rates < high))
    assert 0.91 < np.mean(covered) < 0.99


def test_a_grade_nobody_has_left_borrows_its_rate():
    allowed = markov.one_grade_down(3)
    pairs = simulated_pairs(markov.generator_from_rates(allowed, np.array([0.1, 0])), 90, 1)
    assert markov.fit_chain(pairs, allowed).rates[1] < 1e-4
    assert 1e-3 < markov.fit_chain(pairs, allowed, np.array([0.1, 0.05])).rates[1] < 0.05
    nothing = pairs.where(np.zeros(90, bool))
    prior = np.array([0.3, 0.05])
    assert markov.fit_chain(nothing, allowed, prior).rates == pytest.approx(prior)


def test_a_move_that_is_not_allowed_is_refused():
    pairs = simulated_pairs(np.array([[-0.5, 0.5], [0.5, -0.5]]), 50, 1)
    with pytest.raises(ValueError, match="rule out"):
        markov.fit_chain(pairs, markov.one_grade_down(2))


def test_pairs_are_consecutive_visits_and_know_the_works_between():
    visits = markov.Visits(
        np.array([7, 3, 7, 7, 3, 3]),
        np.array([2010, 2001, 2000, 2005, 2001.1, 2008]),
        np.array([0, 1, 0, 2, 1, 0]),
    )
    works = markov.PastWorks(np.array([7, 9]), np.array([2007, 2003.0]), np.array([2008, 2003.0]))
    pairs = markov.pair_visits(visits, works)
    assert pairs.start_year.tolist() == [2001.1, 2000, 2005]
    assert pairs.spans_works.tolist() == [False, False, True]
    assert pairs.pure_deterioration().start_year.tolist() == [2000]


def test_counts_fold_improvements_into_the_diagonal():
    start, end = np.array([[0, 0, 1, 1, 1, 1], [0, 1, 0, 1, 1, 2]])
    pairs = markov.Pairs(start, np.zeros(6), np.ones(6), start, end, np.zeros(6, bool))
    assert markov.counts_matrix(pairs, 3).tolist() == [[0.5, 0.5, 0], [0, 0.75, 0.25], [0, 0, 1]]


def test_the_ranked_probability_score_grows_with_the_distance():
    forecasts = np.array([[1, 0, 0], [1, 0, 0], [1, 0, 0], [0.5, 0.5, 0]])
    assert ranked_probability_scores(forecasts, np.array([0, 1, 2, 1])).tolist() == [0, 1, 2, 0.25]


def test_the_backtest_trains_on_nothing_after_its_year():
    allowed = markov.one_grade_down(4)
    pairs = simulated_pairs(markov.generator_from_rates(allowed, np.full(3, 0.15)), 3000, 2)
    scores = markov.backtest([(pairs, allowed)], 2012)
    assert scores.training_pairs == (pairs.end_year < 2013).sum() == 3000 - scores.scored_pairs
    assert scores.likelihood < scores.counts < scores.no_change
    assert markov.backtest([(pairs, allowed)], 2040) is None


def test_the_published_matrix_and_its_nearest_generator():
    shares = np.array([0.20, 0.62, 0.14, 0.03, 0.01]) @ np.linalg.matrix_power(
        MOTORWAY_FIVE_YEARS, 4
    )
    assert shares == pytest.approx([0.02009, 0.51490, 0.35296, 0.07852, 0.03352], abs=1e-5)
    generator = motorway_generator()
    assert (generator - np.diag(generator.diagonal())).min() >= 0
    assert expm(5 * generator) == pytest.approx(MOTORWAY_FIVE_YEARS, abs=0.012)


def test_the_law_starts_from_each_component_s_own_last_inspection():
    generator = markov.generator_from_rates(markov.one_grade_down(2), np.array([0.1]))
    law = markov.MarkovLaw(generator, np.array([1, 4]), np.array([0, 0, 1]), np.array([0, 5, 2.0]))
    assert law.age(law.initial_shares())[0] == pytest.approx([np.exp(-0.1), np.exp(-0.6), 0])
