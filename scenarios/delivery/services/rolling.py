"""A plan is rolled forward: planned again on today's data, moving as few projects as it can.

A plan made afresh around the contracts sets the standard. The projects that it would move are
ranked, and the longest head of that list is kept that loses no more than the tolerance.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import PinError, ProjectAim, ProjectProgramme, TargetResult
from scenarios.delivery.models import Delivery, Supplement
from scenarios.delivery.schema import LET, Cause, Move, RollOutcome, Status
from scenarios.delivery.services.remaining import Remainder
from scenarios.models import Scenario
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.schema.inputs import Force, Goal, Inputs
from scenarios.programmes.schema.projects import ProjectReason, Standing
from scenarios.programmes.services.compute import compute
from scenarios.programmes.services.projects.infeasibility import order_error
from scenarios.programmes.services.projects.optimum import missed_targets, plan_within
from scenarios.risk.services.assessment import current_assessment

MOST_TRIALS = 6
TARGET_SLACK = 0.001
"""Keeping projects may miss a target by this share more than the plan made afresh does."""


class Roll:
    """A roll holds the projects that must stay, those that may, and why any other has moved."""

    def __init__(self, remainder: Remainder, tolerance_pct: float) -> None:
        self.remainder, self.tolerance = remainder, tolerance_pct / 100
        self.budgets = remainder.unordered.inputs.yearly_budgets()
        self.causes: dict[int, Cause] = {}
        self.fixed = [delivery for delivery in remainder.open if _is_decided(delivery)]
        self.kept: list[Delivery] = []
        self.loss, self.is_out_of_reach = 0.0, False

    def search(self, progress: Progress) -> None:
        problem = self.remainder.problem_with(self.fixed)
        try:
            afresh = plan_within(problem, self.budgets, part_of(progress, 0, 0.2)).programme
        except PinError as error:
            raise order_error(problem, error) from error
        self.is_out_of_reach = missed_targets(problem, afresh)
        ranked, agreed = self._ranked(afresh)
        low, high, count = agreed, len(ranked), len(ranked)
        for trial in range(MOST_TRIALS):
            stage = part_of(progress, 1 - 0.8 / 2**trial, 1 - 0.4 / 2**trial)
            if (loss := self._loss_with(ranked[:count], afresh, stage)) is None:
                high = count - 1
            else:
                low, self.kept, self.loss = count, ranked[:count], loss
            if low >= high:
                break
            count = (low + high + 1) // 2
        self.kept = [delivery for delivery in self.kept if delivery.project.pk not in self.causes]

    def _ranked(self, afresh: ProjectProgramme) -> tuple[list[Delivery], int]:
        """Return the projects that may stay, first those that `afresh` has too, and their count."""
        remainder, inputs = self.remainder, self.remainder.unordered.inputs
        ids = remainder.unordered.window.structure_ids
        chosen = {
            (
                ids[project.structure],
                inputs.first_year + project.step,
                frozenset(project.treatments),
            )
            for project in afresh.projects
        }

        def differs(own: Delivery) -> bool:
            treatments = frozenset(remainder.treatments_of(own.project))
            return (own.project.structure_id, remainder.year_of(own), treatments) not in chosen

        def rank(own: Delivery) -> tuple[bool, bool, float]:
            project = own.project
            is_late = remainder.year_of(own) != project.year
            return differs(own), is_late, -project.risk_removed / max(project.cost, 1)

        left = dict(zip(inputs.years, self.budgets.tolist(), strict=True))
        for delivery in self.fixed:
            left[remainder.year_of(delivery)] -= delivery.cost
        is_pooled = inputs.carry_over or inputs.period_years > 1 or inputs.instalments > 1
        ranked = []
        for delivery in sorted(
            (candidate for candidate in remainder.open if not _is_decided(candidate)), key=rank
        ):
            year = remainder.year_of(delivery)
            if differs(delivery) and not remainder.is_needed(delivery.project):
                self.causes[delivery.project.pk] = Cause.NOT_NEEDED
            elif differs(delivery) and delivery.cost > left[year] and not is_pooled:
                self.causes[delivery.project.pk] = Cause.NO_ROOM
            else:
                left[year] -= delivery.cost
                ranked.append(delivery)
        return ranked, sum(not differs(delivery) for delivery in ranked)

    def _loss_with(
        self, kept: Sequence[Delivery], afresh: ProjectProgramme, progress: Progress
    ) -> float | None:
        """Return the share of the gain that keeping these loses, or None if it is too much."""
        if (found := self._plan(kept, progress)) is None:
            return None
        sign = -1 if self.remainder.unordered.terms.aim is ProjectAim.COST else 1
        loss = sign * (afresh.objective - found.objective) / max(abs(afresh.objective), 1e-12)
        targets = list(zip(found.targets, afresh.targets, strict=True))
        holds = all(
            _shortfall(own) <= _shortfall(other) + TARGET_SLACK
            and (own.is_met or own.target.is_soft or not other.is_met)
            for own, other in targets[: len(self.remainder.unordered.targets)]
        )
        urgent = len(found.unfunded_urgent) <= len(afresh.unfunded_urgent)
        return max(loss, 0) if holds and urgent and loss <= self.tolerance + 1e-9 else None

    def _plan(self, kept: Sequence[Delivery], progress: Progress) -> ProjectProgramme | None:
        """Plan with these projects kept, less any that today's prices push over a limit."""
        ids = self.remainder.unordered.window.structure_ids
        for _attempt in range(2 * MOST_TRIALS):
            kept = [delivery for delivery in kept if delivery.project.pk not in self.causes]
            problem = self.remainder.problem_with([*self.fixed, *kept])
            try:
                return plan_within(problem, self.budgets, progress).programme
            except PinError as error:
                year = problem.inputs.first_year + error.pin.step
                same_year = [
                    delivery for delivery in kept if self.remainder.year_of(delivery) == year
                ]
                named = [
                    delivery
                    for delivery in kept
                    if delivery.project.structure_id == ids[error.pin.structure]
                ]
                for evicted in (named or same_year)[-1:]:
                    self.causes[evicted.project.pk] = Cause.NO_ROOM
                if not (named or same_year):
                    break
        return None

    def inputs(self, name: str) -> Inputs:
        inputs = self.remainder.problem_with([*self.fixed, *self.kept]).inputs.replace(name=name)
        if not self.is_out_of_reach:
            return inputs
        targets = [
            target if target.force == Force.MEASURED else target.replace(force=Force.SOUGHT)
            for target in inputs.targets
        ]
        question = Goal.BEST if inputs.question == Goal.LEAST_COST else inputs.question
        return inputs.replace(targets=targets, question=question)

    def store(self, scenario: Scenario) -> None:
        """Note on the new programme which projects were kept, and what moved and why."""
        firm = list(scenario.projects.filter(standing=Standing.FIRM))
        pinned = {
            (delivery.project.structure_id, self.remainder.year_of(delivery))
            for delivery in self.kept
        }
        for project in firm:
            if (project.structure_id, project.year) in pinned:
                project.reason = ProjectReason.KEPT
        Project.objects.bulk_update(firm, ["reason"], batch_size=500)
        moves = list(self._moves(firm))
        outcome = RollOutcome(
            previous_name=self.remainder.saved.scenario.name,
            tolerance_pct=100 * self.tolerance,
            loss_pct=100 * self.loss,
            kept=len(self.remainder.deliveries) - sum(move.cause != Cause.NEW for move in moves),
            moves=moves,
            has_eased_targets=self.is_out_of_reach,
        )
        scenario.supplements.create(kind=Supplement.Kind.ROLL, content=outcome.to_stored())

    def _moves(self, firm: Sequence[Project]) -> Iterator[Move]:
        by_structure, matched = defaultdict(list), set()
        for project in firm:
            by_structure[project.structure_id].append(project)
        still_open = {delivery.project.pk for delivery in self.remainder.open}
        for delivery in self.remainder.deliveries:
            before, codes = delivery.project, delivery.project.codes
            successors = [new for new in by_structure[before.structure_id] if codes & new.codes]
            after = None if delivery.status == Status.DONE else next(iter(successors), None)
            matched |= {after.pk} if after else set()
            if after is None or after.year != before.year:
                cause = self._cause(delivery, before.pk in still_open)
                yield _move(
                    before, before.year, after.year if after else None, delivery.cost, cause
                )
        for project in (project for project in firm if project.pk not in matched):
            yield _move(project, None, project.year, project.cost, Cause.NEW)

    def _cause(self, own: Delivery, is_open: bool) -> Cause:
        if own.status in (Status.DONE, Status.CANCELLED, Status.DEFERRED):
            return Cause(own.status)
        if not is_open or own.project.pk in self.causes:
            return self.causes.get(own.project.pk, Cause.GONE)
        if own.status in LET:
            return Cause.CONTRACT
        return Cause.TOLERANCE if self.remainder.year_of(own) == own.project.year else Cause.LATE


def _is_decided(delivery: Delivery) -> bool:
    return delivery.status != Status.PLANNED or delivery.project.reason == ProjectReason.IMPOSED


def _shortfall(result: TargetResult) -> float:
    excess = (result.reached - result.target.share) * (-1 if result.target.at_least else 1)
    return float(np.max(excess, initial=0))


def _move(
    project: Project, before: int | None, after: int | None, cost: float, cause: Cause
) -> Move:
    return Move(
        number=project.number,
        title=project.title,
        treatments=[treatment.name for treatment in project.scope.treatments],
        year_before=before,
        year_after=after,
        cost=cost,
        cause=cause,
    )


def roll_forward(
    saved: SavedProgramme,
    years: range,
    tolerance_pct: float,
    name: str,
    user: User | None,
    report: Report,
) -> Scenario:
    """Compute and store a draft that follows an approved plan."""
    model = current_assessment(saved.network, between(report, 0, 0.05)).ageing_model
    roll = Roll(Remainder(saved, model, years), tolerance_pct)
    roll.search(as_stage(between(report, 0.05, 0.65), _("Finding which projects can stay")))
    return compute(saved.network, roll.inputs(name), user, between(report, 0.65, 1), roll.store)
