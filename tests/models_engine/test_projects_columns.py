"""The product formulas of projects, against the enumeration of joint states."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from models_engine.projects.blocks import Parts
from models_engine.projects.forecast import follow_plans
from models_engine.projects.internal import (
    Pin,
    Planner,
    ProjectTerms,
    ShareMeasure,
    ShareTarget,
    Trade,
    forecast_without_works,
    measured,
    plan_projects,
)
from models_engine.risk import assess_components, assess_structures
from tests.support import trades
from tests.support.joint_states import fate_of, follow, parts_of, plans_of
from tests.support.projects import default_portfolio, generated

YEARS, YEARS_AFTER = 5, 2
TERMS = ProjectTerms(years_after=YEARS_AFTER, discount_rate=0.04, urgent_first=False)


def nbi_pair():
    """A bridge and a culvert, whose parts have rates of their own."""
    grades = np.array([[4, -1], [4, -1], [4, -1], [-1, 2]])
    return default_portfolio(
        (np.array([800.0, 200]), np.array([5, 3]), grades), years=YEARS, seed=1
    )


def with_leads(portfolio, lead_years):
    treatments = [replace(own, lead_years=lead_years) for own in portfolio.treatments]
    calendar = Trade(np.ones_like(portfolio.trades[0].inspections))
    return replace(portfolio, treatments=treatments, trades=[calendar] * len(portfolio.trades))


def motorway():
    return trades.motorway(3, YEARS, seed=4, pace=3)


PORTFOLIOS = {
    "nbi": nbi_pair,
    "trades": motorway,
    "no lead time": lambda: with_leads(motorway(), 0),
    "inspected while waiting": lambda: with_leads(motorway(), 2),
}


@pytest.mark.parametrize("name", PORTFOLIOS)
def test_columns_equal_the_enumeration_of_joint_states(name):
    portfolio = PORTFOLIOS[name]()
    middle = ShareMeasure([1], by_area=False)
    targets = [ShareTarget(middle, 1, steps=[3]), ShareTarget(trades.HIGH, 1)]
    costing = Planner(portfolio, replace(TERMS, targets=targets)).costing
    table, years, count = costing.table, YEARS + YEARS_AFTER, len(portfolio.area)
    numbers = np.flatnonzero(table.is_allowed.T.ravel())
    numbers = np.random.default_rng(0).permutation(numbers)[:30]
    cost, chance = table.yearly(numbers)

    def tallies(fate, structure):
        risk = fate.mean(lambda joint: fate.criticality(portfolio.grid, joint))
        return np.array(
            [
                risk @ 1.04 ** -np.arange(years) * portfolio.area[structure] / portfolio.area.sum(),
                fate.mean(lambda joint: fate.condition_class(joint) == 1)[3] / count,
                fate.mean(lambda joint: fate.criticality(portfolio.grid, joint) >= 28)[4] / count,
            ]
        )

    untreated = {}
    for place, number in enumerate(numbers):
        plan, (option, first) = costing.plan(number), divmod(number, YEARS)
        unit = plan.structure, portfolio.treatments[plan.treatment].trade
        parts = parts_of(portfolio, plan.structure, years, unit[1])
        if unit not in untreated:
            untreated[unit] = tallies(follow(portfolio, parts, unit[0], None, years), unit[0])
        fate = follow(portfolio, parts, plan.structure, plan, years)
        change = tallies(fate, plan.structure) - untreated[unit]
        assert_allclose(table.changes[:, first, option], change, rtol=1e-6, atol=1e-9)
        assert_allclose(cost[0, :, place], fate.cost.sum(axis=0), rtol=1e-9, atol=1e-6)
        assert_allclose(chance[:, place], fate.chance, atol=1e-6)


@pytest.mark.parametrize("name", PORTFOLIOS)
def test_forecasts_equal_the_enumeration_of_joint_states(name):
    portfolio, random = PORTFOLIOS[name](), np.random.default_rng(1)
    units, years = Planner(portfolio, TERMS).costing.units, YEARS + YEARS_AFTER
    for _ in range(3):
        plans = {}
        for unit, (structure, trade) in enumerate(zip(units.structure, units.trade, strict=True)):
            own = [
                plan
                for plan in plans_of(portfolio, structure, trade, notice_years=1)
                if units.is_alone[unit] or plan.treatment != trades.REPLACEMENT
            ]
            plans[unit] = own[random.integers(len(own))]
        forecast, cost = follow_plans(Parts(portfolio, YEARS_AFTER), TERMS, units, plans)
        for structure in range(len(portfolio.area)):
            fate = fate_of(portfolio, structure, plans.values(), years)
            assert_allclose(cost[..., units.structure == structure].sum(-1), fate.cost, atol=1e-6)
            assert_same(portfolio, forecast, structure, fate)


def assert_same(portfolio, forecast, structure, fate):
    worst = {joint: None for year in fate.indicators for joint in year}
    worst = {joint: fate.criticality(portfolio.grid, joint) for joint in worst}

    def close(found, value):
        assert_allclose(found, fate.mean(value)[:YEARS], atol=1e-9)

    close(forecast.expected_criticality[:, structure], worst.get)
    close(forecast.chance_high[:, structure], lambda joint: worst[joint] >= 28)
    for band, chances in enumerate(forecast.band_chances):
        close(chances[:, structure], lambda joint, b=band: portfolio.grid.band(worst[joint]) == b)
    for number, chances in enumerate(forecast.class_chances):
        close(chances[:, structure], lambda joint, n=number: fate.condition_class(joint) == n)
    for step, median in enumerate(forecast.median_criticality[:, structure]):
        year = fate.indicators[step].items()
        assert sum(chance for joint, chance in year if worst[joint] < median) < 0.5
        assert sum(chance for joint, chance in year if worst[joint] <= median) >= 0.5
    for place, part in enumerate(fate.parts):
        dangers = np.arange(1, 7) @ forecast.danger_shares[part.number][..., part.place]
        coefficient = part.cohort.coefficient[part.place]
        close(dangers, lambda joint, p=place, c=coefficient: min(int(joint[p] * c + 1e-9), 6))
        if part.cohort.last_seen is not None:
            means = forecast.state_shares[part.number][..., part.place] @ part.indicators[0]
            close(means, lambda joint, p=place: joint[p])


def test_a_pinned_replacement_renews_every_trade_and_cancels_the_other_plans():
    portfolio = motorway()
    terms = replace(TERMS, pins=[Pin(0, 2, trades.REPLACEMENT)])
    programme = plan_projects(portfolio, np.full(YEARS, 1e8), terms)
    (plan,) = [plan for plan in programme.plans if plan.structure == 0]
    (project,) = [project for project in programme.projects if project.structure == 0]
    assert {(part.cohort, part.after) for part in project.parts} >= {(0, 0), (2, 0), (3, 0)}
    assert_same(portfolio, programme.forecast, 0, fate_of(portfolio, 0, [plan], YEARS))


@pytest.mark.parametrize(
    "portfolio",
    [default_portfolio(generated(300, seed=0), seed=0), trades.motorway(200, 9, seed=0)],
    ids=["nbi", "trades"],
)
def test_no_works_are_what_the_risk_pages_show(portfolio):
    cohorts = [replace(portfolio.cohorts[0], bears_on_stake=False), *portfolio.cohorts[1:]]
    forecast, bearing = forecast_without_works(replace(portfolio, cohorts=cohorts)), cohorts[1:]
    dangers = [assess_components(own.law, own.coefficient, 9).danger_shares for own in bearing]
    expected = assess_structures(
        np.concatenate(dangers, axis=2),
        np.concatenate([cohort.gravity for cohort in bearing]),
        np.concatenate([cohort.structure for cohort in bearing]),
        portfolio.grid,
    )
    assert np.array_equal(np.flatnonzero(forecast.is_assessed), expected.structures)
    assert np.array_equal(forecast.danger, expected.danger)
    assert np.array_equal(forecast.gravity, expected.gravity)
    assert_allclose(forecast.chance_high, expected.chance_high, atol=1e-12)
    assert_allclose(measured(portfolio, forecast, trades.HIGH), expected.chance_high.mean(axis=1))
    for found, own in zip(forecast.danger_shares[1:], dangers, strict=True):
        assert_allclose(found, own, atol=1e-12)
