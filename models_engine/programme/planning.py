"""The three programmes that a budget is judged by: no works, the ranking and the optimum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.optimisation.nearest import MARGINS, nearest_limits
from models_engine.optimisation.rows import Rows
from models_engine.optimisation.solving import MANY_UNITS, Solution
from models_engine.programme.choices import Rule
from models_engine.programme.commitments import (
    ImpossibleError,
    Shortfall,
    impose_urgent_works,
    require_room_for_orders,
)
from models_engine.programme.induction import money_rates
from models_engine.programme.optimising import optimise
from models_engine.programme.outcomes import columns_of
from models_engine.programme.problem import CEILING, Problem, build_problem, high_risk_ceiling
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
LITTLE_LEFT, WIDER_MARGIN = 0.1, 0.03
"""These are shares of the area at high risk with no works; see `_most_area`."""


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
    """The problem, its duals (`prices`) and its priority year (`haste`) are internal: they let
    the programmes be explained and simulated."""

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
    """Build the problem, with the ordered and the urgent works in place."""
    cohorts = [cohort for cohort in cohorts if len(cohort.components)]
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
    with `cap_high_risk_area`, at most 1 % more area at high risk, or a little more in a large stock
    where the ranking leaves almost none. Neither applies to the contract or to the least cost,
    and both give way if the targets cannot be met otherwise.
    Without `skip_misfits`, the ranking stops each year at the first job that does not fit.

    Raises ImpossibleError if orders or targets cannot be honoured. With `finds_nearest`, it gives
    targets for which a programme has been found; without, it gives up sooner, as befits a trial.
    """
    terms = terms or Terms()
    problem = prepare(cohorts, budgets, terms, grid)
    ranked, priority_year = rank(problem, skip_misfits)
    ranking = describe(problem, ranked)
    no_works = describe(problem, [choices.no_works() for choices in problem.stock])
    progress(0.05)

    ceilings = []
    if problem.setting.objective.takes_ceilings:
        area = problem.setting.area
        if cap_high_risks:
            ceilings.append(high_risk_ceiling("high risks", np.ones(len(area)), ranking.high_risks))
        if cap_high_risk_area:
            most_area = _most_area(ranking, no_works, len(area))
            ceilings.append(high_risk_ceiling("area at high risk", area, most_area))
    solved = problem.with_ceilings(ceilings)
    stage = part_of(progress, 0.05, 0.95)
    optimum = optimise(solved, ranked, stage, finds_nearest and not ceilings, finds_nearest)
    if optimum.plans is None and ceilings:
        solved, optimum = problem, optimise(problem, ranked, stage, finds_nearest, finds_nearest)
    if optimum.plans is None:
        raise ImpossibleError(_shortfalls(problem, optimum, ranked, finds_nearest, stage))
    return Comparison(
        no_works=no_works,
        ranking=ranking,
        optimised=describe(problem, optimum.plans),
        bound=optimum.bound,
        problem=solved,
        prices=optimum.relaxation.duals,
        haste=priority_year,
    )


def _most_area(ranking: Programme, no_works: Programme, components: int) -> FloatArray:
    """Return the ceiling on the area at high risk in each year.

    Where the ranking leaves little of that area, 1 % of it is less than one deck. A large stock
    then cannot be rounded within the ceiling, so it is given a wider one.
    """
    ranked, untreated = ranking.high_risk_area, no_works.high_risk_area
    if components > MANY_UNITS and (ranked < LITTLE_LEFT * untreated).any():
        return ranked + WIDER_MARGIN * untreated
    return AREA_MARGIN * ranked


def _shortfalls(
    problem: Problem,
    optimum: Solution[list[Rule]],
    ranked: list[Rule],
    finds_nearest: bool,
    progress: Progress,
) -> list[Shortfall]:
    """Return the targets to ease: at least one, since the ranking misses one."""

    def attempt(eased: Rows) -> FloatArray | None:
        found = optimise(problem.with_limits_of(eased), ranked, progress, measures_excess=False)
        return None if found.plans is None else columns_of(problem, found.plans).total_uses

    by_ranking = columns_of(problem, ranked).total_uses
    margins = MARGINS if finds_nearest else ()
    numbers = {constraint.family.name: constraint.target for constraint in problem.side_constraints}
    return [
        Shortfall(
            "target",
            limit.year,
            limit.asked,
            limit.nearest,
            target=numbers[limit.name],
            is_proven=optimum.is_proven_infeasible,
        )
        for limit in nearest_limits(problem.rows, optimum.relaxation, by_ranking, attempt, margins)
    ]
