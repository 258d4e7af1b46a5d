"""Projects run through futures: against the exact expectations, the budgets and the reference."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from models_engine.projects.internal import (
    Ban,
    Pin,
    ProjectAim,
    ProjectTerms,
    ShareTarget,
    Trade,
    forecast_without_works,
    measured,
    plan_projects,
)
from models_engine.simulation import UncertainRates
from models_engine.simulation.internal import merge, pack, unpack
from models_engine.simulation.projects.batch import ProjectBatch
from models_engine.simulation.projects.benefits import period_of
from models_engine.simulation.projects.futures import chunk_runner
from models_engine.simulation.projects.internal import (
    build_project_experiment,
    record_rule,
    rule_programme,
    simulate_projects,
)
from tests.support import trades
from tests.support.projects import (
    KINDS,
    POOR,
    REFERENCE_TERMS,
    YEARS,
    default_portfolio,
    generated,
    grade,
    reference_portfolio,
)

ROUGH = ProjectTerms(good_gap=0.05)
AMPLE = np.full(YEARS, 1e12)
RULES = ["ranking", "benefit_cost"]


def bridges(count=200):
    """Each part has rates of its own, and others once its bridge is replaced."""
    return default_portfolio(generated(count, seed=3), seed=4)


def with_knowledge(portfolio, is_yearly, has_lead_time):
    every_year = [Trade(np.ones_like(trade.inspections)) for trade in portfolio.trades]
    at_once = [replace(treatment, lead_years=0) for treatment in portfolio.treatments]
    return replace(
        portfolio,
        trades=every_year if is_yearly else portfolio.trades,
        treatments=portfolio.treatments if has_lead_time else at_once,
    )


def assert_converges(summary, place, exact):
    """Each year's mean is within five standard errors, which the groups of futures give."""
    groups = summary.sums[..., place] / summary.sizes[:, None]
    error = groups.std(axis=0, ddof=1) / np.sqrt(len(groups))
    assert np.all(np.abs(summary.means[:, place] - exact) <= 5 * error + 2e-4 * np.abs(exact).max())
    assert error.mean() < 0.02 * exact.mean()


@pytest.mark.parametrize(("is_yearly", "has_lead_time"), [(True, False), (False, True)])
@pytest.mark.parametrize("scale", ["nbi", "iqoa"])
def test_the_means_converge_to_the_exact_expectations(scale, is_yearly, has_lead_time):
    if scale == "nbi":
        portfolio, measure, budget = bridges(), POOR, 8e6
    else:
        portfolio, measure, budget = trades.motorway(100, YEARS, seed=1), trades.BAD, 3e6
        # The plans charge a watched project its own fixed sum, even beside another.
        free = [replace(own, fixed_sum=0 * own.fixed_sum) for own in portfolio.treatments]
        portfolio = replace(portfolio, treatments=free)
    portfolio = with_knowledge(portfolio, is_yearly, has_lead_time)
    share = 0.5 * measured(portfolio, forecast_without_works(portfolio), measure)[-1]
    terms = replace(
        ROUGH, targets=[ShareTarget(measure, share)], urgent_first=False, inflation_rate=0.02
    )
    programme = plan_projects(portfolio, np.full(YEARS, budget), terms)
    assert programme.spending.reserve.sum() > budget / 2

    experiment = build_project_experiment(portfolio, AMPLE, terms, programme)
    plans_alone = replace(experiment, aims=np.full_like(experiment.aims, np.inf))
    summaries = simulate_projects(plans_alone, 4096, ["no_works", "optimised"])
    series = experiment.series
    for method, exact in (("no_works", programme.no_works), ("optimised", programme.forecast)):
        summary = summaries[method]
        assert_converges(summary, series.targets[0], measured(portfolio, exact, measure))
        assert_converges(summary, series.high_risks, exact.chance_high.sum(axis=1))
        assert_converges(summary, series.exposure, exact.expected_criticality.sum(axis=1))
    assert_converges(summaries["optimised"], series.spend, programme.spending.total)


LIMITS = {
    "a year": {},
    "periods": {"period_years": 3},
    "carry-over": {"carry_over": True},
    "instalments": {"instalments": 3, "large_price": 1e6},
    "envelopes": {"preventive_shares": np.full(YEARS, 0.3)},
    "centres": {"centre_shares": np.array([0.8, 0.2])},
    "a cap": {"most_structures": 5},
}


@pytest.mark.parametrize("limit", LIMITS)
def test_no_future_goes_over_a_limit(limit):
    portfolio, budget = replace(bridges(), centre=np.arange(200) % 2), 4e6
    terms, budgets = replace(ROUGH, **LIMITS[limit]), np.full(YEARS, budget)
    programme = plan_projects(portfolio, budgets, terms)
    experiment = build_project_experiment(portfolio, budgets, terms, programme, cost_spread=0.3)
    for method in [*RULES, "optimised"]:
        batch = ProjectBatch(experiment, range(64), method)
        batch.run()
        spend = batch.owner.accounts.spend / budget / (1 + 1e-5)
        yearly = spend.sum(axis=(1, 2))
        if limit == "carry-over":
            used = yearly.cumsum(axis=1) / np.arange(1, YEARS + 1)
        elif limit == "periods":
            used = yearly.reshape(64, 3, 3).mean(axis=2)
        elif limit == "envelopes":
            used = np.maximum(spend[:, 0, :2].sum(axis=1) / 0.3, spend[:, 0, 2:].sum(axis=1) / 0.7)
        elif limit == "centres":
            used = spend.sum(axis=2) / terms.centre_shares[:, None]
        elif limit == "a cap":
            used = batch.owner.accounts.structures / 5
        else:
            used = yearly
        assert 0.9 < used.max() <= 1


def test_nothing_is_done_about_a_fall_that_no_inspection_has_shown():
    area, gravity, grades = generated(50, seed=1)
    portfolio = reference_portfolio((area, gravity, np.where(grades < 0, -1, grade(7))))
    seen_once = Trade(np.tile(np.arange(YEARS)[:, None] == 3, len(area)))
    experiment = build_project_experiment(replace(portfolio, trades=[seen_once]), AMPLE, ROUGH)
    for summary in simulate_projects(experiment, 64, RULES).values():
        spend = summary.means[:, experiment.series.spend]
        assert (spend > 0).tolist() == [year == 3 + 2 for year in range(YEARS)]


def test_every_method_pays_a_contract_and_keeps_off_a_forbidden_structure():
    portfolio = bridges(40)
    worst = int(portfolio.cohorts[0].structure[portfolio.cohorts[0].last_seen.argmax()])
    terms = replace(ROUGH, pins=[Pin(worst + 1, 4, 4, 2e6)], bans=[Ban(worst)], carry_over=True)
    budgets, no_works = np.full(YEARS, 5e5), forecast_without_works(portfolio, terms)
    experiment = build_project_experiment(portfolio, budgets, terms, cost_spread=0.3)
    for rule in RULES:
        record = record_rule(portfolio, terms, experiment, rule, 1, no_works)
        assert record.cost[[worst + 1], :].sum() == pytest.approx(2e6)
        assert record.chance[[worst], :].sum() == 0
        assert 2e6 < record.spending.total[:5].sum() <= 2.5e6 + 3


def test_the_reserve_treats_what_stands_in_a_target_s_way():
    portfolio, budgets = bridges(), np.full(YEARS, 9e6)
    terms = replace(ROUGH, aim=ProjectAim.COST, targets=[ShareTarget(POOR, 0.04)])
    programme = plan_projects(portfolio, budgets, terms)
    steered = build_project_experiment(portfolio, 1.5 * budgets, terms, programme)
    plans_alone = replace(steered, aims=np.full_like(steered.aims, np.inf))
    with_reserve, without = (
        simulate_projects(experiment, 512, ["optimised"])["optimised"].probabilities[0]
        for experiment in (steered, plans_alone)
    )
    assert with_reserve > without + 0.1


def test_a_worker_gives_the_same_futures_and_drift_widens_them():
    portfolio, budgets = bridges(), np.full(YEARS, 4e6)
    terms = replace(ROUGH, targets=[ShareTarget(POOR, 0.1)])
    programme, widths = plan_projects(portfolio, budgets, terms), []
    for drift in (0, 0.5):
        laws = [UncertainRates(0.01 * np.eye(6), kind, drift) for kind in KINDS]
        experiment = build_project_experiment(portfolio, budgets, terms, programme, laws, 0.2)
        here = simulate_projects(experiment, 300)
        run = chunk_runner(pack(experiment))
        chunks = (unpack(run(start, end, list(here))) for start, end in [(0, 100), (100, 300)])
        for own, sent in zip(here.values(), merge(chunks), strict=True):
            assert_allclose(own.sums, sent.sums, atol=1e-6)
        fan = [here["no_works"].quantiles(level)[-1] for level in (0.05, 0.95)]
        widths.append((fan[1] - fan[0])[experiment.series.exposure])
    assert widths[1] > 2 * widths[0]


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_s_programme_adds_up_to_its_futures(rule):
    portfolio, budgets = trades.motorway(100, YEARS, seed=1), np.full(YEARS, 1e6)
    terms = replace(ROUGH, targets=[ShareTarget(trades.BAD, 0.3, is_soft=True)])
    planned = plan_projects(portfolio, budgets, terms)
    experiment = build_project_experiment(portfolio, budgets, terms)
    record = record_rule(portfolio, terms, experiment, rule, 8, planned.no_works)
    programme, series = rule_programme(portfolio, terms, record, planned), experiment.series
    means = simulate_projects(experiment, 512, [rule])[rule].means
    listed = np.bincount(
        [own.step for own in programme.projects], [own.cost for own in programme.projects], YEARS
    )
    assert listed[0] > 0.5e6
    assert_allclose(programme.spending.firm, listed)
    assert_allclose(
        listed + sum(own.expected_cost for own in programme.watch_list), means[:, series.spend]
    )
    assert_allclose(
        programme.forecast.chance_high.sum(axis=1), means[:, series.high_risks], rtol=0.03
    )
    assert programme.targets[0].reached == pytest.approx(means[-1, series.targets], abs=0.01)
    for shares in programme.forecast.state_shares:
        assert_allclose(shares.sum(axis=1), 1)
    assert len({own.structure for own in (*programme.projects, *programme.passed_over)}) == 100


def test_with_no_money_a_rule_keeps_the_exact_forecast():
    portfolio = bridges(40)
    no_works = forecast_without_works(portfolio)
    experiment = build_project_experiment(portfolio, np.zeros(YEARS), ROUGH)
    record = record_rule(portfolio, ROUGH, experiment, "ranking", 1, no_works)
    assert np.array_equal(record.forecast.class_chances, no_works.class_chances)


@pytest.mark.long
def test_maryland_s_baselines_are_near_their_guide_values():
    window, budgets = reference_portfolio(), np.full(YEARS, 120e6)
    terms = replace(REFERENCE_TERMS, targets=[ShareTarget(POOR, 0.02, steps=[YEARS - 1])])
    programme, valued = plan_projects(window, budgets, terms), reference_portfolio(years=19)

    def simulated(method, portfolio):
        money = np.pad(budgets, (0, 10))
        experiment = build_project_experiment(portfolio, money, terms, programme)
        experiment = replace(
            experiment,
            period=period_of(window, terms),
            rule_from_step=0,
            aims=np.full_like(experiment.aims, np.inf),
        )
        means = simulate_projects(experiment, 128, [method])[method].means
        removed = programme.no_works.risk - means[:, experiment.series.risk].sum()
        return removed, 100 * means[YEARS - 1, experiment.series.targets[0]]

    # Worst first repairs at 6, rehabilitates at 5 and 4, and replaces at 3.
    by_grade = [
        replace(valued.treatments[number], seen_ranges=dict.fromkeys(KINDS, (0, grade(worst))))
        for number, worst in ((0, 6), (1, 4), (4, 3))
    ]
    # Benefit/cost takes the grades as seen, not aged to the works, and so treats fewer near Poor.
    for method, portfolio, removed, poor, points in (
        ("ranking", replace(valued, treatments=by_grade), 30.3, 1.3, 0.2),
        ("benefit_cost", valued, 52.3, 3.1, 0.5),
        ("optimised", valued, 52.0, 2.1, 0.2),
    ):
        found = simulated(method, portfolio)
        assert found[0] == pytest.approx(removed, rel=0.02)
        assert found[1] == pytest.approx(poor, abs=points)
