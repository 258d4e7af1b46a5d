import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from models_engine.markov import MarkovLaw
from models_engine.markov.published import motorway_generator
from models_engine.programme import Action, Cohort, Duty, Terms, enumeration, plan_works
from models_engine.programme.accounts import open_accounts
from models_engine.programme.budget_tracker import BudgetTracker, Jobs
from models_engine.risk import CriticalityGrid
from tests.support.graded import INDICATORS, graded_cohort
from tests.support.piers import FIRST_YEAR, UNIT_COSTS, cohort_of, random_piers, reference_piers

GRID = CriticalityGrid()
BUDGETS = np.full(9, 1_500_000.0)


def test_800_piers_with_no_ceiling_and_a_ranking_that_stops_at_the_first_misfit():
    stock = [cohort_of(reference_piers(), 9)]
    result = plan_works(stock, BUDGETS, cap_high_risks=False, skip_misfits=False)
    assert (result.no_works.exposure, result.no_works.high_risks[-1]) == (145_999, 231)
    assert (result.ranking.exposure, result.ranking.high_risks[-1]) == (121_633, 40)
    # The published bounds allow two works a component at most, so ours can only be lower.
    assert result.bound <= 94_726.8
    assert result.bound <= result.optimised.exposure <= 1.002 * result.bound
    assert np.all(result.optimised.spend <= BUDGETS)


def test_800_piers_with_no_more_high_risks_than_the_ranking():
    result = plan_works([cohort_of(reference_piers(), 9)], BUDGETS)
    assert result.ranking.exposure == 119_313
    assert result.ranking.high_risks.tolist() == [149, 134, 117, 101, 80, 71, 59, 43, 21]
    assert result.bound <= 97_625.5
    assert result.bound <= result.optimised.exposure <= 1.002 * result.bound
    assert np.all(result.optimised.high_risks <= result.ranking.high_risks)
    assert np.all(result.optimised.spend <= BUDGETS)


def every_plan(pier, steps):
    """Exposure, spend by year and high risks by year of each set of dates, worked out plainly."""
    ends = np.cumsum([0, pier.t12, pier.t23, pier.t34])
    for dates in itertools.product([False, True], repeat=steps):
        renewed, spend, criticality = pier.renewed, [], []
        for year, acts in enumerate(dates, FIRST_YEAR):
            indicator = np.interp(year - renewed, ends, [1, 2, 3, 4])
            spend.append(acts * pier.quantity * UNIT_COSTS[pier.kind][int(np.ceil(indicator)) - 2])
            renewed, indicator = (year, 1) if acts else (renewed, indicator)
            criticality.append(GRID.values[int(indicator * pier.coefficient) - 1][pier.gravity - 1])
        yield [sum(criticality), *spend, *(value >= 28 for value in criticality)]


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_is_that_of_the_full_linear_programme(seed, monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_COMPONENTS", 0)
    piers, budgets = random_piers(40, seed), np.full(4, 160_000.0)
    result = plan_works([cohort_of(piers, 4)], budgets)
    plans = np.array([plan for pier in piers.itertuples() for plan in every_plan(pier, 4)])
    limits = np.concatenate([budgets, result.ranking.high_risks])
    one_each = np.kron(np.eye(40), np.ones(16))
    full = linprog(plans[:, 0], plans[:, 1:].T, limits, one_each, np.ones(40))
    assert np.all(full.ineqlin.marginals[:4] < 0), "the budgets should bind"
    assert result.bound == pytest.approx(full.fun, rel=2e-6)


@pytest.mark.parametrize("seed", range(8))
def test_under_the_ranking_s_ceiling_the_optimum_is_that_of_brute_force(seed):
    piers, budgets = random_piers(5, seed), np.full(3, 60_000.0)
    result = plan_works([cohort_of(piers, 3)], budgets)
    totals = np.zeros((1, 7))
    for pier in piers.itertuples():
        totals = (totals[:, None] + np.array(list(every_plan(pier, 3)))).reshape(-1, 7)
    limits = np.concatenate([budgets, result.ranking.high_risks])
    best = totals[(totals[:, 1:] <= limits).all(axis=1), 0].min()
    assert result.bound - 1e-6 <= best == result.optimised.exposure <= result.ranking.exposure


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.floats(0, 2e6), st.integers(1, 6))
def test_no_programme_breaks_a_limit_whatever_the_laws(seed, budget, steps):
    budgets = np.full(steps, budget)
    stock = [graded_cohort(25, seed), cohort_of(random_piers(15, seed), steps)]
    result = plan_works(stock, budgets, cap_high_risk_area=True)
    ranking, optimised = result.ranking, result.optimised
    assert result.bound - 1e-6 <= optimised.exposure <= ranking.exposure <= result.no_works.exposure
    assert np.all(optimised.high_risks <= ranking.high_risks + 1e-6)
    assert np.all(optimised.high_risk_area <= 1.01 * ranking.high_risk_area + 1e-6)
    for programme in (ranking, optimised):
        assert np.all(programme.spend <= budgets + 1e-4)
        assert np.all(programme.works.price <= budget)
        works = programme.works
        named = np.bincount(works.step, works.price * works.chance, steps)
        assert named + programme.provision == pytest.approx(programme.spend)


def test_expected_figures_are_the_means_of_following_the_rule():
    cohort, futures = graded_cohort(60, 3), 4000
    optimised = plan_works([cohort], np.full(5, 600_000.0)).optimised
    random, columns = np.random.default_rng(0), np.arange(60)
    yearly = cohort.law.age(np.eye(5)).T.cumsum(axis=1)
    prices = np.array([*(action.price for action in cohort.actions), np.zeros(60)])
    state = (cohort.law.initial_shares().T.cumsum(axis=1) > random.random((futures, 60, 1))).argmax(
        2
    )
    for step in range(5):
        action = optimised.rules[0][step, state, columns]
        state = np.where(action >= 0, 1, state)
        criticality = GRID.criticality((INDICATORS[state] * 1.5).astype(int), cohort.gravity)
        for simulated, expected in (
            (prices[action, columns].sum(axis=1), optimised.spend[step]),
            (criticality.sum(axis=1), optimised.exposure_by_year[step]),
        ):
            assert abs(simulated.mean() - expected) < 4 * simulated.std() / np.sqrt(futures)
        state = (yearly[state] > random.random((futures, 60, 1))).argmax(axis=2)


def test_urgent_components_come_first_in_both_methods_and_the_rest_are_named():
    cohort = Cohort(
        components=np.array([10, 11, 12]),
        law=MarkovLaw(motorway_generator(), INDICATORS, np.array([3, 4, 4]), np.zeros(3)),
        coefficient=np.full(3, 1.5),
        gravity=np.array([6, 1, 6]),
        actions=[Action(2.4, 4, 1.7, np.array([100, 100, 101.0]))],
        urgent=np.array([False, True, True]),
    )
    result = plan_works([cohort], np.full(2, 100.0))
    for programme in (result.ranking, result.optimised):
        assert programme.works.component.tolist() == [11, 10]
        assert programme.works.duty.tolist() == [Duty.URGENT, Duty.FREE]
        assert programme.unfunded_urgent.tolist() == [12]
    unflagged = plan_works([replace(cohort, urgent=None)], np.full(2, 100.0))
    assert unflagged.ranking.works.component[0] == 10


@given(st.lists(st.integers(0, 30), max_size=30), st.integers(0, 150))
def test_funding_in_order_is_the_plain_loop(costs, budget):
    expected, left = [], budget
    for cost in costs:
        expected.append(cost <= left)
        left -= cost * expected[-1]
    first = np.zeros(len(costs) + 1, dtype=int)
    tracker = BudgetTracker(open_accounts(np.array([budget]), Terms()), first, first)
    tracker.open_year(0, np.zeros((1, 1)))
    jobs = Jobs(first[1:], np.array(costs, float)[:, None], np.ones(len(costs)))
    assert tracker.pay_in_order(jobs).tolist() == expected


@pytest.mark.parametrize("share", [0.05, 0.55, 0.76, 0.9])
def test_an_exception_from_the_callback_stops_each_stage(share):
    def stop(done):
        if done >= share:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        plan_works([cohort_of(random_piers(40, 1), 5)], np.full(5, 150_000.0), progress=stop)


@pytest.mark.parametrize("budgets", [[], [-1], [np.nan], [np.inf]])
def test_impossible_budgets_are_refused(budgets):
    with pytest.raises(ValueError, match="finite budget"):
        plan_works([graded_cohort(3, 0)], np.array(budgets))
