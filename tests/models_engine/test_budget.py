from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import binom

from models_engine.budget import (
    BestGrade,
    Family,
    Handback,
    Horizon,
    LeastCost,
    LeastFlatBudget,
    ShareLimit,
    Structures,
    Targets,
    Timing,
    TopUp,
    UnreachableError,
    budget_curve,
    optimise,
    optimise_year_by_year,
    replay,
    simulate_rule,
)
from models_engine.budget.families import mean_grade, pooled, restoration_costs
from models_engine.budget.published import CONCRETE_EUR_A_BRIDGE, MOTORWAY_EUR_M2, restricted
from models_engine.markov import ChainFit, fold_improvements, transition_matrices
from models_engine.markov.published import CONCRETE_YEARLY, MOTORWAY_FIVE_YEARS
from tests.support.families import random_families

EVERY_MOVE = Family(
    fold_improvements(CONCRETE_YEARLY),
    np.array([0.15, 0.55, 0.18, 0.09, 0.03]),
    CONCRETE_EUR_A_BRIDGE,
)
S2 = replace(EVERY_MOVE, costs=restricted(CONCRETE_EUR_A_BRIDGE, "S2"))
MOTORWAY = Family(MOTORWAY_FIVE_YEARS, np.array([0.2, 0.62, 0.14, 0.03, 0.01]), MOTORWAY_EUR_M2)
FOUR_PERIODS = Horizon(4, 5)
WANTED = np.array([0.3, 0.6, 0.05, 0.03, 0.02])
FALLING = 0.03 - 0.001 * np.arange(1, 21)


@pytest.fixture(params=["simplex", "interior"])
def either_solver(request, monkeypatch):
    if request.param == "interior":
        monkeypatch.setattr("models_engine.budget.linear.LARGE", 0)


def close(value):
    return pytest.approx(value, rel=1e-4)


def yearly(years, rate=0):
    return Horizon(years, timing=Timing.INSTEAD_OF_AGEING, discount_rate=rate)


def bounds(years, urgent=0.05):
    return Targets([ShareLimit([2], np.full(years, 0.2)), ShareLimit([4], np.full(years, urgent))])


@pytest.mark.parametrize(
    ("question", "years", "rate", "expected"),
    [
        (LeastCost(), 20, 0, [106_408.9, 63_181.8]),
        (LeastCost(), 15, 0.06, [51_064.2, 35_084.9]),
        (LeastCost(), 50, 0.06, [88_459.6, 56_020.8]),
        (LeastFlatBudget(), 20, 0, [5_453.0, 3_962.8]),
    ],
)
def test_orcesi_and_cremona_s_bounds(either_solver, question, years, rate, expected):
    found = [optimise([f], yearly(years, rate), question, bounds(years)) for f in (S2, EVERY_MOVE)]
    assert [strategy.objective for strategy in found] == close(expected)


def test_a_falling_bound_fails_in_year_17_unless_grade_3_is_repaired(either_solver):
    targets = bounds(20, FALLING)
    assert optimise([EVERY_MOVE], yearly(20), LeastCost(), targets).objective == close(70_196.9)
    with pytest.raises(UnreachableError) as caught:
        optimise([S2], yearly(20), LeastCost(), targets)
    error = caught.value
    assert error.step + 1 == 17
    assert error.misses[0] == 0 < error.misses[1]
    optimise([S2], yearly(20), LeastCost(), bounds(20, FALLING + 1.001 * error.easings[1]))
    with pytest.raises(UnreachableError):
        optimise([S2], yearly(20), LeastCost(), bounds(20, FALLING + 0.99 * error.easings[1]))


def test_year_by_year_settles_at_5857_a_bridge_and_the_paper_s_lower_budgets_fall_short():
    spend = optimise_year_by_year([S2], yearly(100), LeastCost(), bounds(100)).spend[0]
    assert spend[-1] == close(5_857)
    extra = {
        budget: optimise([S2], yearly(20), TopUp(np.full(20, budget)), bounds(20)).objective
        for budget in (5_800, 5_000, 4_500)
    }
    assert extra[5_800] == 0 < extra[5_000] < extra[4_500]


@pytest.mark.parametrize(("distance", "cost"), [(0, 270.138), (None, 270.138), (0.02, 257.638)])
def test_bellaft_s_target(either_solver, distance, cost):
    targets = Targets(handback=Handback(WANTED, distance))
    assert optimise([MOTORWAY], FOUR_PERIODS, LeastCost(), targets).objective == close(cost)


def test_bellaft_s_best_grades(either_solver):
    budgets, grades = np.array([0, 25, 50]), [2.59048, 2.32708, 2.09057]
    found = [
        optimise([MOTORWAY], FOUR_PERIODS, BestGrade(np.full(4, budget))) for budget in budgets
    ]
    assert [mean_grade(strategy.shares[0, -1]) for strategy in found] == close(grades)
    assert budget_curve([MOTORWAY], FOUR_PERIODS, Targets(), budgets)[0] == close(grades)


def test_the_papers_non_linear_search_over_fractions_finds_the_same_cost():
    family = replace(MOTORWAY, costs=restricted(MOTORWAY_EUR_M2, "S3"))
    horizon = replace(FOUR_PERIODS, discount_rate=0.03)
    targets = Targets([ShareLimit([2, 3, 4], np.array([0.2, 0.18, 0.16, 0.14]))])

    def followed(fractions):
        matrices = np.zeros((1, 4, 5, 5))
        matrices[0, :, [2, 4], 0] = fractions.reshape(2, 4).clip(0, 1)
        return replay([family], horizon, matrices)

    peer = minimize(
        lambda x: followed(x).spend[0] @ horizon.present_worth[:-1] / 100,
        np.full(8, 0.5),
        bounds=[(0, 1)] * 8,
        constraints={
            "type": "ineq",
            "fun": lambda x: -targets.excess([family], followed(x).shares)[0],
        },
        tol=1e-10,
    )
    assert optimise([family], horizon, LeastCost(), targets).objective == close(100 * peer.fun)


@given(st.integers(0, 10**6), st.sampled_from(Timing), st.integers(0, 3), st.booleans())
def test_replaying_the_matrices_gives_what_was_promised(seed, timing, asked, for_each_family):
    families, horizon = random_families(3, seed), Horizon(8, 1 + seed % 2, timing, 0.04)
    limits = [ShareLimit([3, 4], np.full(8, 0.12)), ShareLimit([0, 1], np.full(8, 0.6), True)]
    targets, budgets = Targets(limits, Handback(WANTED), for_each_family), np.full(8, 1e6)
    question = [LeastCost(), BestGrade(budgets), TopUp(budgets), LeastFlatBudget()][asked]
    targets = Targets() if asked == 1 else targets
    found = optimise(families, horizon, question, targets)
    again = replay(families, horizon, found.matrices)
    assert again.shares == pytest.approx(found.shares, abs=1e-7)
    assert again.spend == pytest.approx(found.spend, rel=1e-6, abs=1)
    assert (targets.excess(families, again.shares) < 1e-7).all()
    spend, worth = again.spend.sum(axis=0), horizon.present_worth[:-1]
    promised = [
        spend @ worth,
        mean_grade(pooled(families, again.shares)[-1]),
        np.maximum(spend - budgets, 0) @ worth,
        spend.max(),
    ]
    assert found.objective == pytest.approx(promised[asked], rel=1e-5)


def test_ceilings_and_smoothing_spread_what_would_all_come_last():
    def spend(**limits):
        horizon, targets = replace(FOUR_PERIODS, discount_rate=0.04), Targets([], Handback(WANTED))
        return optimise([MOTORWAY], horizon, LeastCost(**limits), targets).spend[0]

    assert spend()[:-1].sum() == 0
    assert spend(ceilings=np.full(4, 150)).max() == close(150)
    peaked, smooth = spend(peak_ratio=1.5), spend(change_ratio=0.25)
    assert peaked.max() == close(1.5 * peaked.mean())
    assert np.abs(np.diff(smooth)).max() == close(0.25 * smooth.mean())


def test_valuing_the_stock_leaves_it_better():
    liabilities = restoration_costs(CONCRETE_EUR_A_BRIDGE)
    assert (liabilities / 15_000).tolist() == [0, 1, 3, 4, 12]
    plain, valued = (
        optimise([replace(EVERY_MOVE, liabilities=left)], yearly(10), LeastCost(), bounds(10))
        for left in (None, 0.9 * liabilities)
    )
    left = 0.9 * valued.shares[0, -1] @ liabilities
    assert valued.objective == close(valued.spend.sum() + left)
    assert left < 0.9 * plain.shares[0, -1] @ liabilities


def test_prices_are_what_a_little_more_money_or_room_gains(either_solver):
    families, budgets, more = random_families(2, 1), np.full(4, 2e6), np.array([0, 1e3, 0, 0])
    before, after = (
        optimise(families, FOUR_PERIODS, BestGrade(b)) for b in (budgets, budgets + more)
    )
    assert before.objective - after.objective == close(before.money_prices @ more)
    before, after = (
        optimise([S2], yearly(20), LeastCost(), bounds(20, share)) for share in (0.05, 0.05001)
    )
    assert before.objective - after.objective == close(before.target_prices[1].sum() * 1e-5)


def test_the_curve_stops_missing_the_targets_at_the_least_flat_budget():
    misses = budget_curve([S2], yearly(20), bounds(20), np.array([5_400, 5_454]))[1]
    assert misses[0] > 1e-4 > misses[1]


@pytest.mark.parametrize("timing", Timing)
def test_simulated_means_are_the_strategy_s(timing):
    horizon, random = replace(FOUR_PERIODS, timing=timing), np.random.default_rng(0)
    found = optimise([MOTORWAY], horizon, LeastCost(None, 1.5), Targets([], Handback(WANTED)))
    areas = random.lognormal(6, 0.5, 400)
    real = Structures(np.tile(MOTORWAY.shares[:, None], 400), areas, areas)
    futures = simulate_rule([MOTORWAY], horizon, found.matrices, [real], 2000)
    assert futures.shares.mean(axis=1) == pytest.approx(found.shares, abs=0.003)
    assert futures.spend.mean(axis=0) == pytest.approx(found.spend[0], rel=0.015, abs=0.3)


def test_the_spread_is_binomial_until_the_rates_are_uncertain():
    chain = ChainFit.of_generator(np.array([[-0.1, 0.1], [0, 0]]))
    matrix = transition_matrices(chain.generator, np.ones(1))[0]
    family = Family(matrix, np.array([1.0, 0]), np.full((2, 2), np.nan))

    def failed(variance):
        fit = replace(chain, log_rate_covariance=np.array([[variance]]))
        real = Structures(np.tile(family.shares[:, None], 100), np.ones(100), np.ones(100), fit)
        futures = simulate_rule([family], Horizon(4), np.zeros((1, 4, 2, 2)), [real], 3000)
        return 100 * futures.shares[0, :, -1, 1]

    exact = binom(100, 1 - np.exp(-0.4))
    assert (failed(0) < 36.5).mean() == pytest.approx(exact.cdf(36), abs=0.025)
    assert failed(0.3**2).std() > 1.7 * exact.std()
