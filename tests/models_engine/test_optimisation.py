"""The optimiser's core, on generated machines, against HiGHS on the plain full model."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models_engine.optimisation import master
from models_engine.optimisation.constraints import (
    Envelope,
    budget_rows,
    cap_rows,
    ceiling_rows,
    target_rows,
)
from models_engine.optimisation.generation import Stop
from models_engine.optimisation.nearest import nearest_limits
from models_engine.optimisation.rows import Rows, over_limits
from models_engine.optimisation.solving import solve
from tests.support.tabled import Machines, TableOracle, cut_pricing_short, full_model

YEARS = 4
MACHINES = Machines(120, YEARS, seed=0, centres=2)
SHOP = Machines(120, YEARS, seed=0)
BUDGETS = np.full(YEARS, 500_000.0)
TOTAL = SHOP.size.sum()


def last_year_target(name, share, **options):
    return target_rows(
        name, share * TOTAL, YEARS, during=slice(-1, None), total_weight=TOTAL, **options
    )


def solved(machines, families, **options):
    rows = Rows(families)
    oracle = TableOracle(machines, rows)
    return solve(oracle, rows, oracle.idle(), **options)


def yearly_budgets():
    return [(SHOP.spend[year], BUDGETS[year]) for year in range(YEARS)]


def periods():
    limited = [(SHOP.spend[:3].sum(axis=0), 1.5e6), (SHOP.spend[3], 5e5)]
    return SHOP, budget_rows(BUDGETS, period_years=3), limited


def carry_over():
    limited = [(SHOP.spend[:end].sum(axis=0), end * 5e5) for end in range(1, YEARS + 1)]
    return SHOP, budget_rows(BUDGETS, carry_over=True), limited


def envelopes():
    families = budget_rows(
        3 * BUDGETS, envelope_shares=np.array([[0.7], [0.3]]), centre_shares=np.array([0.6, 0.4])
    )
    limited = [
        (spend * (MACHINES.centre == centre) * pays[:, None], 1.5e6 * of_centre * of_envelope)
        for centre, of_centre in enumerate([0.6, 0.4])
        for pays, of_envelope in [(~MACHINES.is_light, 0.7), (MACHINES.is_light, 0.3)]
        for spend in MACHINES.spend
    ]
    return MACHINES, families, limited


def cap():
    families = [*budget_rows(BUDGETS), cap_rows("stops", 5, YEARS, period_years=2)]
    limited = [(SHOP.stops[first : first + 2].sum(axis=0), 5) for first in (0, 2)]
    return SHOP, families, [*yearly_budgets(), *limited]


def share_near_the_least():
    """Return a share worn in the last year that is possible, but not for the cheapest plans."""
    free = full_model(SHOP, yearly_budgets()).x @ SHOP.worn[-1].ravel()
    return 0.985 * free / TOTAL


def at_most():
    share = share_near_the_least()
    families = [*budget_rows(BUDGETS), last_year_target("worn", share)]
    return SHOP, families, [*yearly_budgets(), (SHOP.worn[-1], share * TOTAL)]


def at_least():
    share = 1 - share_near_the_least()
    families = [*budget_rows(BUDGETS), last_year_target("sound", share, at_least=True)]
    return SHOP, families, [*yearly_budgets(), (SHOP.worn[-1] - SHOP.size, -share * TOTAL)]


@pytest.mark.parametrize("case", [periods, carry_over, envelopes, cap, at_most, at_least])
def test_the_bound_is_the_full_model_s_and_the_plans_keep_its_limits(case):
    machines, families, limited = case()
    solution, full = solved(machines, families, gap=0.02), full_model(machines, limited)
    assert full.ineqlin.marginals[-1] < 0, "the case's own limit should bind"
    assert solution.relaxation.stop == Stop.CONVERGED
    assert full.fun * (1 - 0.002) <= solution.bound <= full.fun * (1 + 1e-9)
    chosen = solution.plans, np.arange(machines.count)
    assert all(coefficients[chosen].sum() <= limit + 1e-6 for coefficients, limit in limited)
    assert solution.objective == pytest.approx(machines.loss[chosen].sum())
    # With so few machines for each row, whole plans cannot come as close as fractions do.
    assert solution.objective <= 1.03 * full.fun


def test_at_a_fine_tolerance_the_duals_are_the_full_model_s():
    solution = solved(SHOP, budget_rows(BUDGETS, period_years=3), gap=1e-7)
    full = full_model(SHOP, periods()[2])
    assert solution.bound == pytest.approx(full.fun, rel=1e-7)
    assert solution.relaxation.duals == pytest.approx(-full.ineqlin.marginals, rel=1e-3)


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.floats(0, 4e5))
def test_the_integer_optimum_lies_between_the_bound_and_the_plans(seed, budget):
    machines = Machines(8, 2, seed)
    solution = solved(machines, budget_rows(np.full(2, budget)), gap=0.05)
    whole = full_model(machines, [(spend, budget) for spend in machines.spend], is_whole=True)
    assert solution.bound - 1e-6 <= whole.fun <= solution.objective * (1 + 1e-4)


def test_a_ceiling_holds_each_year_at_its_own_limit_and_must_hold_at_the_start():
    rows = Rows([ceiling_rows("worn", np.array([3.0, 2.0]))])
    assert not rows.broken(np.array([3.0, 2.0]))
    assert rows.broken(np.array([2.0, 3.0]))
    with pytest.raises(ValueError, match="starting plans"):
        solved(SHOP, [*budget_rows(BUDGETS), ceiling_rows("worn", np.zeros(YEARS))])


def test_a_lower_limit_on_changes_reads_back_as_it_was_stated():
    baseline = np.array([9.0, 8.0, 7.0])
    family = target_rows(
        "sound", 10, 3, during=slice(1, 3), total_weight=20, at_least=True, baseline=baseline
    )
    rows = Rows([*budget_rows(np.ones(3)), family])
    uses = np.zeros(len(rows))
    uses[rows["sound"]] = rows.coefficients("sound", np.array([[0.0], [2.0], [2.5]]))[:, 0]
    assert rows.amounts("sound", uses).tolist() == [10, 9.5]
    assert over_limits(uses, rows.limits)[rows["sound"]].tolist() == [False, True]
    assert rows.yearly_duals("sound", np.ones(len(rows))).tolist() == [0, -1, -1]
    assert rows.yearly_duals(Envelope(), np.ones(len(rows))).tolist() == [1, 1, 1]


def test_two_families_cannot_share_a_name():
    with pytest.raises(ValueError, match="same name"):
        Rows([cap_rows("stops", 1, 2), cap_rows("stops", 2, 2)])


@pytest.mark.parametrize("name", ["worn", "sound"])
def test_an_impossible_target_is_proven_so_and_the_nearest_one_can_be_met(name):
    is_lower = name == "sound"
    target = last_year_target(name, 0.99 if is_lower else 0.01, at_least=is_lower)
    rows = Rows([*budget_rows(BUDGETS), target])
    oracle = TableOracle(SHOP, rows)
    solution = solve(oracle, rows, oracle.idle())
    assert (solution.plans, solution.is_proven_infeasible) == (None, True)
    assert not full_model(SHOP, [*yearly_budgets(), (SHOP.worn[-1], 0.01 * TOTAL)]).success

    def attempt(eased):
        plans = solve(oracle, eased, oracle.idle(), gap=0.1).plans
        return None if plans is None else oracle.columns(plans).total_uses

    idle = oracle.columns(oracle.idle()).total_uses
    (limit,) = nearest_limits(rows, solution.relaxation, idle, attempt)
    assert (limit.name, limit.year, limit.asked) == (name, YEARS - 1, target.limits[0])
    eased = replace(target, limits=np.array([limit.nearest]))
    assert attempt(Rows([*budget_rows(BUDGETS), eased])) is not None
    worn = TOTAL - limit.nearest if is_lower else limit.nearest
    assert not full_model(SHOP, [*yearly_budgets(), (SHOP.worn[-1], 0.9 * worn)]).success


@pytest.mark.parametrize("stop", [Stop.MASTER_FAILED, Stop.OUT_OF_ROUNDS])
@pytest.mark.parametrize("is_possible", [True, False])
def test_pricing_that_is_cut_short_proves_nothing(stop, is_possible, monkeypatch):
    target = last_year_target("worn", share_near_the_least() if is_possible else 0.01)
    cut_pricing_short(monkeypatch, stop)
    solution = solved(SHOP, [*budget_rows(BUDGETS), target], gap=0.05)
    assert solution.relaxation.stop == stop
    assert solution.relaxation.has_slack.all(), "slack alone would look like a proof"
    assert not solution.is_proven_infeasible


def test_slack_that_is_only_too_cheap_proves_nothing(monkeypatch):
    monkeypatch.setattr(master, "PENALTY", 1e-3)
    solution = solved(*at_most()[:2])
    assert solution.relaxation.misses_targets
    assert not solution.is_proven_infeasible


def test_an_inexact_oracle_proves_nothing(monkeypatch):
    monkeypatch.setattr(TableOracle, "is_exact", False)
    solution = solved(SHOP, [*budget_rows(BUDGETS), last_year_target("worn", 0.01)])
    assert (solution.plans, solution.is_proven_infeasible) == (None, False)
