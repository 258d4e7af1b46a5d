"""A rule's record is written out as a programme, for when the rule beats the optimiser's plans."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.projects.costing import payment_shares
from models_engine.projects.listing import part_change
from models_engine.projects.measures import discounts, measured, risk_weights
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.reach import SHARE_TOLERANCE
from models_engine.projects.results import (
    Hindrance,
    Motive,
    PassedOver,
    Plan,
    Project,
    ProjectProgramme,
    TargetResult,
    WatchedPlan,
)
from models_engine.projects.terms import ProjectTerms
from models_engine.projects.units import gather_units, urgent_units
from models_engine.simulation.projects.records import RuleRecord

FIRM_CHANCE = 0.95
"""Works that a rule lets in the same year in this share of the futures are listed as firm."""


def rule_programme(
    portfolio: Portfolio, terms: ProjectTerms, record: RuleRecord, planned: ProjectProgramme
) -> ProjectProgramme:
    """Return the rule's programme, with the floors and the bound that the optimiser found."""
    listing = _RuleListing(portfolio, terms, record, planned)
    projects, watch_list = listing.projects(), list(listing.watch_list())
    payments, firm = payment_shares(portfolio.steps, terms), np.zeros(portfolio.steps)
    for project in projects:
        firm += project.cost * payments[int(project.cost > terms.large_price), project.step]
    total = record.spending.total
    firm = np.minimum(firm, total)
    return replace(
        planned,
        plans=[],
        projects=projects,
        watch_list=sorted(watch_list, key=lambda entry: -entry.expected_cost.sum()),
        passed_over=list(_passed_over(len(portfolio.area), projects, watch_list, planned)),
        unfunded_urgent=listing.unfunded_urgent(),
        spending=replace(record.spending, firm=firm, reserve=total - firm),
        forecast=record.forecast,
        targets=[_reached(portfolio, record, result) for result in planned.targets],
    )


class _RuleListing:
    """Its arrays have one entry for each unit, year and treatment that has works in any future."""

    def __init__(
        self,
        portfolio: Portfolio,
        terms: ProjectTerms,
        record: RuleRecord,
        planned: ProjectProgramme,
    ) -> None:
        self._portfolio, self._units = portfolio, gather_units(portfolio)
        entries = record.chance.tocoo()
        self._unit, self._chance = entries.row, entries.data
        self._step, self._treatment = np.divmod(entries.col, max(len(portfolio.treatments), 1))
        self._cost = (
            np.asarray(record.cost[entries.row, entries.col]) if entries.nnz else entries.data
        )
        self._is_firm = self._chance >= FIRM_CHANCE
        self._structure = self._units.structure[self._unit]
        self._is_urgent = urgent_units(portfolio, self._units)
        self._urgent_first = terms.urgent_first
        self._pinned = {(pin.structure, pin.step) for pin in terms.pins}
        gain = planned.no_works.expected_criticality - record.forecast.expected_criticality
        gain = (
            discounts(portfolio, terms)[: portfolio.steps] @ gain * risk_weights(portfolio, terms)
        )
        spent = np.bincount(self._structure, self._cost, minlength=len(gain))
        self._risk_removed = self._cost * (gain.clip(0) / spent.clip(1))[self._structure]
        """A structure's gain within the window is shared among its works by their cost."""

    def projects(self) -> list[Project]:
        together = defaultdict(list)
        for place in np.flatnonzero(self._is_firm):
            together[int(self._structure[place]), int(self._step[place])].append(place)
        known = [self._portfolio.known_grades(step) for step in range(self._portfolio.steps)]
        projects, is_urgent = [], self._is_urgent.copy()
        for (structure, step), places in sorted(together.items()):
            places.sort(key=lambda place: -self._cost[place])
            numbers = {int(self._unit[place]): int(self._treatment[place]) for place in places}
            treatments = {unit: self._portfolio.treatments[own] for unit, own in numbers.items()}
            whole = next(
                (treatment for treatment in treatments.values() if treatment.replaces_structure),
                None,
            )
            parts = [
                part_change(
                    self._portfolio, known[step], self._units, row, treatments.get(unit, whole)
                )
                for unit in self._units.of_structure(structure)
                for row in range(*self._units.first_part[unit : unit + 2])
            ]
            motive, urgent = Motive.RISK, [unit for unit in numbers if is_urgent[unit]]
            is_urgent[urgent] = False
            if (structure, step) in self._pinned:
                motive = Motive.IMPOSED
            elif self._urgent_first and urgent:
                motive = Motive.URGENT
            projects.append(
                Project(
                    structure=structure,
                    step=step,
                    treatments=tuple(numbers.values()),
                    cost=float(self._cost[places].sum()),
                    parts=tuple(sorted(parts, key=lambda change: (change.cohort, change.part))),
                    motive=motive,
                    risk_removed=float(self._risk_removed[places].sum()),
                    cause=numbers[(urgent or list(numbers))[0]],
                )
            )
        return sorted(projects, key=lambda project: (project.step, -project.cost))

    def watch_list(self) -> Iterator[WatchedPlan]:
        """Yield each unit's other works as one entry, under its likeliest treatment."""
        others = np.flatnonzero(~self._is_firm)
        others = others[np.argsort(self._unit[others], kind="stable")]
        for places in np.split(others, np.flatnonzero(np.diff(self._unit[others])) + 1):
            if not len(places):
                continue
            number = int(np.bincount(self._treatment[places], self._chance[places]).argmax())
            trigger = min(self._portfolio.treatments[number].triggers, default=1)
            first_step = int(self._step[places].min())
            yield WatchedPlan(
                Plan(int(self._structure[places[0]]), number, first_step, trigger, is_firm=False),
                self._by_year(self._chance, places),
                self._by_year(self._cost, places),
                float(self._risk_removed[places].sum()),
            )

    def unfunded_urgent(self) -> np.ndarray:
        is_left = self._is_urgent.copy()
        is_left[self._unit[self._is_firm]] = False
        return np.unique(self._units.structure[is_left])

    def _by_year(self, values: FloatArray, places: np.ndarray) -> FloatArray:
        totals = np.bincount(self._step[places], values[places], minlength=self._portfolio.steps)
        return totals.astype(float)


def _passed_over(
    structures: int,
    projects: Sequence[Project],
    watch_list: Sequence[WatchedPlan],
    planned: ProjectProgramme,
) -> Iterator[PassedOver]:
    watched = {entry.plan.structure for entry in watch_list}
    known = {left.structure: left for left in planned.passed_over}
    for structure in sorted(set(range(structures)) - {project.structure for project in projects}):
        left = known.get(structure, PassedOver(structure, Hindrance.OUTRANKED))
        if structure in watched:
            yield replace(left, hindrance=Hindrance.WATCHED)
        elif left.hindrance is Hindrance.WATCHED:
            yield replace(left, hindrance=Hindrance.OUTRANKED)
        else:
            yield left


def _reached(portfolio: Portfolio, record: RuleRecord, result: TargetResult) -> TargetResult:
    target = result.target
    reached = measured(portfolio, record.forecast, target.measure)[list(target.steps)]
    sign = -1 if target.at_least else 1
    is_met = bool(np.all(sign * (reached - target.share) <= SHARE_TOLERANCE))
    obstacle = None if is_met else result.obstacle
    return replace(
        result,
        reached=reached,
        is_met=is_met,
        obstacle=obstacle,
        is_proven=result.is_proven and not is_met,
    )
