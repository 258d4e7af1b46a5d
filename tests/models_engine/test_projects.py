"""Programmes of projects keep their rules, and say why they are as they are."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from models_engine.projects.internal import (
    Ban,
    Hindrance,
    Motive,
    Obstacle,
    OrderFault,
    Pin,
    PinError,
    Planner,
    ProjectAim,
    ProjectTerms,
    ShareMeasure,
    ShareTarget,
    measured,
    plan_projects,
)
from tests.support import trades
from tests.support.projects import (
    GOOD,
    POOR,
    assert_default_rules,
    default_portfolio,
    generated,
    grade,
)

YEARS = 5
REPAIR, REHABILITATION, NEW_DECK, NEW_SUPERSTRUCTURE, REPLACEMENT, PRESERVATION = range(6)
ROUGH = ProjectTerms(years_after=4, good_gap=0.05)


def bridges(*ratings, area=500.0):
    """Bridges of one size, each given as the ratings of its deck, superstructure, substructure."""
    grades = np.vstack([grade(np.array(ratings).T), np.full(len(ratings), -1)])
    ones = np.ones(len(ratings), dtype=int)
    return default_portfolio((area * ones, 5 * ones, grades), years=YEARS)


def flat(budget):
    return np.full(YEARS, float(budget))


@settings(max_examples=10)
@given(
    seed=st.integers(0, 1_000),
    budget=st.sampled_from([0, 2e6, 8e6, 1e9]),
    carry_over=st.booleans(),
    preventive=st.sampled_from([None, np.full(YEARS, 0.3)]),
    centres=st.sampled_from([None, np.array([0.4, 0.6])]),
    most_structures=st.sampled_from([None, 6]),
    instalments=st.integers(1, 3),
)
def test_no_project_breaks_a_default_rule_or_a_limit(
    seed, budget, carry_over, preventive, centres, most_structures, instalments
):
    portfolio = default_portfolio(generated(210, seed), years=YEARS, seed=seed)
    portfolio = replace(portfolio, centre=np.arange(210) % 2)
    terms = replace(
        ROUGH,
        carry_over=carry_over,
        preventive_shares=preventive,
        centre_shares=centres,
        most_structures=most_structures,
        instalments=instalments,
        large_price=1e6,
        inflation_rate=0.03,
        bans=[Ban(structure, 2) for structure in range(30)],
    )
    programme = plan_projects(portfolio, flat(budget), terms)
    assert_default_rules(portfolio, programme)
    spending = programme.spending

    def assert_within(spend, share):
        over = spend - share * flat(budget)
        assert np.all((over.cumsum(axis=-1) if carry_over else over) <= 1e-3)

    assert_within(spending.by_centre, 1 if centres is None else centres[:, None])
    if preventive is not None:
        assert_within(spending.by_work_type[:2].sum(axis=0), 0.3)
        assert_within(spending.by_work_type[2:].sum(axis=0), 0.7)
    assert np.all(spending.reserve[:4] <= 0.15 * budget + 1e-3)
    assert np.all(spending.structures <= (most_structures or 210) * len(spending.by_centre) + 1e-5)
    assert_allclose(spending.by_work_type.sum(axis=0), spending.total, atol=1e-3)
    assert sum(project.cost for project in programme.projects) == pytest.approx(spending.firm.sum())
    watched = sum(entry.expected_cost.sum() for entry in programme.watch_list)
    assert watched == pytest.approx(spending.reserve.sum())
    assert max(Counter(plan.structure for plan in programme.plans).values(), default=1) == 1
    assert len(programme.projects) + len(programme.passed_over) == 210
    for project in programme.projects:
        assert project.step >= portfolio.treatments[project.treatments[0]].lead_years - 1
        assert project.structure >= 30 or project.step != 2
    assert all(
        entry.chance[2] < 1e-8 for entry in programme.watch_list if entry.plan.structure < 30
    )


def test_urgent_structures_come_first_and_those_left_are_named():
    portfolio = bridges((3, 6, 6), (7, 6, 7), (6, 6, 3), (3, 7, 7))
    programme = plan_projects(portfolio, flat(8e5), ROUGH)
    urgent = [project for project in programme.projects if project.motive is Motive.URGENT]
    assert [(own.step, own.treatments) for own in urgent] == [(1, (NEW_DECK,)), (2, (NEW_DECK,))]
    assert programme.unfunded_urgent.tolist() == [2]
    (left,) = [entry for entry in programme.passed_over if entry.structure == 2]
    assert (left.hindrance, left.plan.treatment) == (Hindrance.TOO_DEAR, REPLACEMENT)
    assert left.cost == pytest.approx(5e5 + 2_700 * 500)


def test_each_structure_without_a_project_has_its_reason():
    portfolio = bridges((7, 6, 7), (6, 6, 6), (7, 6, 7), (9, 9, 9))
    treatments = portfolio.treatments[:PRESERVATION]
    terms = replace(ROUGH, bans=[Ban(2)], reserve_years=YEARS, reserve_share=0)
    budgets = np.array([3.2e5, 0, 0, 0, 0])
    programme = plan_projects(replace(portfolio, treatments=treatments), budgets, terms)
    assert [project.structure for project in programme.projects] == [1]
    assert [entry.hindrance for entry in programme.passed_over] == [
        Hindrance.OUTRANKED,
        Hindrance.FORBIDDEN,
        Hindrance.NOT_ELIGIBLE,
    ]


def test_a_contract_is_paid_at_its_price_whatever_the_eligibility_and_lead_time():
    terms = replace(ROUGH, pins=[Pin(0, 0, REPLACEMENT, price=123_000)], inflation_rate=0.1)
    programme = plan_projects(bridges((8, 8, 8)), flat(2e5), terms)
    (project,) = programme.projects
    assert (project.step, round(project.cost), project.motive) == (0, 123_000, Motive.IMPOSED)
    assert_allclose(programme.spending.by_work_type[3], [123_000, 0, 0, 0, 0])


@pytest.mark.parametrize(
    ("orders", "fault"),
    [
        ({"pins": [Pin(0, 1, REPAIR, 1e3)], "bans": [Ban(0)]}, OrderFault.BANNED),
        ({"pins": [Pin(0, 1, REPAIR), Pin(0, 3, REPAIR)]}, OrderFault.TWICE),
        ({"pins": [Pin(0, 1, REPLACEMENT)]}, OrderFault.OVER_LIMIT),
    ],
)
def test_an_order_that_cannot_be_kept_is_refused(orders, fault):
    with pytest.raises(PinError) as refusal:
        plan_projects(bridges((6, 6, 6)), flat(1e6), replace(ROUGH, **orders))
    assert (refusal.value.pin, refusal.value.fault) == (orders["pins"][-1], fault)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pins": [Pin(1, 0, REPAIR)]}, "one of the structures"),
        ({"targets": [ShareTarget(POOR, 0, steps=[YEARS])]}, "planning window"),
        ({"targets": [ShareTarget(ShareMeasure([3]), 0)]}, "names a class"),
        ({"centre_shares": np.ones(1)}, "centres"),
    ],
)
def test_terms_that_do_not_fit_the_portfolio_are_refused(changes, words):
    with pytest.raises(ValueError, match=words):
        plan_projects(bridges((6, 6, 6)), flat(1e6), replace(ROUGH, **changes))


def test_without_treatments_the_programme_is_empty():
    portfolio = replace(bridges((3, 6, 6)), treatments=[])
    programme = plan_projects(portfolio, flat(1e6), replace(ROUGH, targets=[ShareTarget(POOR, 0)]))
    assert (programme.plans, programme.unfunded_urgent.tolist()) == ([], [0])
    assert programme.targets[0].obstacle is Obstacle.FLOOR


@pytest.fixture(scope="module")
def network():
    return default_portfolio(generated(300, seed=2), years=YEARS)


@pytest.mark.parametrize(
    ("share", "budget", "cap", "obstacle"),
    [
        (0, 1e9, None, Obstacle.FLOOR),
        (0.01, 3e6, None, Obstacle.BUDGET),
        (0.01, 1e9, 1, Obstacle.OTHER_LIMIT),
    ],
)
@pytest.mark.long
def test_an_impossible_target_gives_the_nearest_and_its_obstacle(
    network, share, budget, cap, obstacle
):
    terms = replace(ROUGH, targets=[ShareTarget(POOR, share)], most_structures=cap)
    planner = Planner(network, terms)
    (result,) = planner.plan(flat(budget)).targets
    assert (result.is_met, result.obstacle, result.is_proven) == (False, obstacle, True)
    assert result.floor[0] - 1e-7 <= result.reached[0] < result.no_works[0]
    assert planner.plan(flat(budget), [1.01 * result.reached[0]]).targets[0].is_met
    nearer = min(0.9 * result.reached[0], max(result.reached[0] - 2e-4, 0))
    assert not planner.plan(flat(budget), [nearer]).targets[0].is_met
    assert (planner.budget_needed() is None) == (obstacle is not Obstacle.BUDGET)


def test_a_soft_target_is_met_where_it_can_be_and_yields_to_the_others(network):
    free = plan_projects(network, flat(5e6), ROUGH).forecast
    good, poor = (measured(network, free, measure)[-1] for measure in (GOOD, POOR))
    targets = [ShareTarget(GOOD, 0, at_least=True), ShareTarget(POOR, 0, is_soft=True)]
    planner = Planner(network, replace(ROUGH, targets=targets))
    programme = planner.plan(flat(5e6), [0, 0.8 * poor])
    assert [result.is_met for result in programme.targets] == [True, True]
    assert Motive.TARGET in {project.motive for project in programme.projects}
    firm, soft = planner.plan(flat(5e6), [good, 0.2 * poor]).targets
    assert (firm.is_met, soft.is_met) == (True, False)


def test_the_least_cost_buys_nothing_that_the_target_does_not_need(network):
    terms = replace(ROUGH, aim=ProjectAim.COST, targets=[ShareTarget(POOR, 1)], urgent_first=False)
    planner = Planner(network, terms)
    assert not planner.plan(flat(1e7)).plans
    programme = planner.plan(flat(1e7), [0.04])
    assert programme.targets[0].reached[0] == pytest.approx(0.04, rel=0.05)
    assert programme.objective == pytest.approx(programme.spending.present_cost)


def near_pairs(programme):
    years = sorted((project.structure, project.step) for project in programme.projects)
    return sum(a[0] == b[0] and b[1] - a[1] <= 2 for a, b in itertools.pairwise(years))


def test_a_structure_s_trades_are_let_together_for_one_fixed_sum():
    portfolio = trades.motorway(200, YEARS, seed=1)
    terms = replace(ROUGH, targets=[ShareTarget(trades.BAD, 0.25)], inflation_rate=0.02)
    apart = plan_projects(portfolio, flat(4e6), replace(terms, bundling_years=0))
    together = plan_projects(portfolio, flat(4e6), terms)
    assert near_pairs(together) <= near_pairs(apart) / 4
    assert near_pairs(apart) >= 8
    assert together.targets[0].is_met
    assert np.all(together.spending.total <= 4e6 + 1e-3)
    assert_allclose(together.spending.by_work_type.sum(axis=0), together.spending.total)
    shared = [project for project in together.projects if len(project.treatments) > 1]
    assert shared
    for project in shared:
        treatments = [portfolio.treatments[number] for number in project.treatments]
        price = max(treatment.fixed_sum[project.structure] for treatment in treatments)
        price += sum(
            treatment.effects[part.cohort].prices[:, part.part]
            @ np.bincount(
                portfolio.cohorts[part.cohort].grades(project.step)[:, part.part],
                together.no_works.state_shares[part.cohort][project.step, :, part.part],
                len(portfolio.cohorts[part.cohort].grade_indicators),
            )
            for treatment in treatments
            for part in project.parts
            if part.cohort in treatment.effects
        )
        assert project.cost == pytest.approx(price * 1.02**project.step)


def test_an_urgent_structure_with_trades_is_replaced_only_if_nothing_else_is_eligible():
    portfolio = trades.motorway(3, YEARS, seed=4)
    overall = trades.overall_cohort(np.array([4, 4, 1]), np.full(3, 4))
    repair = replace(portfolio.treatments[0], structures=np.array([True, False, True]))
    portfolio = replace(
        portfolio,
        cohorts=[overall, *portfolio.cohorts[1:]],
        treatments=[repair, *portfolio.treatments[1:]],
    )
    plans = plan_projects(portfolio, flat(1e8), ROUGH).plans
    assert [plan.structure for plan in plans if plan.treatment == trades.REPLACEMENT] == [1]
    assert [plan.structure for plan in plans].count(1) == 1


def test_the_progress_callback_can_stop_the_work(network):
    def stop(share):
        if share > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        plan_projects(network, flat(5e6), ROUGH, stop)
