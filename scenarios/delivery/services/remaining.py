"""What remains of an approved plan is set on today's data: its money, contracts and projects."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from inventory.models import Treatment
from models_engine.projects import internal as engine
from scenarios.ageing.models import AgeingModel
from scenarios.delivery.models import Delivery
from scenarios.delivery.schema import CLOSED, LET, Status
from scenarios.delivery.services.plans import deliveries_of, spend_by_year, unplanned_works
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.schema.inputs import Goal, Inputs, OrderRow, OrderType, changes_for
from scenarios.programmes.schema.projects import Standing
from scenarios.programmes.services.orders import OrderError
from scenarios.programmes.services.projects.model_inputs import ProjectInputs, build_project_inputs
from scenarios.programmes.services.projects.orders import StructureIndex, treatment_for
from scenarios.risk.models import Basis
from scenarios.risk.services.assessment import require_stock

MOTIVES = {motive.value: motive for motive in engine.Motive}


def remaining_inputs(saved: SavedProgramme, deliveries: Sequence[Delivery], years: range) -> Inputs:
    """Return the plan's question for these years, with no orders and less the money spent.

    A contract of an earlier year brings its sum along. Other unspent money lapses, unless the plan
    carries it over. Years past the plan's end have its last budget.
    """
    inputs, outcome, first = saved.inputs, saved.outcome, years[0]
    left = dict(zip(outcome.years, outcome.budgets, strict=True))
    spent = spend_by_year(saved, deliveries)
    for work in unplanned_works(saved):
        spent[work.year] += work.cost or 0
    budgets = np.array([left.get(year, outcome.budgets[-1]) - spent[year] for year in years])
    if inputs.carry_over:
        budgets[0] += sum(left[year] - spent[year] for year in left if year < first)
    else:
        budgets[0] += sum(delivery.cost for delivery in deliveries if _was_let(delivery, first))
    shift, shares = first - inputs.first_year, inputs.yearly_preventive_shares()
    prices = (100 + inputs.cost_change_pct) * (1 + inputs.inflation_pct / 100) ** shift
    return inputs.replace(
        **changes_for(years, budgets.clip(0).round(2), inputs.budget_changes),
        first_year=first,
        last_year=years[-1],
        question=Goal.BEST if inputs.question == Goal.LEAST_BUDGET else inputs.question,
        confidence_pct=None,
        prepared_in=None,
        cost_change_pct=round(prices - 100, 6),
        preventive_pct=None if shares is None else 100 * shares[min(shift, len(shares) - 1)],
        targets=[
            target.replace(year=max(target.year, first)) if target.year else target
            for target in inputs.targets
            if first <= (target.until or years[-1]) <= years[-1]
        ],
        orders=[],
    )


def _year(delivery: Delivery) -> int:
    return delivery.project.year or 0


def _was_let(delivery: Delivery, year: int) -> bool:
    """Say whether a project of an earlier year was under contract as this year began."""
    is_open = delivery.status in LET or (delivery.done_in or 0) >= year
    is_signed_since = delivery.contracted_on is not None and delivery.contracted_on.year >= year
    has_contract = delivery.status in LET or delivery.contract_sum is not None
    return _year(delivery) < year and is_open and has_contract and not is_signed_since


class Remainder:
    """The remainder holds the projects still open, each in the year when it is now expected."""

    def __init__(self, saved: SavedProgramme, model: AgeingModel, years: range) -> None:
        self.saved, self.deliveries = saved, deliveries_of(saved)
        network, inputs = saved.network, remaining_inputs(saved, self.deliveries, years)
        stock = require_stock(network, Basis.PROJECTS)
        self.unordered = build_project_inputs(network, inputs, model, stock)
        self._planned, self._years = self.unordered.window, self.unordered.window_years
        ids = self._planned.structure_ids.tolist()
        self._places = {pk: place for place, pk in enumerate(ids)}
        self._numbers = dict(network.structures.values_list("pk", "number"))
        self._index = StructureIndex(network, self._years)

    def year_of(self, delivery: Delivery) -> int:
        return max(delivery.deferred_to or _year(delivery), self._years[0])

    def treatments_of(self, project: Project) -> list[int]:
        """Return the engine's numbers for its treatments, or none if any can no longer be given."""
        place = self._places.get(project.structure_id or 0)
        try:
            codes = (
                [] if place is None else [treatment.code for treatment in project.scope.treatments]
            )
            return [treatment_for(self._planned, place or 0, 0, code) for code in codes]
        except OrderError:
            return []

    @cached_property
    def open(self) -> list[Delivery]:
        """Return the projects that can still be planned, in their year and as they were chosen."""
        return [
            delivery
            for delivery in self.deliveries
            if delivery.status not in CLOSED and self.year_of(delivery) in self._years
            if self.treatments_of(delivery.project)
            if self._is_named(self.orders_of(delivery)[0], delivery.project.structure_id)
        ]

    def is_needed(self, project: Project) -> bool:
        """Say whether any of its treatments is still eligible, on the grades seen today."""
        place = self._places[project.structure_id or 0]
        return any(self._eligible[number][place] for number in self.treatments_of(project))

    @cached_property
    def _eligible(self) -> list[np.ndarray]:
        portfolio = self._planned.portfolio
        seen = portfolio.known_grades(0)
        return [
            engine.is_eligible(portfolio, treatment, seen) for treatment in portfolio.treatments
        ]

    def _is_named(self, row: OrderRow, structure_id: int | None = None) -> bool:
        try:
            return self._index.structure(row) == structure_id or structure_id is None
        except OrderError:
            return False

    def orders_of(self, delivery: Delivery) -> list[OrderRow]:
        """Return the orders that pin a project. A contract's sum goes with its first treatment."""
        project, is_let = delivery.project, delivery.status in LET
        return [
            OrderRow(
                structure=self._numbers.get(project.structure_id or 0, project.number),
                year=self.year_of(delivery),
                duty=OrderType.CONTRACTED if is_let else OrderType.IMPOSED,
                works=treatment.code,
                price=(0 if place else delivery.cost) if is_let else None,
            )
            for place, treatment in enumerate(project.scope.treatments)
        ]

    def problem_with(self, pinned: Sequence[Delivery]) -> ProjectInputs:
        pins = [row for delivery in pinned for row in self.orders_of(delivery)]
        busy = {(row.structure, row.year) for row in pins}
        bans = [row for row in self._bans() if (row.structure, row.year) not in busy]
        return self.unordered.with_orders([*pins, *filter(self._is_named, bans)])

    def _bans(self) -> Iterator[OrderRow]:
        """Yield the plan's own bans, and those that keep a postponed project from coming back."""
        for row in self.saved.inputs.orders:
            if row.duty == OrderType.FORBIDDEN and row.year in (None, *self._years):
                yield row
        for delivery in self.deliveries:
            free_from = {
                Status.DEFERRED: delivery.deferred_to,
                Status.CANCELLED: _year(delivery) + 1,
            }
            number = self._numbers.get(delivery.project.structure_id or 0, "")
            for year in self._years:
                if year < (free_from.get(Status(delivery.status)) or 0):
                    yield OrderRow(structure=number, year=year, duty=OrderType.FORBIDDEN)

    def schedule(self) -> engine.Schedule:
        """Return the open projects and the watch list, as a simulated owner follows them."""
        watched = {
            (watched_plan.plan.structure, watched_plan.plan.treatment): watched_plan
            for project in self.saved.scenario.projects.filter(standing=Standing.WATCHED)
            for watched_plan in self._watched(project)
        }
        plans = {key: own.plan for key, own in watched.items()}
        projects = list(map(self._project, self.open))
        for project in projects:
            for key in ((project.structure, treatment) for treatment in project.treatments):
                twin = watched.pop(key).plan if key in watched else None
                trigger, stands = (twin.trigger, twin.is_standing) if twin else (1, False)
                plans.pop(key, None)
                plans[key] = engine.Plan(
                    *key, project.step, trigger, is_firm=True, is_standing=stands
                )
        outcome, targets = self.saved.outcome, self.unordered.targets
        aims = [target.limit.share for target in targets]
        if len(limits := outcome.optimised.planned_limits) == len(targets):
            aims = [limit / target.whole for limit, target in zip(limits, targets, strict=True)]
        end = outcome.years[: outcome.window_years][-1]
        steps = sum(year <= end for year in self._years)
        return engine.Schedule([*plans.values()], projects, [*watched.values()], steps, aims)

    def _project(self, delivery: Delivery) -> engine.Project:
        project, treatments = delivery.project, self.treatments_of(delivery.project)
        is_free = delivery.status == Status.PLANNED and project.reason in MOTIVES
        return engine.Project(
            structure=self._places[project.structure_id or 0],
            step=self.year_of(delivery) - self._years[0],
            treatments=tuple(treatments),
            cost=delivery.cost,
            parts=(),
            motive=MOTIVES[project.reason] if is_free else engine.Motive.IMPOSED,
            risk_removed=project.risk_removed,
            cause=treatments[0],
        )

    def _watched(self, project: Project) -> Iterator[engine.WatchedPlan]:
        scope, step = project.scope, max((project.year or 0) - self._years[0], 0)
        for number in self.treatments_of(project):
            for trigger in self._triggers.get((number, scope.trigger), ()):
                place = self._places[project.structure_id or 0]
                plan = engine.Plan(place, number, step, trigger, False, scope.is_standing)
                chances, costs = np.array(scope.chance_by_year), np.array(scope.cost_by_year)
                yield engine.WatchedPlan(plan, chances, costs, project.risk_removed)

    @cached_property
    def _triggers(self) -> dict[tuple[int, str], list[float]]:
        return {
            (number, grade.code): [grade.indicator]
            for number, treatment in enumerate(self._planned.treatments)
            if isinstance(treatment, Treatment)
            for grade in treatment.trade.scale.states()
        }
