"""The best programme of projects within budgets and targets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.optimisation.rows import RowFamily, Rows
from models_engine.progress import Progress, part_of, unreported
from models_engine.projects.blocks import Parts
from models_engine.projects.bundling import bundle
from models_engine.projects.checks import check_portfolio, check_terms
from models_engine.projects.commitments import commit
from models_engine.projects.costing import Costing
from models_engine.projects.forecast import follow_plans
from models_engine.projects.least_budget import least_flat_budget
from models_engine.projects.limits import (
    RISK_TALLY,
    TargetYear,
    resource_rows,
    share_rows,
    tallies_of,
)
from models_engine.projects.listing import Listing
from models_engine.projects.measures import measured, risk_weights
from models_engine.projects.oracle import Choices
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.reach import (
    SHARE_TOLERANCE,
    Reach,
    adds_up,
    missed_whatever_the_money,
    reach_of,
)
from models_engine.projects.results import (
    ConditionForecast,
    Obstacle,
    ProjectProgramme,
    TargetResult,
)
from models_engine.projects.solving import Optimum, optimise
from models_engine.projects.table import NO_PLAN
from models_engine.projects.tabulation import tabulate
from models_engine.projects.terms import ProjectAim, ProjectTerms
from models_engine.projects.units import gather_units, pinned_units, planning_units


def plan_projects(
    portfolio: Portfolio,
    budgets: FloatArray,
    terms: ProjectTerms | None = None,
    progress: Progress = unreported,
) -> ProjectProgramme:
    """Choose a plan for each structure and trade; `budgets` has one entry a year of the window.

    A target that cannot be met is approached as nearly as possible, and its result says why.
    """
    planner = Planner(portfolio, terms, part_of(progress, 0, 0.4))
    return planner.plan(budgets, progress=part_of(progress, 0.4, 1))


def forecast_without_works(
    portfolio: Portfolio, terms: ProjectTerms | None = None
) -> ConditionForecast:
    """Return the condition and risk of every structure if nothing is done."""
    terms = terms or ProjectTerms()
    check_portfolio(portfolio)
    return follow_plans(Parts(portfolio, terms.years_after), terms, gather_units(portfolio), {})[0]


class Planner:
    """Builds every plan's column once, to plan with any budgets and any shares in the targets."""

    def __init__(
        self,
        portfolio: Portfolio,
        terms: ProjectTerms | None = None,
        progress: Progress = unreported,
    ) -> None:
        self.portfolio, self.terms = portfolio, terms or ProjectTerms()
        check_portfolio(portfolio)
        check_terms(portfolio, self.terms)
        units = planning_units(portfolio, self.terms)
        pins = pinned_units(portfolio, self.terms, units)
        self._parts = Parts(portfolio, self.terms.years_after)
        tallies = tallies_of(portfolio, self.terms)
        table, self._without_works = tabulate(self._parts, self.terms, units, tallies, progress)
        self.costing = Costing(portfolio, self.terms, units, table, pins)

    @cached_property
    def no_works(self) -> ConditionForecast:
        """The forecast if nothing is done."""
        return follow_plans(self._parts, self.terms, self.costing.units, {})[0]

    def plan(
        self,
        budgets: FloatArray,
        shares: Sequence[float] | None = None,
        progress: Progress = unreported,
    ) -> ProjectProgramme:
        """Return the best programme; `shares`, one for each target, replace those of the terms."""
        budgets = np.asarray(budgets, dtype=float)
        optimum = self.optimise(budgets, shares, part_of(progress, 0, 0.6))
        bundled = bundle(optimum, part_of(progress, 0.6, 0.8))
        programme = self._programme(
            budgets, self._shares(shares), bundled, part_of(progress, 0.8, 1)
        )
        # The bound knows nothing of shared fixed sums, so their saving must not narrow the gap.
        apart = optimum.oracle.columns(optimum.plans).total_objective / optimum.oracle.scale
        return replace(programme, gap=max(programme.gap, _gap(apart, optimum)))

    def optimise(
        self,
        budgets: FloatArray,
        shares: Sequence[float] | None = None,
        progress: Progress = unreported,
    ) -> Optimum:
        """Return the optimiser's own choice of plans, before works are bundled and described."""
        if len(budgets) != self.portfolio.steps or not np.all(
            np.isfinite(budgets) & (budgets >= 0)
        ):
            raise ValueError("Each year of the planning window needs a budget of 0 or more.")
        resources = resource_rows(budgets, self.terms)
        firm, soft = self._share_rows(self._shares(shares))
        return optimise(self.costing, self._commit(resources), [*resources, *firm], soft, progress)

    def budget_needed(
        self, shares: Sequence[float] | None = None, progress: Progress = unreported
    ) -> float | None:
        """Return the least flat budget found to meet the targets, or None if none does.

        Soft targets do not raise the budget.
        """
        firm, _ = self._share_rows(self._shares(shares))
        return least_flat_budget(self.costing, firm, self._commit, progress)

    def floors(self) -> list[float]:
        """Return each target's share in its worst year, at best, with unlimited money."""
        return [
            (min if target.at_least else max)(
                reach.floor for year, reach in self._reach.items() if year.target == number
            )
            for number, target in enumerate(self.terms.targets)
        ]

    def _shares(self, shares: Sequence[float] | None) -> Sequence[float]:
        if shares is not None and len(shares) != len(self.terms.targets):
            raise ValueError("Each target needs one share.")
        return [target.share for target in self.terms.targets] if shares is None else shares

    def _share_rows(self, shares: Sequence[float]) -> tuple[list[RowFamily], list[RowFamily]]:
        """Return the rows of the targets that are not soft, and of those that are."""
        firm: list[RowFamily] = []
        soft: list[RowFamily] = []
        for year, row in share_rows(
            self.portfolio, self.terms, shares, self._without_works
        ).items():
            (soft if self.terms.targets[year.target].is_soft else firm).append(row)
        return firm, soft

    def _commit(self, resources: Sequence[RowFamily]) -> Choices:
        risks = self._without_works[RISK_TALLY]
        weights = risk_weights(self.portfolio, self.terms)[self.costing.units.structure]
        return commit(self.costing, Rows(resources), risks / np.where(weights > 0, weights, 1))

    @cached_property
    def _reach(self) -> dict[TargetYear, Reach]:
        return reach_of(self.costing, self._without_works)

    def _programme(
        self, budgets: FloatArray, shares: Sequence[float], optimum: Optimum, progress: Progress
    ) -> ProjectProgramme:
        costing, oracle, listing = self.costing, optimum.oracle, Listing(optimum)
        plans = costing.by_unit(optimum.plans)
        forecast, cost = follow_plans(self._parts, self.terms, costing.units, plans, progress)
        chosen = optimum.plans[optimum.plans != NO_PLAN]
        columns = oracle.columns_of(chosen, costing.savings(optimum.plans))
        objective, bound = columns.total_objective / oracle.scale, optimum.bound
        sign = 1 if self.terms.aim is ProjectAim.COST else -1
        results = [self._reached(number, share, forecast) for number, share in enumerate(shares)]
        return ProjectProgramme(
            budgets=budgets,
            plans=listing.plans,
            projects=listing.projects(),
            watch_list=listing.watch_list(),
            passed_over=listing.passed_over(),
            unfunded_urgent=listing.unfunded_urgent(),
            spending=listing.spending(cost),
            forecast=forecast,
            no_works=self.no_works,
            targets=self._explained(results, budgets, optimum, lambda _: progress(1)),
            objective=sign * objective,
            bound=sign * bound,
            gap=_gap(objective, optimum),
        )

    def _reached(self, number: int, share: float, forecast: ConditionForecast) -> TargetResult:
        target = replace(self.terms.targets[number], share=share)
        reach = [own for year, own in self._reach.items() if year.target == number]
        reached = measured(self.portfolio, forecast, target.measure)[list(target.steps)]
        floor = np.array([target_reach.floor for target_reach in reach])
        sign = -1 if target.at_least else 1
        is_met = bool(np.all(sign * (reached - share) <= SHARE_TOLERANCE))
        is_below_floor = not is_met and bool(np.any(sign * (floor - share) > SHARE_TOLERANCE))
        return TargetResult(
            target=target,
            reached=reached,
            no_works=measured(self.portfolio, self.no_works, target.measure)[list(target.steps)],
            floor=floor,
            prompt=np.array([target_reach.prompt for target_reach in reach]),
            is_met=is_met,
            obstacle=Obstacle.FLOOR if is_below_floor else None,
            is_proven=is_below_floor,
        )

    def _explained(
        self,
        results: list[TargetResult],
        budgets: FloatArray,
        optimum: Optimum,
        progress: Progress,
    ) -> list[TargetResult]:
        """Name the obstacle to each target that is missed although its floor allows it."""
        if all(result.is_met or result.obstacle for result in results):
            return results
        shares = [result.target.share for result in results]
        asked = share_rows(self.portfolio, self.terms, shares, self._without_works)
        possible = [row for year, row in asked.items() if not results[year.target].obstacle]
        families = [*resource_rows(budgets, self.terms), *possible]
        hopeless = missed_whatever_the_money(
            self.costing, optimum.oracle.choices, families, progress
        )
        # A proof concerns the targets together, so one that is below its floor spoils it.
        is_proven = optimum.is_proven_short and all(
            not result.obstacle and adds_up(self.costing, result.target.measure)
            for result in results
            if not result.target.is_soft
        )
        return [
            result
            if result.is_met or result.obstacle
            else replace(
                result,
                obstacle=Obstacle.OTHER_LIMIT if number in hopeless else Obstacle.BUDGET,
                is_proven=is_proven and not result.target.is_soft,
            )
            for number, result in enumerate(results)
        ]


def _gap(objective: float, optimum: Optimum) -> float:
    return max(objective - optimum.bound, 0) / max(abs(optimum.bound), 1 / optimum.oracle.scale)
