"""The reverse question: the least flat yearly budget that is enough."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from models_engine.programme.commitments import ImpossibleError
from models_engine.programme.funding import imposed_rules
from models_engine.programme.optimising import STRETCH_TOLERANCE, target_stretches
from models_engine.programme.outcomes import ledger_of
from models_engine.programme.planning import Comparison, plan_works, prepare, rounded_up
from models_engine.programme.pricing import Stretches, find_prices
from models_engine.programme.problem import Problem
from models_engine.programme.ranking import missed_targets, rank
from models_engine.programme.stock import Cohort
from models_engine.programme.terms import Terms
from models_engine.progress import Progress, part_of, unreported
from models_engine.risk.criticality import CriticalityGrid

Answer = TypeVar("Answer")

PRECISION = 0.01
USUAL_TRIALS = 8
BUDGET_UNIT = 1e4
"""What the master's objective counts for the fractional optimum's order of size."""


@dataclass(frozen=True)
class Enough(Generic[Answer]):
    budget: float
    answer: Answer
    floor: float
    """No lower budget is enough: a proven bound if one was given, else the highest that failed."""


def smallest(
    attempt: Callable[[float, Progress], Answer | None],
    floor: float,
    first_rise: float,
    ceiling: float,
    progress: Progress,
) -> Enough[Answer] | None:
    """Rise from `floor` in growing steps until an attempt succeeds, then halve the interval.

    Budgets have three significant figures, and the answer is within PRECISION of one that failed.
    """
    low, rise, trials = floor, first_rise, 0
    best: Enough[Answer] | None = None
    while best is None or best.budget - low > PRECISION * best.budget:
        budget = rounded_up(min(floor + rise, ceiling) if best is None else (low + best.budget) / 2)
        if best is not None and (budget >= best.budget or best.budget < 1):
            break
        start, end = (1 - 0.5 ** (3 * each / USUAL_TRIALS) for each in (trials, trials + 1))
        answer = attempt(budget, part_of(progress, start, end))
        trials, rise = trials + 1, 4 * rise
        if answer is not None:
            best = Enough(budget, answer, low)
        elif best is None and budget >= ceiling:
            return None
        else:
            low = budget
    return replace(best, floor=low)


def ample_budget(cohorts: Sequence[Cohort], steps: int, terms: Terms) -> float:
    """A yearly budget with which money limits nothing."""
    works = sum(
        np.max([0 * each.coefficient, *(a.price for a in each.actions)], axis=0).sum()
        for each in cohorts
    )
    works += terms.setup_cost * sum(len(each.components) for each in cohorts)
    works += sum(order.price or 0 for order in terms.orders)
    preventive = terms.preventive_shares
    envelopes = np.ones(1) if preventive is None else np.append(preventive, 1 - preventive)
    for shares in (envelopes, terms.centre_shares):
        works /= 1 if shares is None else shares[shares > 0].min()
    return rounded_up(float(works) * max(1, (1 + terms.inflation_rate) ** steps) + 1)


def least_budget(
    cohorts: Sequence[Cohort],
    steps: int,
    terms: Terms,
    *,
    grid: CriticalityGrid | None = None,
    cap_high_risks: bool = True,
    cap_high_risk_area: bool = False,
    progress: Progress = unreported,
) -> Enough[Comparison]:
    """The least flat budget found to meet the targets, with its programmes as `plan_works` gives.

    Raises ImpossibleError if no budget does.
    """

    def plan(budget: float, stage: Progress, finds_nearest: bool) -> Comparison:
        return plan_works(
            cohorts,
            np.full(steps, budget),
            terms,
            grid=grid,
            cap_high_risks=cap_high_risks,
            cap_high_risk_area=cap_high_risk_area,
            finds_nearest=finds_nearest,
            progress=stage,
        )

    def attempt(budget: float, stage: Progress) -> Comparison | None:
        try:
            return plan(budget, stage, finds_nearest=False)
        except ImpossibleError:
            return None

    ample = ample_budget(cohorts, steps, terms)
    relaxed = prepare(
        [replace(each, urgent=None) for each in cohorts], np.full(steps, ample), terms, grid
    )
    floor = _fractional_budget(relaxed, ample, part_of(progress, 0, 0.2))
    found = None
    if np.isfinite(floor):
        first_rise = 0.004 * floor if floor >= 1 else 1e-5 * ample
        stage = part_of(progress, 0.2, 1)
        nothing = attempt(0, stage) if floor < 1 else None
        found = (
            Enough(0, nothing, 0) if nothing else smallest(attempt, floor, first_rise, ample, stage)
        )
    found = found or Enough(ample, plan(ample, progress, finds_nearest=True), 0)
    is_proven = np.isfinite(floor) and not relaxed.setting.accounts.couples_components
    return replace(found, floor=floor if is_proven else 0)


def _fractional_budget(problem: Problem, ample: float, progress: Progress) -> float:
    """With fractions of jobs, and none too dear. Infinite if even that cannot meet the targets."""
    problem = replace(problem, values_risk=False, setting=replace(problem.setting, cost_weight=0))
    accounts, limits = problem.setting.accounts, problem.limits
    is_money = np.zeros(len(limits), dtype=bool)
    is_money[: accounts.limits.size] = np.resize(accounts.envelope >= 0, accounts.limits.size)
    unit = ample / problem.setting.steps / BUDGET_UNIT / 100
    targets = target_stretches(problem, 100 * BUDGET_UNIT)
    stretches = Stretches(
        np.column_stack([is_money * limits * unit / ample, targets.loosens]),
        np.append(1, targets.penalties),
    )
    start = ledger_of(problem, imposed_rules(problem))
    pricing = find_prices(problem, start, stretches, progress, np.where(is_money, 0, limits))
    return np.inf if (pricing.stretched[1:] > STRETCH_TOLERANCE).any() else pricing.bound * unit


def ranking_budget(
    cohorts: Sequence[Cohort],
    steps: int,
    terms: Terms,
    *,
    above: float,
    objective: float = np.inf,
    grid: CriticalityGrid | None = None,
    progress: Progress = unreported,
) -> float | None:
    """The flat budget, from `above` up, with which the ranking meets the targets and `objective`.

    None if ten times `above` is not enough.
    """

    def attempt(budget: float, stage: Progress) -> bool | None:
        stage(0)
        try:
            problem = prepare(cohorts, np.full(steps, budget), terms, grid)
        except ImpossibleError:
            return None
        rules, _ = rank(problem)
        is_enough = ledger_of(problem, rules)[0].sum() <= objective * (1 + 1e-9)
        return (is_enough and not missed_targets(problem, rules)) or None

    if attempt(above, progress):
        return above
    found = smallest(attempt, above, above / 2, 10 * above, progress)
    return None if found is None else found.budget
