"""The reverse question: the least flat yearly budget that is enough."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from models_engine.optimisation.generation import generate_columns
from models_engine.optimisation.master import SlackVariables, target_slacks
from models_engine.optimisation.nearest import rounded_up
from models_engine.optimisation.rows import RowKind
from models_engine.programme.commitments import ImpossibleError
from models_engine.programme.funding import imposed_rules
from models_engine.programme.oracle import RuleOracle
from models_engine.programme.outcomes import columns_of
from models_engine.programme.planning import Comparison, plan_works, prepare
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
"""The relaxation's budget adds about this much to the master problem's objective."""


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
        start, end = (1 - 0.5 ** (3 * done / USUAL_TRIALS) for done in (trials, trials + 1))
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
    """Return a yearly budget with which money limits nothing."""
    works = sum(
        np.max([0 * cohort.coefficient, *(action.price for action in cohort.actions)], axis=0).sum()
        for cohort in cohorts
    )
    works += terms.setup_cost * sum(len(cohort.components) for cohort in cohorts)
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
    """Find the least flat budget that meets the targets, with the programmes of `plan_works`.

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
        [replace(cohort, urgent=None) for cohort in cohorts], np.full(steps, ample), terms, grid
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
    """Return a bound on the flat budget, allowing fractions of jobs; infinite if none is enough."""
    problem = replace(problem, values_risk=False, setting=replace(problem.setting, cost_weight=0))
    oracle, rows = RuleOracle(problem), problem.rows
    is_money = rows.of_kind(RowKind.BUDGET)
    unit = ample / problem.setting.steps / BUDGET_UNIT / 100
    targets = target_slacks(rows, 100 * BUDGET_UNIT)
    # The budgets start at nothing, and the first slack variable buys them, `unit` a year at a time.
    buys_budget = is_money * rows.limits * unit / ample
    slacks = SlackVariables(
        np.column_stack([buys_budget, targets.loosens]), np.append(1, targets.penalties)
    )
    start, limits = oracle.columns(imposed_rules(problem)), np.where(is_money, 0, rows.limits)
    relaxation = generate_columns(oracle, rows, start, slacks, progress, limits=limits)
    _, *is_missed = relaxation.has_slack
    if relaxation.is_conclusive and any(is_missed):
        return np.inf
    # Duals bound the budget only if they value it at no more than its price, which a master problem
    # that stopped early does not ensure. With no other objective, the bound scales with them.
    budget_worth = float(relaxation.duals @ buys_budget)
    return relaxation.bound * unit / max(budget_worth, 1)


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
    """Find a flat budget, from `above` up, with which the ranking meets targets and `objective`.

    None if ten times `above` is not enough.
    """

    def attempt(budget: float, stage: Progress) -> bool | None:
        stage(0)
        try:
            problem = prepare(cohorts, np.full(steps, budget), terms, grid)
        except ImpossibleError:
            return None
        rules, _ = rank(problem)
        is_enough = columns_of(problem, rules).total_objective <= objective * (1 + 1e-9)
        return (is_enough and not missed_targets(problem, rules)) or None

    if attempt(above, progress):
        return above
    found = smallest(attempt, above, above / 2, 10 * above, progress)
    return None if found is None else found.budget
