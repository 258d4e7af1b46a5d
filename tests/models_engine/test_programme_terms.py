from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models_engine.optimisation import master
from models_engine.optimisation.generation import Stop
from models_engine.programme import (
    Duty,
    ImpossibleError,
    Order,
    Target,
    Terms,
    least_budget,
    plan_works,
    ranking_budget,
)
from models_engine.programme.reasons import Explainer, Reason
from tests.support.brute_force import dates_of, every_programme
from tests.support.graded import graded_cohort
from tests.support.piers import cohort_of, random_piers
from tests.support.tabled import cut_pricing_short

BUDGETS = np.full(3, 70_000.0)
WORSE_THAN_2 = np.full(4, 2.0)
TERMS = {
    "periods": Terms(period_years=2),
    "carry-over": Terms(carry_over=True),
    "preventive envelope": Terms(preventive_shares=np.array([0.1, 0.6, 0.3])),
    "centres": Terms(centre_shares=np.array([0.75, 0.25])),
    "cap on structures": Terms(most_structures=1, period_years=2),
    "set-up": Terms(setup_cost=15_000),
    "instalments": Terms(large_price=40_000, instalments=2),
    "gap": Terms(shortest_gap_years=3, years_after=8),
    "rates": Terms(discount_rate=0.3, inflation_rate=0.25),
    "state left": Terms(years_after=10),
    "by area": Terms(weigh_by_area=True),
    "forbidden": Terms(orders=[Order(pier, 0, Duty.FORBIDDEN) for pier in range(3)]),
    "imposed": Terms(orders=[Order(1, 2, Duty.IMPOSED)], carry_over=True),
    "contracted": Terms(orders=[Order(0, 1, Duty.CONTRACTED, 2, 33_000)]),
    "handback target": Terms(targets=[Target(0, 2, np.array([1, 1, 4, 4.0]))]),
    "target in service": Terms(targets=[Target(45, 1, WORSE_THAN_2, np.arange(4) * 10.0 + 10)]),
    "contract": Terms(contract=True),
    "least cost": Terms(least_cost=True, discount_rate=0.05, targets=[Target(1, 2, WORSE_THAN_2)]),
    "all at once": Terms(
        carry_over=True,
        preventive_shares=np.full(3, 0.2),
        most_structures=1,
        setup_cost=5_000,
        large_price=40_000,
        instalments=3,
        shortest_gap_years=2,
        discount_rate=0.04,
        inflation_rate=0.02,
        years_after=4,
        orders=[Order(2, 1, Duty.FORBIDDEN)],
    ),
}


def least(programmes):
    return min((objective for objective, keeps in programmes.values() if keeps), default=None)


@pytest.mark.parametrize("name", TERMS)
def test_under_each_term_the_optimum_is_that_of_brute_force_and_the_ranking_keeps_it(name):
    terms, mattered = TERMS[name], False
    for seed in range(5):
        piers = random_piers(4, seed)
        programmes = every_programme(piers, BUDGETS, terms)
        if least(programmes) is None:
            with pytest.raises(ImpossibleError):
                plan_works([cohort_of(piers, 3)], BUDGETS, terms, cap_high_risks=False)
            continue
        result = plan_works([cohort_of(piers, 3)], BUDGETS, terms, cap_high_risks=False)
        objective, keeps = programmes[dates_of(result.optimised, 4, 3)]
        assert keeps
        assert objective == pytest.approx(least(programmes))
        assert result.gap < 1e-6
        limits_alone = replace(terms, targets=(), least_cost=False)
        assert every_programme(piers, BUDGETS, limits_alone)[dates_of(result.ranking, 4, 3)][1]
        mattered |= objective != least(every_programme(piers, BUDGETS, Terms()))
    assert mattered, "the term should change some optimum"


@st.composite
def any_terms(draw):
    def maybe(value, otherwise=None):
        return value if draw(st.booleans()) else otherwise

    return Terms(
        contract=draw(st.booleans()),
        period_years=draw(st.integers(1, 3)),
        carry_over=draw(st.booleans()),
        preventive_shares=maybe(np.full(4, 0.3)),
        centre_shares=maybe(np.array([0.6, 0.4])),
        most_structures=maybe(4),
        setup_cost=maybe(20_000, 0),
        large_price=80_000,
        instalments=draw(st.integers(1, 3)),
        shortest_gap_years=draw(st.integers(1, 4)),
        inflation_rate=maybe(0.03, 0),
        orders=[Order(1000, 2, Duty.CONTRACTED, 1, 9_000), Order(1001, 0, Duty.FORBIDDEN)],
    )


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.floats(1e5, 6e5), any_terms())
def test_no_programme_breaks_a_term_whatever_the_laws(seed, budget, terms):
    stock = [graded_cohort(10, seed), cohort_of(random_piers(6, seed), 4)]
    result = plan_works(stock, np.full(4, budget), terms)
    period = np.arange(4) // terms.period_years
    assert result.bound - 1e-6 <= result.optimised.objective <= result.ranking.objective + 1e-9
    for programme in (result.ranking, result.optimised):
        corrective, preventive = programme.works_spend
        envelopes = [(programme.spend, 1)]
        if terms.preventive_shares is not None:
            envelopes = [(preventive, 0.3), (corrective + programme.setup_spend, 0.7)]
        for spend, share in envelopes:
            over = np.bincount(period, spend - share * budget)
            assert np.all((over.cumsum() if terms.carry_over else over) <= 1e-3)
        centres = 1 if terms.centre_shares is None else 2
        assert np.all(
            np.bincount(period, programme.structures)
            <= centres * (terms.most_structures or 99) + 1e-6
        )
        works = programme.works
        assert (
            works.step[works.component == 1000][0],
            works.price[works.component == 1000][0],
        ) == (2, 9_000)
        assert 0 not in works.step[works.component == 1001]
        for component in set(works.component[works.component < 1000]):
            assert np.all(
                np.diff(works.step[works.component == component]) >= terms.shortest_gap_years
            )


@settings(max_examples=6)
@given(st.integers(0, 10**6), st.floats(1e5, 2e6), st.floats(1, 2))
def test_with_the_ceiling_held_fixed_more_money_never_gives_a_worse_bound(seed, budget, factor):
    stock = [replace(graded_cohort(210, seed), urgent=None)]
    ceiling = plan_works(stock, np.full(3, budget), cap_high_risks=False).ranking.high_risks.max()
    terms = Terms(targets=[Target(ceiling, 0)])
    less, more = (
        plan_works(stock, np.full(3, amount), terms, cap_high_risks=False).bound
        for amount in (budget, factor * budget)
    )
    assert more <= less * (1 + 1e-5)


def test_a_gap_under_a_markov_law_bars_second_works_for_that_long():
    cohort = replace(graded_cohort(30, 1), urgent=None)
    worsens = 1 - cohort.law.age(np.eye(5))[1, 1]
    spend = {
        gap: plan_works([cohort], np.full(5, 1e9), Terms(shortest_gap_years=gap)).ranking
        for gap in (1, 3)
    }
    repaired = cohort.law.initial_shares()[2:].sum()
    assert spend[1].shares[0][1, 2:].sum() == pytest.approx(0)
    assert spend[3].shares[0][1, 2:].sum() == pytest.approx(repaired * worsens)
    assert spend[3].spend[1] < spend[1].spend[1] < spend[3].spend[3]


def test_imposed_works_beyond_the_budget_name_the_year_and_the_amount():
    stock, orders = [cohort_of(random_piers(4, 0), 3)], [Order(0, 1, Duty.CONTRACTED, 0, 90_000)]
    with pytest.raises(ImpossibleError) as refusal:
        plan_works(stock, BUDGETS, Terms(orders=orders))
    (shortfall,) = refusal.value.shortfalls
    assert (shortfall.constraint, shortfall.step, shortfall.nearest) == ("budget", 1, 90_000)
    assert (
        plan_works(stock, BUDGETS, Terms(orders=orders, carry_over=True)).ranking.spend[1] >= 90_000
    )


@pytest.mark.parametrize("cohort", [graded_cohort(80, 2), cohort_of(random_piers(16, 2), 3)])
def test_an_impossible_target_is_refused_with_one_that_can_be_met(cohort):
    target, budgets = Target(0, 2, np.full(len(cohort.components), 2.0)), BUDGETS
    with pytest.raises(ImpossibleError) as refusal:
        plan_works([cohort], budgets, Terms(targets=[target]))
    (shortfall,) = refusal.value.shortfalls
    assert (shortfall.constraint, shortfall.step, shortfall.is_proven) == ("target", 2, True)
    nearest = Terms(targets=[replace(target, at_most=shortfall.nearest)])
    assert (
        plan_works([cohort], budgets, nearest).optimised.targets[0, 2] <= shortfall.nearest + 1e-6
    )
    with pytest.raises(ImpossibleError):
        plan_works(
            [cohort], budgets, Terms(targets=[replace(target, at_most=0.9 * shortfall.nearest)])
        )


@pytest.mark.parametrize("stop", [Stop.MASTER_FAILED, Stop.OUT_OF_ROUNDS])
def test_a_refusal_after_pricing_was_cut_short_is_not_called_proven(stop, monkeypatch):
    stock, terms = [graded_cohort(210, 2)], Terms(targets=[Target(0, 2, np.full(210, 2.0))])
    with pytest.raises(ImpossibleError, match="cannot be kept") as refusal:
        plan_works(stock, BUDGETS, terms, cap_high_risks=False, finds_nearest=False)
    assert refusal.value.shortfalls[0].is_proven
    cut_pricing_short(monkeypatch, stop)
    with pytest.raises(ImpossibleError, match="no programme was found") as refusal:
        plan_works(stock, BUDGETS, terms, cap_high_risks=False, finds_nearest=False)
    assert not refusal.value.shortfalls[0].is_proven


def test_a_target_that_the_ranking_meets_is_never_refused(monkeypatch):
    stock = [cohort_of(random_piers(4, 3), 3)]
    terms = TERMS["handback target"]
    # With no penalty, the pricing prefers to miss the target, as if it could not be met.
    monkeypatch.setattr(master, "PENALTY", 0)
    result = plan_works(stock, 2 * BUDGETS, terms)
    assert result.ranking.targets[0, 2] == result.optimised.targets[0, 2] == 0


def test_a_target_that_can_be_met_is_not_named_beside_one_that_cannot():
    stock, above = [graded_cohort(20, 2)], np.full(20, 2.0)
    idle = plan_works(stock, np.zeros(3), Terms(targets=[Target(20, 2, above)])).no_works
    targets = [Target(idle.targets[0, 2] + 1e-3, 2, above), Target(0, 2, above)]
    with pytest.raises(ImpossibleError) as refusal:
        plan_works(stock, np.zeros(3), Terms(targets=targets), finds_nearest=False)
    assert [shortfall.target for shortfall in refusal.value.shortfalls] == [1]


def test_the_least_budget_is_within_one_per_cent_of_brute_force():
    piers, terms = random_piers(4, 1), TERMS["target in service"]
    found = least_budget([cohort_of(piers, 3)], 3, terms)
    assert least(every_programme(piers, np.full(3, found.budget), terms)) is not None
    assert least(every_programme(piers, np.full(3, 0.989 * found.budget), terms)) is None
    assert 0 < found.floor <= found.budget


def test_the_floor_of_the_least_budget_holds_whatever_duals_the_master_gives(monkeypatch):
    stock, terms = [cohort_of(random_piers(4, 1), 3)], TERMS["target in service"]
    enough = least_budget(stock, 3, terms).budget
    exact = master.RestrictedMaster.duals.fget
    monkeypatch.setattr(master.RestrictedMaster, "duals", property(lambda self: 5 * exact(self)))
    assert 0 < least_budget(stock, 3, terms).floor <= enough


def test_the_least_budget_of_a_large_stock_is_near_its_floor_and_under_the_ranking_s():
    cohort = graded_cohort(600, 5)
    terms = Terms(targets=[Target(0.1 * cohort.area.sum(), 5, np.full(600, 2.0), cohort.area)])
    found = least_budget([cohort], 6, terms)
    assert found.floor <= found.budget <= 1.05 * found.floor
    assert found.answer.optimised.targets[0, 5] <= terms.targets[0].at_most * (1 + 1e-9)
    assert ranking_budget([cohort], 6, terms, above=found.budget) > found.budget


def test_every_line_and_every_other_need_has_its_reason():
    piers = random_piers(40, 3).assign(renewed=1980)
    piers.loc[2, "quantity"] = 1e4
    orders = [Order(0, 1, Duty.IMPOSED), *(Order(1, step, Duty.FORBIDDEN) for step in range(3))]
    result = plan_works([cohort_of(piers, 3)], np.full(3, 2e5), Terms(orders=orders))
    for is_optimised, usual in ((True, Reason.LOW_RETURN), (False, Reason.OUTRANKED)):
        explainer = Explainer(result, is_optimised)
        funded, unfunded = (
            lines.set_index("component") for lines in (explainer.funded(), explainer.unfunded())
        )
        assert sorted({*funded.index, *unfunded.index}) == list(range(40))
        assert funded["reason"][0] == Reason.IMPOSED
        assert unfunded["reason"][[1, 2]].tolist() == [Reason.FORBIDDEN, Reason.TOO_DEAR]
        assert unfunded["reason"].mode()[0] == usual
    line = result.optimised.works
    assert line.removed.sum() == pytest.approx(result.no_works.exposure - result.optimised.exposure)
