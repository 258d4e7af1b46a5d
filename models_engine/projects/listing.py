"""The chosen plans as an owner reads them: projects, the watch list, and what was passed over."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.optimisation.rows import RowKind
from models_engine.projects.commitments import answers_urgency
from models_engine.projects.limits import RISK_TALLY
from models_engine.projects.portfolio import Portfolio, Treatment, WorkType
from models_engine.projects.results import (
    Hindrance,
    Motive,
    PartChange,
    PassedOver,
    Project,
    Spending,
    WatchedPlan,
)
from models_engine.projects.solving import Optimum
from models_engine.projects.table import NO_PLAN
from models_engine.projects.terms import ProjectAim
from models_engine.projects.units import Units, banned_years, urgent_units


def part_change(
    portfolio: Portfolio,
    known: Sequence[IntArray],
    units: Units,
    row: int,
    treatment: Treatment | None,
) -> PartChange:
    """Return what a treatment does to the units' part in this row, if it is found as known."""
    cohort, part = int(units.cohort[row]), int(units.part[row])
    before = int(known[cohort][part])
    if treatment is None:
        return PartChange(cohort, part, before, before, False)
    left = portfolio.grades_left(treatment, cohort)[before]
    effect = treatment.effects.get(cohort)
    is_treated = left is not None or (effect is not None and effect.protected_years > 0)
    return PartChange(cohort, part, before, before if left is None else left, is_treated)


def main_work_type(
    portfolio: Portfolio, treatments: Sequence[int], parts: Sequence[PartChange]
) -> WorkType:
    """Return the type of work that costs most, if the parts are found at their grades before."""
    chosen, paid = [portfolio.treatments[number] for number in treatments], np.zeros(len(WorkType))
    for treatment, change in product(chosen, parts):
        if effect := treatment.effects.get(change.cohort):
            own = effect.work_types[change.before] if effect.work_types else treatment.work_type
            paid[own] += effect.prices[change.before, change.part]
    return WorkType(int(paid.argmax())) if paid.any() else chosen[0].work_type


class Listing:
    """Reads an optimum. Its arrays have one entry for each unit that has a plan."""

    def __init__(self, optimum: Optimum) -> None:
        self._optimum, self._costing = optimum, optimum.oracle.costing
        costing, table = self._costing, self._costing.table
        self._units = np.flatnonzero(optimum.plans != NO_PLAN)
        self._numbers = optimum.plans[self._units]
        self._option, self._first = np.divmod(self._numbers, table.steps)
        self.plans = [costing.plan(number) for number in self._numbers]
        self._savings = costing.savings(optimum.plans)
        self._outlay = costing.outlay(self._numbers, self._savings)
        self._cost = np.maximum(self._outlay.cost.sum(axis=0), 0)
        self._risk_removed = -table.changes[RISK_TALLY, self._first, self._option].astype(float)
        self._is_urgent = answers_urgency(costing)[self._option]
        self._known = [costing.portfolio.known_grades(step) for step in range(table.steps)]
        self._target_duals = optimum.duals * optimum.oracle.rows.of_kind(
            RowKind.TARGET, RowKind.CEILING
        )

    def projects(self) -> list[Project]:
        together = defaultdict(list)
        for place, plan in enumerate(self.plans):
            if plan.is_firm:
                together[plan.structure, plan.first_step].append(place)
        motives = self._motives()
        projects = [
            self._project(structure, step, places, motives)
            for (structure, step), places in together.items()
        ]
        return sorted(projects, key=lambda project: (project.step, -project.cost))

    def watch_list(self) -> list[WatchedPlan]:
        """Return the plans that draw on the reserve, the dearest first."""
        is_watched = ~self._outlay.is_firm
        watched = [
            WatchedPlan(
                plan,
                self._outlay.chance[:, place] * is_watched[:, place],
                self._cost[:, place] * is_watched[:, place],
                0 if plan.is_firm else float(self._risk_removed[place]),
            )
            for place, plan in enumerate(self.plans)
            if plan.is_standing or not plan.is_firm
        ]
        return sorted(watched, key=lambda entry: -entry.expected_cost.sum())

    def unfunded_urgent(self) -> IntArray:
        costing = self._costing
        is_left = urgent_units(costing.portfolio, costing.units)
        is_left[self._units[self._is_urgent]] = False
        return np.unique(costing.units.structure[is_left])

    def spending(self, cost_by_work_type: FloatArray) -> Spending:
        """`cost_by_work_type` is by (work type, year, unit), before savings and contracts."""
        costing, outlay = self._costing, self._outlay
        by_type = cost_by_work_type[..., self._units] * costing.inflation[:, None]
        for place, (unit, plan) in enumerate(zip(self._units.tolist(), self.plans, strict=True)):
            own, step = by_type[:, plan.first_step, place], plan.first_step
            work_type = costing.portfolio.treatments[plan.treatment].work_type
            own[work_type] -= self._savings[unit] * costing.inflation[step]
            if unit in costing.pins and costing.pins[unit].price is not None:
                own[:] = 0
                own[work_type] = self._cost[step, place]
        paid = costing.paid(self._cost, outlay.is_large)
        is_watched = ~outlay.is_firm
        with_firm = {(plan.structure, plan.first_step) for plan in self.plans if plan.is_firm}
        firm_years = np.array([step for _, step in with_firm], dtype=np.int64)
        return Spending(
            firm=costing.paid(self._cost * outlay.is_firm, outlay.is_large).sum(axis=1),
            reserve=costing.paid(self._cost * is_watched, outlay.is_large).sum(axis=1),
            by_work_type=np.maximum(costing.paid(by_type, outlay.is_large).sum(axis=2), 0),
            by_centre=(paid @ np.eye(costing.centres)[costing.centre[self._units]]).T,
            structures=(outlay.chance * is_watched).sum(axis=1)
            + np.bincount(firm_years, minlength=len(paid)),
            present_cost=float(costing.present_worth @ paid.sum(axis=1)),
        )

    def passed_over(self) -> list[PassedOver]:
        """For each structure with no firm project, give the one that does most for its price."""
        costing, oracle, table = self._costing, self._optimum.oracle, self._costing.table
        units, structures = costing.units, len(costing.portfolio.area)
        prices = costing.prices().sum(axis=0)
        is_firm = table.is_allowed & table.is_firm & ~table.is_standing
        values = oracle.values(self._target_duals)
        if costing.terms.aim is ProjectAim.COST:
            np.subtract(values, oracle.objective, out=values, where=oracle.choices.is_allowed)
        # Plans that the limits bar come after all others, by their risk removed.
        values = np.where(oracle.choices.is_allowed, values, table.changes[RISK_TALLY])
        returns = np.where(is_firm, values / np.maximum(prices, 1), np.inf)
        returns[is_firm & ~oracle.choices.is_allowed] *= 1e-9
        best = oracle.cheapest.plans(returns, np.inf)
        option, first = np.divmod(best[best != NO_PLAN], table.steps)
        order = np.argsort(-returns[first, option], kind="stable")
        nearest = np.full(structures, NO_PLAN)
        nearest[units.structure[table.unit[option[order]]]] = best[best != NO_PLAN][order]

        is_banned = banned_years(costing.portfolio, costing.terms, units).all(axis=0)
        forbidden = set(units.structure[is_banned].tolist())
        watched = {plan.structure for plan in self.plans}
        firm = {plan.structure for plan in self.plans if plan.is_firm}
        passed = []
        for structure in sorted(set(range(structures)) - firm):
            hindrance = Hindrance.WATCHED if structure in watched else None
            if nearest[structure] == NO_PLAN:
                otherwise = (
                    Hindrance.FORBIDDEN if structure in forbidden else Hindrance.NOT_ELIGIBLE
                )
                passed.append(PassedOver(structure, hindrance or otherwise))
                continue
            own, step = divmod(nearest[structure], table.steps)
            if self._optimum.plans[table.unit[own]] == NO_PLAN:
                hindrance = None  # Another trade is watched, and not that of these works.
            if not oracle.choices.is_allowed[step, own]:
                hindrance = hindrance or Hindrance.TOO_DEAR
            hindrance = hindrance or (
                Hindrance.OUTRANKED if returns[step, own] < 0 else Hindrance.NO_GAIN
            )
            risk_removed = -float(table.changes[RISK_TALLY, step, own])
            plan = costing.plan(nearest[structure])
            passed.append(
                PassedOver(structure, hindrance, plan, float(prices[step, own]), risk_removed)
            )
        return passed

    def _motives(self) -> list[Motive]:
        """A plan is there for a target if it would not pay its way without the targets' reward."""
        costing, duals = self._costing, self._optimum.duals
        columns = self._optimum.oracle.columns_of(self._numbers)
        reward = -self._target_duals @ columns.uses
        loss = columns.priced(duals - self._target_duals)
        is_for_target = (loss > 0) & (2 * reward > loss) | (costing.terms.aim is ProjectAim.COST)
        usual = Motive.CONDITION if costing.terms.aim is ProjectAim.CONDITION else Motive.RISK
        motives = [Motive.TARGET if is_so else usual for is_so in is_for_target]
        for place, unit in enumerate(self._units):
            if unit in costing.pins:
                motives[place] = Motive.IMPOSED
            elif self._is_urgent[place] and costing.terms.urgent_first:
                motives[place] = Motive.URGENT
        return motives

    def _project(
        self, structure: int, step: int, places: list[int], motives: list[Motive]
    ) -> Project:
        costing, units = self._costing, self._costing.units
        places = sorted(places, key=lambda place: -self._cost[step, place])
        place_of = {int(self._units[place]): place for place in places}
        parts = []
        for unit in units.of_structure(structure):
            place = place_of.get(unit)
            number = None if place is None else self.plans[place].treatment
            treatment = None if number is None else costing.portfolio.treatments[number]
            parts += [
                part_change(costing.portfolio, self._known[step], units, row, treatment)
                for row in range(units.first_part[unit], units.first_part[unit + 1])
            ]
        cause = min(places, key=lambda place: list(Motive).index(motives[place]))
        return Project(
            structure=structure,
            step=step,
            treatments=tuple(self.plans[place].treatment for place in places),
            cost=float(self._cost[step, places].sum()),
            parts=tuple(sorted(parts, key=lambda change: (change.cohort, change.part))),
            motive=motives[cause],
            risk_removed=float(self._risk_removed[places].sum()),
            cause=self.plans[cause].treatment,
        )
