"""Projects on Maryland's bridges and on a motorway's grades, against their reference values."""

from dataclasses import replace

import numpy as np
import pytest

from models_engine.projects.internal import (
    Planner,
    Portfolio,
    ProjectTerms,
    ShareTarget,
    Trade,
    WorkType,
    forecast_without_works,
    measured,
    plan_projects,
)
from tests.support import trades
from tests.support.projects import (
    POOR,
    REFERENCE_TERMS,
    YEARS,
    assert_default_rules,
    default_portfolio,
    grade,
    reference_portfolio,
)

BUDGETS = np.full(YEARS, 120e6)


@pytest.fixture(scope="module")
def planner():
    terms = replace(REFERENCE_TERMS, targets=[ShareTarget(POOR, 1)], good_gap=0.002)
    return Planner(reference_portfolio(), terms)


def test_maryland_without_works(planner):
    portfolio = planner.portfolio
    assert (len(portfolio.area), round(portfolio.area.sum())) == (5_343, 5_445_434)
    assert planner.no_works.risk == pytest.approx(306.938, rel=1e-4)
    assert measured(portfolio, planner.no_works, POOR)[-1] == pytest.approx(0.09104, rel=1e-4)


@pytest.mark.parametrize(
    ("most_poor", "bound", "poor"),
    [(1, 52.459, 0.0285), (0.02, 52.327, 0.02), (0.012, 51.371, 0.012)],
)
def test_maryland_reaches_the_bounds_over_trigger_plans(planner, most_poor, bound, poor):
    programme = planner.plan(BUDGETS, [most_poor])
    assert programme.bound == pytest.approx(bound, rel=5e-4)
    assert programme.targets[0].reached[0] == pytest.approx(poor, abs=2e-4)
    assert programme.targets[0].is_met
    assert programme.gap <= 0.002
    removed = programme.no_works.risk - programme.forecast.risk
    assert removed == pytest.approx(programme.objective, rel=1e-6)
    assert np.all(programme.spending.total <= BUDGETS + 1e-3)


def test_maryland_under_the_default_rules_is_mostly_firm_and_preserves_good_bridges():
    portfolio = default_portfolio()
    programme = plan_projects(portfolio, BUDGETS, ProjectTerms(targets=[ShareTarget(POOR, 0.02)]))
    assert programme.targets[0].is_met
    assert programme.gap <= 0.005
    assert programme.spending.firm[:4].sum() >= 0.8 * programme.spending.total[:4].sum()
    assert not len(programme.unfunded_urgent)
    assert_default_rules(portfolio, programme)
    assert any(
        portfolio.treatments[project.treatments[0]].work_type == WorkType.PRESERVATION
        and max(part.before for part in project.parts) <= grade(7)
        for project in programme.projects
    )


def graded_motorway(interval, may_stand):
    """One structure for each grade and year of inspection, as large as that grade's share."""
    grades, phase = np.divmod(np.arange(5 * interval), interval)
    area = trades.GRADES_IN_2026[grades]
    inspections = np.arange(YEARS)[:, None] % interval == phase
    cohort = trades.overall_cohort(grades, np.full(len(grades), 3))
    repair = trades.overall_repair(area, may_stand=may_stand)
    return Portfolio(area, [cohort], [Trade(inspections)], [repair])


@pytest.mark.parametrize(
    ("interval", "once", "as_needed", "floor"), [(3, 7.0, 4.5, 3.3), (1, 5.6, 2.3, 1.6)]
)
def test_inspections_set_a_floor_that_money_cannot_pass(interval, once, as_needed, floor):
    terms = ProjectTerms(targets=[ShareTarget(trades.BAD, 1)])
    for may_stand, prompt in ((False, once), (True, as_needed)):
        portfolio = graded_motorway(interval, may_stand)
        (result,) = plan_projects(portfolio, np.zeros(YEARS), terms).targets
        assert 100 * result.prompt[0] == pytest.approx(prompt, abs=0.5)
        assert 100 * result.floor[0] == pytest.approx(floor, abs=0.1)
    without_works = measured(portfolio, forecast_without_works(portfolio), trades.BAD)
    assert 100 * without_works[-1] == pytest.approx(31.9, abs=0.1)
