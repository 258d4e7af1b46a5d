"""The engine's numbered projects are given the names of their structures, parts and treatments."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from inventory import elements
from inventory.models import Component, ElementRecord, Grade
from inventory.models.structures import structure_title
from models_engine.projects import internal as engine
from scenarios.programmes.models import Project
from scenarios.programmes.schema.inputs import OrderType
from scenarios.programmes.schema.outcome import ComponentName
from scenarios.programmes.schema.projects import (
    DamagedElement,
    HazardChange,
    NamedTreatment,
    PartGrades,
    ProjectReason,
    ProjectScope,
    Standing,
)
from scenarios.programmes.services.projects.model_inputs import ProjectInputs

DESCRIBED = ("number", "name", "carries", "crosses", "road", "centre")
MEASURED = ("deck_area_m2", "latitude", "longitude")


class ProjectBuilder:
    def __init__(self, problem: ProjectInputs) -> None:
        network, planned = problem.network, problem.window
        self._network, self._planned, self._years = network, planned, problem.window_years
        rows = network.structures.values_list("pk", *DESCRIBED, *MEASURED, named=True)
        by_id = {row.pk: row for row in rows}
        self._structures = [by_id[pk] for pk in planned.structure_ids.tolist()]
        components = Component.objects.filter(kind__network=network).exclude(label="")
        self._labels = dict(components.values_list("pk", "label"))
        self._codes = dict(Grade.objects.filter(scale__network=network).values_list("pk", "code"))
        self._states = [stock.kind.scale.states() for stock in planned.stocks]
        self._ids = [stock.column("component").tolist() for stock in planned.stocks]
        self._seen_grades = [stock.column("known_grade").tolist() for stock in planned.stocks]
        self._known = planned.portfolio.known_grades(0)
        self._closed = {
            pk
            for stock in planned.stocks
            for pk in stock.column("structure")[stock.column("is_closed")]
        }
        self._parts: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for number, cohort in enumerate(planned.portfolio.cohorts):
            for part, structure in enumerate(cohort.structure.tolist()):
                self._parts[structure].append((number, part))
        self._contracts = {
            (pin.structure, pin.step)
            for pin, place in problem.orders.pins.items()
            if problem.inputs.orders[place].duty == OrderType.CONTRACTED
        }

    def projects_of(self, programme: engine.ProjectProgramme) -> Iterator[Project]:
        """Yield the firm projects, the watch list and the structures left out, not yet saved."""
        ids = {self._structures[firm.structure].pk for firm in programme.projects}
        records, names = (
            elements.latest_records(self._network, ids),
            elements.own_names(self._network),
        )
        for firm in programme.projects:
            is_contracted = (firm.structure, firm.step) in self._contracts
            reason = ProjectReason.CONTRACTED if is_contracted else ProjectReason(firm.motive.value)
            scope = self._scope(firm.structure, firm.treatments, firm.parts, firm.cause)
            if found := records.get(self._structures[firm.structure].pk):
                scope = scope.replace(elements=list(_damaged(found, names)))
            project = self._project(firm.structure, scope, firm.step)
            project.work_type = self._work_type(firm.treatments, firm.parts)
            project.standing, project.reason = Standing.FIRM, reason
            project.cost, project.risk_removed = round(firm.cost, 2), firm.risk_removed
            yield project
        yield from map(self._watched, programme.watch_list)
        yield from map(self._unfunded, programme.passed_over)

    def urgent_parts(self, structures: Sequence[int]) -> list[ComponentName]:
        """Name the urgent parts of these structures, which are given by their engine positions."""
        cohorts = self._planned.portfolio.cohorts
        is_urgent = list(map(engine.urgent_parts, cohorts, self._known))
        return [
            ComponentName(
                structure_id=(row := self._structures[structure]).pk,
                number=row.number,
                title=structure_title(row.name, row.carries, row.crosses),
                kind=self._planned.stocks[cohort].kind.name,
                label=self._labels.get(self._ids[cohort][part], ""),
            )
            for structure in structures
            for cohort, part in self._parts[structure]
            if is_urgent[cohort][part]
        ]

    def _watched(self, watched: engine.WatchedPlan) -> Project:
        plan, known = watched.plan, self._as_known(watched.plan.structure)
        scope = self._scope(plan.structure, [plan.treatment], known, plan.treatment).replace(
            trigger=self._trigger_grade(plan),
            is_standing=plan.is_standing,
            chance_by_year=watched.chance.round(5).tolist(),
            cost_by_year=watched.expected_cost.round(2).tolist(),
        )
        first_step = int(np.argmax(watched.chance > 0))
        project = self._project(plan.structure, scope, first_step)
        triggered = [
            replace(part, before=max(part.before, self._state_at(part.cohort, plan.trigger)))
            for part in known
        ]
        project.work_type = self._work_type([plan.treatment], triggered)
        project.standing, project.reason = Standing.WATCHED, ProjectReason.WATCHED
        project.cost, project.risk_removed = sum(scope.cost_by_year), watched.risk_removed
        project.chance = min(float(watched.chance.sum()), 1)
        return project

    def _unfunded(self, left: engine.PassedOver) -> Project:
        treatment, step = (left.plan.treatment, left.plan.first_step) if left.plan else (None, None)
        known = self._as_known(left.structure)
        scope = self._scope(
            left.structure, [] if treatment is None else [treatment], known, treatment
        )
        project = self._project(left.structure, scope, step)
        project.work_type = "" if treatment is None else self._work_type([treatment], known)
        project.standing, project.reason = Standing.UNFUNDED, ProjectReason(left.hindrance.value)
        project.cost, project.risk_removed = round(left.cost, 2), left.risk_removed
        return project

    def _scope(
        self,
        structure: int,
        treatments: Sequence[int],
        changes: Sequence[engine.PartChange],
        cause: int | None,
    ) -> ProjectScope:
        kinds = len(self._planned.stocks)
        parts = [self._grades(change, cause) for change in changes if change.cohort < kinds]
        scope: dict[str, Any] = {"treatments": self._named(treatments), "parts": parts}
        if hazards := [self._hazard(change, cause) for change in changes if change.cohort >= kinds]:
            scope["hazards"] = hazards
        if self._structures[structure].pk in self._closed:
            scope["is_closed"] = True
        return ProjectScope(**scope)

    def _hazard(self, change: engine.PartChange, cause: int | None) -> HazardChange:
        portfolio = self._planned.portfolio
        stock = self._planned.hazards[change.cohort - len(self._planned.stocks)]
        trade = None if cause is None else portfolio.treatments[cause].trade
        return HazardChange(
            hazard=stock.code,
            level=stock.rows["level"].iloc[change.part],
            is_cleared=change.after < change.before,
            is_cause=trade == portfolio.cohorts[change.cohort].trade,
        )

    def _work_type(self, treatments: Sequence[int], parts: Sequence[engine.PartChange]) -> str:
        return engine.main_work_type(self._planned.portfolio, treatments, parts).name.lower()

    def _project(self, structure: int, scope: ProjectScope, step: int | None) -> Project:
        row = self._structures[structure]
        return Project(
            year=None if step is None else self._years[step],
            structure_id=row.pk,
            number=row.number,
            title=structure_title(row.name, row.carries, row.crosses),
            road=row.road,
            centre=row.centre,
            deck_area_m2=row.deck_area_m2,
            latitude=row.latitude,
            longitude=row.longitude,
            treatment=scope.treatments[0].name if scope.treatments else "",
            details=scope.to_stored(),
        )

    def _named(self, treatments: Sequence[int]) -> list[NamedTreatment]:
        rows = [self._planned.treatments[number] for number in treatments]
        return [
            NamedTreatment(code=row.code, name=row.name, price_pct=row.price_pct) for row in rows
        ]

    def _as_known(self, structure: int) -> list[engine.PartChange]:
        """Return a structure's parts as they are known today, with no works."""
        known = [
            (cohort, part, int(self._known[cohort][part]))
            for cohort, part in self._parts[structure]
        ]
        return [
            engine.PartChange(cohort, part, grade, grade, is_treated=False)
            for cohort, part, grade in known
        ]

    def _grades(self, change: engine.PartChange, cause: int | None) -> PartGrades:
        """Name a part and its grades. `cause` is the treatment that gives the reason."""
        cohort, part, portfolio = change.cohort, change.part, self._planned.portfolio
        own = portfolio.cohorts[cohort]
        kind, states = self._planned.stocks[cohort].kind, self._states[cohort]
        before, after = states[change.before], states[change.after]
        # Several grades may share a state, such as NBI's 3 to 0: the one last seen is given.
        is_seen = own.last_seen is not None
        seen = self._codes.get(self._seen_grades[cohort][part]) if is_seen else None
        return PartGrades(
            component_id=self._ids[cohort][part],
            kind=kind.code,
            kind_name=kind.name,
            label=self._labels.get(self._ids[cohort][part], ""),
            before=seen or before.code,
            after=(seen or before.code) if after == before else after.code,
            before_indicator=before.indicator,
            after_indicator=after.indicator,
            is_treated=change.is_treated,
            is_cause=cause is not None and portfolio.treatments[cause].trade == own.trade,
            is_flagged=own.flagged is not None and bool(own.flagged[part]),
            is_estimated=not is_seen,
        )

    def _trigger_grade(self, plan: engine.Plan) -> str:
        portfolio = self._planned.portfolio
        trade = portfolio.treatments[plan.treatment].trade
        cohorts = (cohort for cohort, _part in self._parts[plan.structure])
        own = next(cohort for cohort in cohorts if portfolio.cohorts[cohort].trade == trade)
        state = self._state_at(own, plan.trigger)
        return self._states[own][state].code if own < len(self._states) else ""

    def _state_at(self, cohort: int, indicator: float) -> int:
        indicators = self._planned.portfolio.cohorts[cohort].grade_indicators
        return min(bisect_left(indicators, indicator - 1e-9), len(indicators) - 1)


def _damaged(
    records: Sequence[ElementRecord], names: Mapping[str, str]
) -> Iterator[DamagedElement]:
    for record in records:
        if record.state_3 or record.state_4:
            own = {
                name: getattr(record, name)
                for name in DamagedElement.model_fields.keys() - {"name"}
            }
            yield DamagedElement(name=names.get(record.element, ""), **own)
