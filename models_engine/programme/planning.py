"""The three programmes that a budget is judged by: no works, the ranking and the optimum."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.optimisation.rows import over_limits
from models_engine.programme.choices import Rule
from models_engine.programme.commitments import (
    ImpossibleError,
    Shortfall,
    impose_urgent_works,
    require_room_for_orders,
)
from models_engine.programme.induction import money_rates
from models_engine.programme.optimising import STRETCH_TOLERANCE, Optimum, optimise
from models_engine.programme.outcomes import ledger_of
from models_engine.programme.problem import CEILING, Problem, SideConstraint, build_problem
from models_engine.programme.ranking import PriorityYear, rank
from models_engine.programme.setting import read_setting
from models_engine.programme.stock import Cohort
from models_engine.programme.terms import Terms
from models_engine.programme.trajectories import Programme, describe
from models_engine.progress import Progress, part_of, unreported
from models_engine.risk.criticality import CriticalityGrid

AREA_MARGIN = 1.01
"""Prices follow area, so the ranking is itself close to the least area at high risk. With no
margin, hardly any other choice of whole jobs would match it."""
MARGINS = (0.02, 0.1, 0.25, 0.5)
"""Tried in turn above the fractional optimum, as shares of a target, until whole jobs reach it."""


@dataclass(frozen=True)
class Comparison:
    """The same stock with no works, with works by ranking, and with optimised works."""

    no_works: Programme
    ranking: Programme
    optimised: Programme
    bound: float
    """No programme within the same limits has a lower objective."""
    problem: Problem
    prices: FloatArray
    haste: PriorityYear
    """These three are internal: they let the programmes be explained and simulated."""

    @property
    def gap(self) -> float:
        """How far the optimised objective can be above the best possible, as a fraction."""
        return max(0.0, self.optimised.objective - self.bound) / max(self.bound, 1)

    @property
    def money_prices(self) -> FloatArray:
        """What one more unit of the first envelope's money would gain, by year."""
        return money_rates(self.problem, self.prices)[0, 0, :, 0]

    @property
    def keeps_ceilings(self) -> bool:
        """Whether high risks were held to the ranking's; targets outrank that."""
        return any(constraint.target == CEILING for constraint in self.problem.side_constraints)


def prepare(
    cohorts: Sequence[Cohort], budgets: FloatArray, terms: Terms, grid: CriticalityGrid | None
) -> Problem:
    """With the works that are due in place."""
    cohorts = [each for each in cohorts if len(each.components)]
    setting = read_setting(cohorts, np.asarray(budgets, float), terms, grid or CriticalityGrid())
    problem = build_problem(cohorts, setting)
    require_room_for_orders(problem)
    return impose_urgent_works(problem)


def plan_works(
    cohorts: Sequence[Cohort],
    budgets: FloatArray,
    terms: Terms | None = None,
    *,
    grid: CriticalityGrid | None = None,
    cap_high_risks: bool = True,
    cap_high_risk_area: bool = False,
    skip_misfits: bool = True,
    finds_nearest: bool = True,
    progress: Progress = unreported,
) -> Comparison:
    """Plan one year for each of `budgets`; by default, for the least exposure.

    With `cap_high_risks`, the optimum has no more high risks than the ranking in any year;
    with `cap_high_risk_area`, at most 1 % more area at high risk. Neither applies to the contract
    or to the least cost, and both give way if the targets cannot be met otherwise.
    Without `skip_misfits`, the ranking stops each year at the first job that does not fit.

    Raises ImpossibleError if orders or targets cannot be honoured. With `finds_nearest`, it gives
    targets for which a programme has been found; without, it gives up sooner, as befits a trial.
    """
    terms = terms or Terms()
    problem = prepare(cohorts, budgets, terms, grid)
    ranked, priority_year = rank(problem, skip_misfits)
    ranking = describe(problem, ranked)
    progress(0.05)

    ceilings = []
    if not (terms.contract or terms.least_cost):
        area = problem.setting.area
        if cap_high_risks:
            ceilings.append(SideConstraint(CEILING, np.ones(len(area)), 0, ranking.high_risks))
        if cap_high_risk_area:
            ceilings.append(SideConstraint(CEILING, area, 0, AREA_MARGIN * ranking.high_risk_area))
    solved = problem.with_side_constraints([*problem.side_constraints, *ceilings])
    stage = part_of(progress, 0.05, 0.95)
    optimum = optimise(solved, ranked, stage, finds_nearest and not ceilings, finds_nearest)
    if optimum.rules is None and ceilings:
        solved, optimum = problem, optimise(problem, ranked, stage, finds_nearest, finds_nearest)
    if optimum.rules is None:
        raise ImpossibleError(_shortfalls(problem, optimum, ranked, finds_nearest, stage))
    return Comparison(
        no_works=describe(problem, [choices.no_works() for choices in problem.stock]),
        ranking=ranking,
        optimised=describe(problem, optimum.rules),
        bound=optimum.bound,
        problem=solved,
        prices=optimum.prices,
        haste=priority_year,
    )


def rounded_up(value: float) -> float:
    """To three significant figures, so that a person can type it."""
    if value <= 0:
        return 0
    step = 10 ** (np.floor(np.log10(value)) - 2)
    return float(f"{np.ceil(value / step - 1e-9) * step:.3g}")


def _shortfalls(
    problem: Problem, optimum: Optimum, ranked: list[Rule], finds_nearest: bool, progress: Progress
) -> list[Shortfall]:
    """Never empty: the ranking misses a target, and its own figures are the last resort."""
    asked = np.array([constraint.limits[0] for constraint in problem.side_constraints])
    uses = ledger_of(problem, ranked)[1:].sum(axis=1)
    by_ranking = np.array([uses[rows].max() for rows in problem.side_rows])
    is_eased = over_limits(by_ranking, asked)
    nearest = np.array([rounded_up(each) for each in by_ranking])
    is_short = optimum.excess > STRETCH_TOLERANCE
    if not is_short.any():
        is_short = is_eased
    least = asked + optimum.excess
    for margin in MARGINS if finds_nearest else ():
        wider = least + margin * np.maximum(least, by_ranking - least)
        wider = np.where(by_ranking > least, np.minimum(wider, by_ranking), wider)
        trial = np.where(is_short, [rounded_up(each) for each in wider], asked)
        side_constraints = [
            replace(constraint, limits=np.full_like(constraint.limits, limit))
            for constraint, limit in zip(problem.side_constraints, trial, strict=True)
        ]
        if rules := optimise(
            problem.with_side_constraints(side_constraints), ranked, progress, False
        ).rules:
            is_eased, nearest, uses = is_short, trial, ledger_of(problem, rules)[1:].sum(axis=1)
            break
    shortfalls = [
        Shortfall(
            "target",
            constraint.first_step + int(over_limits(uses[rows], constraint.limits).argmax()),
            float(asked[constraint.target]),
            float(nearest[constraint.target]),
            target=constraint.target,
            is_proven=optimum.is_proven_impossible,
        )
        for constraint, rows in zip(problem.side_constraints, problem.side_rows, strict=True)
        if is_eased[constraint.target]
    ]
    return sorted(shortfalls, key=lambda each: each.step)
