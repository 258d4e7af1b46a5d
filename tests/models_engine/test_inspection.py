"""Inspection policies: the reference figures, and the solvers against simulation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models_engine.studies.inspection import (
    NEVER,
    Defect,
    Detection,
    Gauge,
    GradedComponent,
    Limits,
    Policy,
    Rater,
    cheapest,
    sample_history,
    simulate,
    solve_defect,
    solve_grades,
)

CASE_A, CASE_B = Defect(), Defect(repair_cost_a_size=150, failure_cost=300)
THRESHOLD = CASE_A.size_at(0.01)
POLICIES = [Policy(Gauge(2, 0.3 / 8), years, THRESHOLD) for years in range(1, 11)]

# By interval: the cycle; endings in 10,000 years; the three costs of case A; the totals of A and B.
REFERENCE = {
    1: (37.65, 262.2, 2.5, 0.916, 2.000, 0.482, 0.0916, 2.574, 3.474),
    2: (41.39, 216.0, 22.6, 2.95, 1.000, 0.451, 0.295, 1.746, 2.442),
    3: (43.72, 177.8, 45.4, 5.52, 0.666, 0.432, 0.552, 1.650, 2.127),
    4: (45.44, 149.7, 62.0, 8.42, 0.499, 0.416, 0.842, 1.758, 2.001),
    5: (46.81, 124.0, 78.1, 11.55, 0.399, 0.403, 1.155, 1.957, 1.953),
    6: (47.95, 116.6, 77.2, 14.84, 0.332, 0.390, 1.484, 2.206, 1.948),
    7: (48.93, 101.0, 85.2, 18.23, 0.284, 0.378, 1.823, 2.486, 1.966),
    10: (51.23, 63.7, 102.8, 28.67, 0.197, 0.346, 2.867, 3.409, 2.093),
}

FIVE_GRADES = GradedComponent(
    np.diag([0.9, 0.9, 0.9, 0.9, 1]) + 0.1 * np.eye(5, k=1),
    np.array([0, 0, 0.001, 0.01, 0.1]),
    np.array([10.0, 10, 30, 80, 200]),
    1000,
)
RATER = Rater.off_by_one(2, 5, 0.1, 0.1)
RULES = [Policy(RATER, years, grade) for years in range(1, 16) for grade in range(1, 5)]


@pytest.fixture(scope="module")
def case_a():
    return solve_defect(CASE_A, POLICIES)


@pytest.fixture(scope="module")
def case_b():
    return solve_defect(CASE_B, POLICIES)


def test_the_threshold_and_the_life_without_maintenance():
    [unattended] = solve_defect(CASE_A, [replace(POLICIES[0], interval_years=NEVER)])
    assert pytest.approx(0.409156, abs=1e-6) == THRESHOLD
    assert unattended.cycle_years == pytest.approx(63.60, abs=0.3)


@pytest.mark.parametrize("years", REFERENCE)
def test_the_solver_gives_the_reference_table(case_a, case_b, years):
    cycle, premature, justified, *others = REFERENCE[years]
    a, b = case_a[years - 1], case_b[years - 1]
    assert a.cycle_years == pytest.approx(cycle, rel=0.005)
    assert [1e4 * a.premature_repairs, 1e4 * a.justified_repairs] == pytest.approx(
        [premature, justified], abs=1
    )
    assert [
        1e4 * a.failures,
        *(a.inspection_cost, a.repair_cost, a.failure_cost, a.cost, b.cost),
    ] == pytest.approx(others, rel=0.005)


def test_the_papers_figures_as_far_as_they_are_reproduced(case_a, case_b):
    assert 1e4 / case_a[0].cycle_years == pytest.approx(262.6, rel=0.02)
    assert 1e4 / case_a[9].cycle_years == pytest.approx(188.6, rel=0.05)
    assert POLICIES[cheapest(POLICIES, case_a)].interval_years == 3
    assert case_a[3].cost < 1.12 * case_a[2].cost
    assert POLICIES[cheapest(POLICIES, case_b)].interval_years in (5, 6, 7)
    assert all(solved.premature_repairs > solved.justified_repairs for solved in case_a[:5])


def test_an_intermediate_quality_is_cheapest():
    totals = {5: 1.755, 8: 1.739, 16: 1.764, 32: 1.851, 64: 2.076, 128: 2.532, 512: 5.257}
    policies = [Policy(Gauge(quality / 20, 0.3 / quality), 7, THRESHOLD) for quality in totals]
    costs = dict(
        zip(totals, (solved.cost for solved in solve_defect(CASE_B, policies)), strict=True)
    )
    assert costs == pytest.approx(totals, rel=0.005)
    assert min(costs, key=costs.get) == 8


def test_the_present_value_at_four_per_cent():
    [discounted] = solve_defect(CASE_A, [POLICIES[2]], 0.04)
    assert discounted.cost / 0.04 == pytest.approx(24.94, rel=0.005)


@pytest.mark.parametrize(("defect", "column"), [(CASE_A, -2), (CASE_B, -1)])
def test_simulation_gives_the_reference_table(defect, column):
    """400 histories of 10,000 years hold about 100,000 cycles."""
    estimates = simulate(defect, [POLICIES[years - 1] for years in REFERENCE], 100_000, seed=1)
    rows = REFERENCE.values()
    assert [estimate.cycle_years for estimate in estimates] == pytest.approx(
        [row[0] for row in rows], rel=0.007
    )
    assert [estimate.cost for estimate in estimates] == pytest.approx(
        [row[column] for row in rows], rel=0.04
    )


@settings(max_examples=10)
@given(
    mean=st.floats(0.01, 0.05),
    spread=st.floats(0.05, 2),
    abruptness=st.sampled_from([1, 2.5, 7]),
    bias=st.floats(-0.05, 0.05),
    detection=st.sampled_from([None, Detection(0.3, 0.25, 2)]),
    years=st.integers(2, 10),
    rate=st.sampled_from([0, 0.04]),
)
def test_solver_and_simulation_agree_on_any_defect(
    mean, spread, abruptness, bias, detection, years, rate
):
    defect = Defect(mean, mean * spread, abruptness)
    policies = [Policy(Gauge(2, 0.03, bias, detection), years, THRESHOLD)]
    [exact], [drawn] = (
        solve_defect(defect, policies, rate),
        simulate(defect, policies, 8000, 2, rate),
    )
    assert drawn.cost == pytest.approx(exact.cost, abs=2 * drawn.margin)
    endings = exact.premature_repairs + exact.justified_repairs + exact.failures
    assert endings * exact.cycle_years == pytest.approx(1, abs=1e-6)


def test_margins_cover_the_exact_cost_and_difference_nineteen_times_in_twenty():
    quick, policies = Defect(0.1, 0.03), POLICIES[1:3]
    first, second = solve_defect(quick, policies)
    runs = [simulate(quick, policies, 1000, seed)[1] for seed in range(200)]
    assert 180 <= sum(abs(run.cost - second.cost) <= run.margin for run in runs) <= 198
    excess = second.cost - first.cost
    assert 180 <= sum(abs(run.excess - excess) <= run.excess_margin for run in runs) <= 198


def test_shared_draws_sharpen_differences_and_do_not_depend_on_the_other_policies():
    best, near, far = simulate(CASE_B, [POLICIES[5], POLICIES[4], POLICIES[0]], 5000, seed=3)
    assert near.excess_margin < 0.8 * np.hypot(best.margin, near.margin)
    assert near.is_indistinguishable
    assert not far.is_indistinguishable
    assert simulate(CASE_B, [POLICIES[4]], 5000, seed=3)[0].cost == near.cost


def test_a_history_is_the_simulations_first_cycles():
    history = sample_history(CASE_A, POLICIES[9], 1000, seed=4)
    ends = np.flatnonzero(history.repaired | history.failed) + 1
    [drawn] = simulate(CASE_A, [POLICIES[9]], len(ends), seed=4)
    assert drawn.cycle_years == pytest.approx(ends[-1] / len(ends))
    assert drawn.failures_drawn == history.failed.sum() > 0


def test_five_grades_give_the_reference_cycle_cost_and_optimum():
    [given_rule] = solve_grades(FIVE_GRADES, [Policy(RATER, 3, 2)])
    assert (given_rule.cycle_years, given_rule.cost) == pytest.approx((18.325, 2.3618), rel=0.001)
    solved = solve_grades(FIVE_GRADES, RULES)
    best = cheapest(RULES, solved)
    assert (RULES[best].interval_years, RULES[best].threshold) == (5, 1)
    assert solved[best].cost == pytest.approx(1.8417, rel=0.001)


def present_value_year_by_year(component, policy, rate):
    mass, cost, renewal = np.eye(5)[component.start], 0, 0
    for age in range(1, 600):
        mass, factor = mass @ component.yearly_matrix, (1 + rate) ** -age
        repaired = 0 * mass
        if age % policy.interval_years == 0:
            cost += factor * policy.technique.price * mass.sum()
            repaired = mass * policy.technique.misrating[:, policy.threshold :].sum(axis=1)
        failed = (mass - repaired) * component.failure_probabilities
        cost += factor * (repaired @ component.repair_costs + failed.sum() * component.failure_cost)
        renewal += factor * (repaired + failed).sum()
        mass = mass - repaired - failed
    return cost / (1 - renewal)


@settings(max_examples=12)
@given(
    errors=st.tuples(st.floats(0, 0.5), st.floats(0, 0.5)),
    years=st.integers(2, 12),
    threshold=st.integers(2, 4),
    start=st.integers(0, 1),
    rate=st.floats(0.01, 0.1),
)
def test_the_closed_form_agrees_with_propagation_and_simulation(
    errors, years, threshold, start, rate
):
    component = replace(FIVE_GRADES, start=start)
    policy = Policy(Rater.off_by_one(2, 5, *errors), years, threshold)
    [exact] = solve_grades(component, [policy], rate)
    [drawn] = simulate(component, [policy], 8000, 5, rate)
    assert exact.cost / rate == pytest.approx(present_value_year_by_year(component, policy, rate))
    assert drawn.cost == pytest.approx(exact.cost, abs=2 * drawn.margin)


def test_each_limit_binds_and_none_may_be_met():
    solved = solve_grades(FIVE_GRADES, RULES)
    free = solved[cheapest(RULES, solved)]
    assert RULES[cheapest(RULES, solved, Limits(longest_months=47))].interval_years == 3
    safer = solved[cheapest(RULES, solved, Limits(most_failures=free.failures / 2))]
    assert safer.failures <= free.failures / 2
    assert safer.cost > free.cost
    assert cheapest(RULES[4:], solved[4:], Limits(most_failures=1e-12)) is None
