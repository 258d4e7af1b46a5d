"""The optimum of projects against brute force, under each kind of limit."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest

from models_engine.projects.internal import (
    Ban,
    Obstacle,
    Pin,
    Planner,
    ProjectAim,
    ProjectTerms,
    ShareMeasure,
    ShareTarget,
    plan_projects,
)
from tests.support import trades
from tests.support.joint_states import follow, parts_of, plans_of
from tests.support.projects import POOR, default_portfolio

YEARS, VALUED = 4, 6
FREE = ProjectTerms(years_after=VALUED - YEARS, reserve_years=0, urgent_first=False)


@cache
def culverts():
    """Four culverts that age quickly, in two centres."""
    grades = np.array([*[[-1] * 4] * 3, [5, 4, 4, 3]])
    bridges = np.array([300.0, 420, 250, 500]), np.array([3, 6, 5, 4]), grades
    portfolio = default_portfolio(bridges, years=YEARS)
    cohorts = [
        replace(cohort, law=replace(cohort.law, generator=8 * cohort.law.generator))
        for cohort in portfolio.cohorts
    ]
    repair, *others = portfolio.treatments
    treatments = [replace(repair, may_stand=True), *others]
    return replace(portfolio, cohorts=cohorts, treatments=treatments, centre=np.array([0, 0, 1, 1]))


@dataclass
class Candidate:
    plan: object
    cost: np.ndarray
    chance: np.ndarray
    risk: np.ndarray
    poor: np.ndarray
    high: np.ndarray


@cache
def candidates(structure):
    portfolio, found = culverts(), []
    parts = parts_of(portfolio, structure, VALUED)
    for plan in [None, *plans_of(portfolio, structure, 0, notice_years=1)]:
        fate = follow(portfolio, parts, structure, plan, VALUED)
        if plan is None or fate.chance[plan.first_step] > 0:
            values = (
                lambda joint, fate=fate: fate.criticality(portfolio.grid, joint),
                lambda joint, fate=fate: fate.condition_class(joint) == 2,
                lambda joint, fate=fate: fate.criticality(portfolio.grid, joint) >= 28,
            )
            found.append(Candidate(plan, fate.cost, fate.chance, *map(fate.mean, values)))
    return found


def payments(cost, is_large, terms):
    """Spread costs whose last axis is the year of works."""
    paid = np.zeros_like(cost)
    for step in range(YEARS):
        end = min(step + (terms.instalments if is_large[step] else 1), YEARS)
        paid[..., step:end] += cost[..., step, None] / (end - step)
    return paid


def pooled(yearly, terms, carries=True):
    periods = np.add.reduceat(yearly, range(0, YEARS, terms.period_years), axis=-1)
    return periods.cumsum(axis=-1) if terms.carry_over and carries else periods


def weight(measure, structure):
    weights = culverts().area if measure.by_area else np.ones(4)
    weights = weights if measure.structures is None else weights * measure.structures
    return weights[structure] / weights.sum()


def column(structure, candidate, budgets, terms):
    """The objective and a list of (uses, limits), or None if the plan is not admitted."""
    plan, steps = candidate.plan, np.arange(YEARS)
    inflation = (1 + terms.inflation_rate) ** steps
    cost = candidate.cost * inflation
    for pin in terms.pins:
        if pin.structure == structure:
            wanted = pin.treatment, pin.step, True, False
            if (
                not plan
                or (plan.treatment, plan.first_step, plan.is_firm, plan.is_standing) != wanted
            ):
                return None
            cost = cost * (pin.price / cost.sum() if pin.price else 1)
    for ban in terms.bans:
        if ban.structure == structure and candidate.chance[ban.step].any():
            return None
    split = np.array([cost[2:].sum(axis=0), cost[:2].sum(axis=0)])
    shares = np.ones((1, YEARS))
    if terms.preventive_shares is None:
        split = split.sum(axis=0, keepdims=True)
    else:
        shares = np.array([1 - terms.preventive_shares, terms.preventive_shares])
    centres = np.ones(1) if terms.centre_shares is None else terms.centre_shares
    is_own = np.arange(len(centres)) == culverts().centre[structure] % len(centres)
    limits = pooled(centres[:, None, None] * shares * budgets, terms)
    is_large = _is_large(structure, plan, cost, terms)
    if plan:
        alone = split * (steps == plan.first_step) / candidate.chance[plan.first_step]
        if np.any(pooled(payments(alone, is_large, terms), terms) > limits[is_own]):
            return None
    paid = payments(split, is_large, terms)
    rows = [(is_own[:, None, None] * pooled(paid, terms), limits)]
    is_reserve = steps != (plan.first_step if plan and plan.is_firm else -1)
    reserve = payments(split.sum(axis=0) * is_reserve, is_large, terms)
    early = slice(terms.reserve_years)
    rows.append((reserve[early], terms.reserve_share * budgets[early]))
    if terms.most_structures is not None:
        counts = is_own[:, None] * pooled(candidate.chance, terms, carries=False)
        rows.append((counts, np.full(counts.shape, terms.most_structures)))
    for target in terms.targets:
        measure, sign = target.measure, -1 if target.at_least else 1
        chances = {None: candidate.high, (2,): candidate.poor, (0, 1): 1 - candidate.poor}
        own = chances[measure.classes and tuple(measure.classes)][:YEARS][list(target.steps)]
        rows.append(
            (sign * own * weight(measure, structure), np.full(len(own), sign * target.share))
        )
    discount = (1 + terms.discount_rate) ** -np.arange(VALUED, dtype=float)
    objective = {
        ProjectAim.RISK: candidate.risk @ discount * weight(POOR, structure),
        ProjectAim.CONDITION: candidate.poor @ discount * weight(POOR, structure),
        ProjectAim.COST: paid.sum(axis=0) @ (discount[:YEARS] / inflation),
    }
    return objective[terms.aim], rows


def _is_large(structure, plan, cost, terms):
    """A year's works are large if those of the same plan, started in that year, would be."""
    is_large = np.zeros(YEARS, bool)
    for other in candidates(structure)[1:] if plan and terms.instalments > 1 else []:
        step = other.plan.first_step
        if other.plan == replace(plan, first_step=step):
            price = other.cost[:, step].sum() / other.chance[step]
            is_large[step] = price * (1 + terms.inflation_rate) ** step > terms.large_price
    return is_large


def brute_force(budgets, terms):
    """The best objective as the programme states it, or None if no plans keep the limits."""
    totals, limits = np.zeros((1, 1)), None
    for structure in range(4):
        columns = [column(structure, own, budgets, terms) for own in candidates(structure)]
        columns = [own for own in columns if own]
        limits = np.concatenate([np.ravel(limit) for _, limit in columns[0][1]])
        own = [
            [value, *np.concatenate([np.ravel(use) for use, _ in rows])] for value, rows in columns
        ]
        totals = (totals[:, None] + np.array(own)).reshape(-1, 1 + len(limits))
        totals = totals[(totals[:, 1:] <= np.where(limits > 0, limits + 1e-9, np.inf)).all(axis=1)]
    feasible = totals[(totals[:, 1:] <= limits + 1e-9).all(axis=1), 0]
    if not len(feasible):
        return None
    if terms.aim is ProjectAim.COST:
        return feasible.min()
    unordered = replace(terms, pins=[], bans=[])
    return (
        sum(column(n, candidates(n)[0], budgets, unordered)[0] for n in range(4)) - feasible.min()
    )


BUDGETS = np.array([5e5, 9e5, 1.4e6, 6e5])
SOUND = ShareMeasure([0, 1], by_area=False, structures=np.array([True, False, True, True]))
CASES = {
    "periods": {"period_years": 2},
    "carry-over": {"carry_over": True},
    "envelopes": {"preventive_shares": np.array([0.2, 0.3, 0.2, 0.5])},
    "centres": {"centre_shares": np.array([0.35, 0.65])},
    "cap": {"most_structures": 1.2, "period_years": 2},
    "instalments": {"instalments": 2, "large_price": 7e5},
    "inflation and discount": {"inflation_rate": 0.1, "discount_rate": 0.08},
    "reserve": {"reserve_years": 4, "reserve_share": 0.01},
    "pin": {"pins": [Pin(2, 1, 1)]},
    "contract": {"pins": [Pin(0, 1, 4, price=2e5)]},
    "bans": {"bans": [Ban(1, 2), Ban(1, 0), Ban(3)]},
    "at most": {"targets": [ShareTarget(POOR, 0.012)]},
    "at least, in a span": {"targets": [ShareTarget(SOUND, 0.93, True, steps=[1, 2, 3])]},
    "high risks": {"targets": [ShareTarget(trades.HIGH, 0.2, steps=[1])]},
    "condition": {"aim": ProjectAim.CONDITION, "minimised": POOR},
    "cost": {
        "aim": ProjectAim.COST,
        "targets": [ShareTarget(POOR, 0.2)],
        "discount_rate": 0.05,
        "inflation_rate": 0.03,
        "instalments": 2,
    },
}


def test_the_optimum_equals_brute_force_within_yearly_budgets():
    programme = plan_projects(culverts(), BUDGETS, FREE)
    assert programme.objective == pytest.approx(brute_force(BUDGETS, FREE), rel=1e-6)
    assert programme.objective < 0.9 * brute_force(100 * BUDGETS, FREE)
    assert programme.no_works.risk - programme.forecast.risk == pytest.approx(programme.objective)


@pytest.mark.parametrize("case", CASES)
def test_the_optimum_equals_brute_force_under_each_kind_of_limit(case):
    terms = replace(FREE, **CASES[case])
    best, programme = brute_force(BUDGETS, terms), plan_projects(culverts(), BUDGETS, terms)
    assert best != pytest.approx(brute_force(BUDGETS, FREE), rel=1e-4)
    assert programme.objective == pytest.approx(best, rel=1e-6)
    assert programme.bound == pytest.approx(best, rel=1e-6)
    assert all(result.is_met for result in programme.targets)


def test_the_least_budget_is_that_of_brute_force():
    terms = replace(FREE, targets=[ShareTarget(POOR, 0.15)])
    planner = Planner(culverts(), terms)
    programme = planner.plan(np.full(planner.portfolio.steps, planner.budget_needed()))
    assert programme.targets[0].is_met
    assert brute_force(programme.budgets, terms) is not None
    assert brute_force(0.985 * programme.budgets, terms) is None


def test_a_target_that_only_fractions_of_plans_meet_is_proven_impossible():
    planner = Planner(culverts(), replace(FREE, targets=[ShareTarget(POOR, 0.15)]))
    budgets = np.full(planner.portfolio.steps, 0.98 * planner.budget_needed())
    (result,) = planner.plan(budgets).targets
    assert (result.is_met, result.obstacle, result.is_proven) == (False, Obstacle.BUDGET, True)
    nearer = replace(FREE, targets=[ShareTarget(POOR, 0.97 * result.reached[0])])
    assert brute_force(budgets, nearer) is None
