import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from models_engine import draws
from models_engine.ageing_law import AgeingLaw
from models_engine.chloride import Ingress
from models_engine.chloride.reliability import Spreads, initiation_probability
from models_engine.markov import MarkovLaw, Pairs, fit_chain, generator_from_rates, one_grade_down
from models_engine.markov.transitions import transition_matrices
from models_engine.optimisation import rounding
from models_engine.programme import (
    Action,
    Cohort,
    Duty,
    Order,
    Target,
    Terms,
    plan_works,
)
from models_engine.risk import DurationLaw
from models_engine.simulation import (
    Sighting,
    Summary,
    UncertainChloride,
    UncertainDurations,
    UncertainRates,
    build_experiment,
    simulate,
    simulate_chunk,
)
from models_engine.simulation.futures import SERIES, merge
from models_engine.simulation.packing import pack, unpack
from models_engine.simulation.summary import mean_margin
from tests.support.graded import INDICATORS, graded_cohort
from tests.support.piers import cohort_of, random_piers

SPEND, EXPOSURE, HIGH, BACKLOG = map(SERIES.index, ("spend", "exposure", "high_risks", "backlog"))
EVERY_TERM = Terms(
    period_years=2,
    carry_over=True,
    preventive_shares=np.full(6, 0.25),
    centre_shares=np.array([0.5, 0.5]),
    most_structures=5,
    setup_cost=8_000,
    large_price=50_000,
    instalments=2,
    shortest_gap_years=3,
    inflation_rate=0.02,
    orders=[Order(3, 4, Duty.CONTRACTED, 1, 20_000), Order(8, 2, Duty.IMPOSED)],
)
BINDING_TARGET = Terms(targets=[Target(106, 5, np.full(220, 3.0))])


@pytest.fixture(autouse=True)
def _no_integer_search(monkeypatch):
    """It takes seconds to gain a little, and any programme will do to simulate."""
    monkeypatch.setattr(rounding, "SEARCH_SIZES", ())


def expected(programme):
    return {
        SPEND: programme.spend,
        EXPOSURE: programme.exposure_by_year,
        HIGH: programme.high_risks,
        BACKLOG: programme.cost_to_target.sum(axis=0),
    }


@pytest.mark.parametrize("terms", [Terms(), EVERY_TERM, BINDING_TARGET])
def test_with_nothing_uncertain_every_future_is_the_plan(terms):
    result = plan_works([cohort_of(random_piers(220, 0), 6)], np.full(6, 300_000.0), terms)
    summaries = simulate(build_experiment(result), 3)
    for method in ("no_works", "ranking"):
        for series, values in expected(getattr(result, method)).items():
            assert summaries[method].means[:, series] == pytest.approx(values)
    # It may also spend what the whole jobs of the plan left over.
    exposure = summaries["optimised"].means[:, EXPOSURE].sum()
    assert 0.99 * result.optimised.exposure <= exposure <= result.optimised.exposure


@pytest.mark.parametrize("terms", [Terms(), Terms(setup_cost=50_000, shortest_gap_years=3)])
def test_means_converge_to_the_exact_expectations_when_money_is_ample(terms):
    cohort = graded_cohort(120, 1)
    factors = np.random.default_rng(0).lognormal(0, 0.4, ((cohort.law.generator > 0).sum(), 120))
    cohort = replace(cohort, law=replace(cohort.law, rate_factors=factors))
    result = plan_works([cohort], np.full(6, 1e10), terms)
    for method, summary in simulate(build_experiment(result, cost_spread=0.2), 6400).items():
        for series, values in expected(getattr(result, method)).items():
            groups = summary.sums[..., series] / summary.sizes[:, None]
            margins = np.array([mean_margin(year) for year in groups.T])
            assert np.all(np.abs(summary.means[:, series] - values) <= 2 * margins + 1e-6)
            assert np.all(margins <= 0.05 * values.max() + 0.01)


def test_budgets_are_hard_and_the_optimum_stays_near_its_expectation():
    budgets = np.full(6, 4e6)
    result = plan_works([replace(graded_cohort(1500, 2), urgent=None)], budgets)
    summaries = simulate(build_experiment(result, cost_spread=0.2), 256)
    ranking, optimised = (
        summaries[method].means[:, EXPOSURE].sum() for method in ("ranking", "optimised")
    )
    assert optimised == pytest.approx(result.optimised.exposure, rel=0.005)
    assert optimised < ranking
    for summary in summaries.values():
        assert np.all(summary.quantiles(1)[:, SPEND] <= budgets)


def test_the_answer_is_the_same_however_the_chunks_are_run_or_carried():
    stock = [graded_cohort(40, 3), cohort_of(random_piers(30, 3), 4)]
    result = plan_works(stock, np.full(4, 3e5), Terms(targets=[Target(70, 3)]))
    moves = (stock[0].law.generator > 0).sum()
    uncertain = [UncertainRates(0.04 * np.eye(moves)), UncertainDurations()]
    experiment = build_experiment(result, uncertain, cost_spread=0.2, seed=7)
    chunks = experiment.chunks(700)
    apart = [pack(simulate_chunk(unpack(pack(experiment)), chunk)) for chunk in reversed(chunks)]
    together = simulate(experiment, 700).values()
    assert len(chunks) > 2
    for one, other in zip(together, merge(map(unpack, reversed(apart))), strict=True):
        assert all(map(np.array_equal, vars(one).values(), vars(other).values()))
    reseeded = simulate(replace(experiment, seed=8), 700)["optimised"]
    assert not np.array_equal(reseeded.sums, list(together)[-1].sums)


def test_memory_does_not_grow_with_the_number_of_futures():
    experiment = build_experiment(plan_works([graded_cohort(20, 3)], np.full(3, 2e5)))
    peaks = []
    for futures in (4_000, 24_000):
        tracemalloc.start()
        simulate(experiment, futures, ["ranking"])
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    # Keeping the figures of the 20,000 further futures would take ten times this.
    assert peaks[1] - peaks[0] < 280_000


def test_a_component_ages_alike_in_scenarios_of_different_perimeters():
    cohort = graded_cohort(50, 4)
    exposures = [
        simulate(build_experiment(plan_works([cohort.take(part)], np.zeros(4))), 64)[
            "no_works"
        ].sums[..., EXPOSURE]
        for part in (np.arange(50), np.arange(0, 50, 2), np.arange(1, 50, 2))
    ]
    assert np.array_equal(exposures[0], exposures[1] + exposures[2])


def test_the_chance_of_meeting_a_target_is_the_binomial_one():
    law = MarkovLaw(
        generator_from_rates(one_grade_down(2), np.array([0.1])),
        np.array([1, 4.0]),
        np.zeros(30, int),
        np.full(30, 2.0),
    )
    cohort = Cohort(np.arange(30), law, np.ones(30), np.ones(30, int), [])
    terms = Terms(targets=[Target(11, 2, np.full(30, 2.0))])
    summary = simulate(build_experiment(plan_works([cohort], np.zeros(3), terms)), 5000)[
        "optimised"
    ]
    low, high = summary.probability_intervals[:, -1]
    assert low < stats.binom.cdf(11, 30, 1 - np.exp(-0.4)) < high < low + 0.03


def test_more_money_meets_a_target_more_surely():
    cohort = graded_cohort(400, 5)
    terms = Terms(targets=[Target(0.2 * cohort.area.sum(), 4, np.full(400, 2.0), cohort.area)])
    results = [plan_works([cohort], np.full(5, budget), terms) for budget in (4.2e6, 5e6, 6e6)]
    chances = [
        simulate(build_experiment(result, cost_spread=0.2), 256)["optimised"].probabilities[-1]
        for result in results
    ]
    assert 0.2 < chances[0] < chances[1] < chances[2]
    assert chances[2] > 0.95


def test_futures_that_fall_behind_a_binding_target_catch_up_before_its_year():
    cohort = graded_cohort(1500, 5)
    target = Target(0.03 * cohort.area.sum(), 8, np.full(1500, 3.0), cohort.area)
    result = plan_works([cohort], np.full(9, 11e6), Terms(targets=[target]))
    assert result.optimised.targets[0, 8] == pytest.approx(target.at_most, rel=0.05)
    experiment = build_experiment(result, cost_spread=0.2)
    *earlier, last = experiment.orders[-1]
    late = [*(replace(year, aims=np.full(1, np.inf)) for year in earlier), last]
    catching_up, waiting = (
        simulate(policy, 256, ["optimised"])["optimised"].probabilities[-1]
        for policy in (experiment, replace(experiment, orders=[[], [], late]))
    )
    assert catching_up > waiting + 0.15


def test_no_future_overspends_under_every_term():
    stock = [graded_cohort(150, 6), cohort_of(random_piers(100, 6), 6)]
    terms = replace(EVERY_TERM, carry_over=False, period_years=1, orders=())
    result = plan_works(stock, np.full(6, 4e5), terms)
    experiment = build_experiment(result, [None, UncertainDurations()], cost_spread=0.2)
    for summary in simulate(experiment, 256, ["ranking", "optimised"]).values():
        assert 3.6e5 < summary.quantiles(1)[:, SPEND].max() <= 4e5


def test_bands_cover_the_truth_at_their_rate_only_with_the_rates_own_uncertainty():
    random, count, allowed = np.random.default_rng(0), 1500, one_grade_down(5)
    truth = transition_matrices(
        generator_from_rates(allowed, np.array([0.1, 0.05, 0.04, 0.03])), np.array([5.0])
    )[0]

    def five_years_after(states):
        return (truth[states].cumsum(axis=1) > random.random((len(states), 1))).argmax(axis=1)

    covered = np.zeros(2)
    for network in range(60):
        seen, now = random.integers(0, 4, 300), random.integers(0, 4, count)
        years = np.zeros(300), np.full(300, 5.0)
        fit = fit_chain(
            Pairs(np.arange(300), *years, seen, five_years_after(seen), np.zeros(300, bool)),
            allowed,
        )
        law = MarkovLaw(fit.generator, INDICATORS, now, np.full(count, 5.0))
        cohort = Cohort(np.arange(count), law, np.full(count, 1.5), np.full(count, 6), [])
        result, high = plan_works([cohort], np.zeros(1)), (five_years_after(now) >= 3).sum()
        for which, rates in enumerate([UncertainRates(fit.log_rate_covariance), None]):
            summary = simulate(build_experiment(result, [rates], seed=network), 200, ["no_works"])[
                "no_works"
            ]
            covered[which] += (
                summary.quantiles(0.05)[0, HIGH] <= high <= summary.quantiles(0.95)[0, HIGH]
            )
    assert 0.8 <= covered[0] / 60 <= 0.98
    assert covered[1] / 60 < 0.7


def test_chloride_futures_agree_with_the_probability_of_initiation():
    ingress, ages = Ingress(np.full(50, 6.0)), np.full(50, 25.0)
    law = DurationLaw(ingress.durations_years(np.full(50, 35.0), 0.06), ages, 1)
    cohort = Cohort(
        np.arange(50), law, np.ones(50), np.ones(50, int), [Action(3, 4, 1, np.ones(50))]
    )
    uncertain = UncertainChloride(
        np.tile([35, 1.4e-12, 6, 0.06], (50, 1)),
        np.tile([0.25, 0.3, 0.3, 0.25], (50, 1)),
        sightings=[Sighting(np.ones(50), ages)],
    )
    result = plan_works([cohort], np.zeros(1), Terms(targets=[Target(50, 0, np.full(50, 2.0))]))
    started = simulate(build_experiment(result, [uncertain]), 1000)["no_works"].means[0, -1] / 50
    reference = initiation_probability(
        Ingress(6), 35, 0.06, ages[:1], Spreads(), np.random.default_rng(0), 200_000
    )
    assert 0.2 < started < 0.8
    assert started == pytest.approx(reference[0], abs=0.01)


def test_costs_have_their_spread_and_half_of_its_variance_is_shared():
    piers = random_piers(1, 0).sample(200, replace=True).assign(renewed=1900, structure=range(200))
    spreads = []
    for count in (1, 200):
        result = plan_works([cohort_of(piers[:count], 1)], np.full(1, 1e9))
        summary = simulate(build_experiment(result, cost_spread=0.2), 4000, ["ranking"])["ranking"]
        low, high = (np.log(summary.quantiles(level)[0, SPEND]) for level in (0.05, 0.95))
        spreads.append((high - low) / 2 / 1.645)
    assert spreads == pytest.approx(np.sqrt(np.log(1.04) / np.array([1, 2])), rel=0.05)


def test_a_summary_keeps_quantiles_to_four_figures_in_bounded_room():
    values = np.random.default_rng(0).lognormal(10, 0.05, (60_000, 1, 1))
    parts = [
        Summary.of(
            range(start, start + 1000), values[start : start + 1000], np.ones((1000, 0), bool)
        )
        for start in range(0, 60_000, 1000)
    ]
    (summary,) = merge([part] for part in parts)
    assert summary.quantiles(0.95).item() == pytest.approx(np.quantile(values, 0.95), rel=5e-4)
    assert len(summary.codes) < 1000


def test_draws_are_uniform_and_unrelated_between_neighbours():
    keys = draws.keys_of(np.arange(400))[:, None] + draws.future_keys(
        0, range(400), draws.Purpose.AGEING
    )
    first, second = (np.exp(-draws.exponential(draws.bits(keys, counter))) for counter in (0, 1))
    assert stats.kstest(first.ravel(), "uniform").pvalue > 0.01
    for one, other in ((first, second), (first[1:], first[:-1]), (first[:, 1:], first[:, :-1])):
        assert abs(np.corrcoef(one.ravel(), other.ravel())[0, 1]) < 3 / 400
    assert first.mean(axis=0).std() == pytest.approx(np.sqrt(1 / 12 / 400), rel=0.15)


class OwnLaw:
    """A consultant's law has the released methods of an ageing law, and no others."""

    def __init__(self, law):
        self.law = law

    def take(self, columns):
        return type(self)(self.law.take(columns))

    def __getattr__(self, name):
        if name not in vars(AgeingLaw):
            raise AttributeError(name)
        return getattr(self.law, name)


class OwnSampledLaw(OwnLaw):
    def state_table(self, thresholds):
        return self.law.state_table(thresholds)


@pytest.mark.parametrize("cohort", [graded_cohort(20, 3), cohort_of(random_piers(20, 3), 3)])
def test_a_law_of_any_class_is_planned_and_needs_only_a_state_table_to_be_simulated(cohort):
    usual, plain, sampled = (
        plan_works([replace(cohort, law=law)], np.full(3, 2e5))
        for law in (cohort.law, OwnLaw(cohort.law), OwnSampledLaw(cohort.law))
    )
    assert plain.optimised.exposure == usual.optimised.exposure
    with pytest.raises(TypeError, match="state_table"):
        build_experiment(plain)
    own, reference = (simulate(build_experiment(result), 32) for result in (sampled, usual))
    assert reference["optimised"].means[:, SPEND].sum() > 0
    assert np.array_equal(own["optimised"].sums, reference["optimised"].sums)


@pytest.mark.parametrize(
    ("cohort", "uncertainty"),
    [
        (graded_cohort(5, 3), UncertainDurations()),
        (cohort_of(random_piers(5, 3), 1), UncertainRates(np.eye(2))),
    ],
)
def test_a_law_refuses_another_law_s_uncertainty(cohort, uncertainty):
    with pytest.raises(ValueError, match="does not suit"):
        build_experiment(plan_works([cohort], np.zeros(1)), [uncertainty])
