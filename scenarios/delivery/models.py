"""What becomes of a plan is stored beside it, since the plan itself never changes."""

from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.models import Work
from scenarios.delivery.schema import CourseOutcome, Status
from scenarios.models import Scenario
from scenarios.programmes.models import Project
from scenarios.results.models import Result


class Delivery(models.Model):
    """A firm project has this row once anything is recorded of it."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="delivery")
    status = models.CharField(_("Status"), max_length=12, choices=Status.choices)
    contract_sum = models.FloatField(_("Contract sum"), null=True)
    contracted_on = models.DateField(_("Contract signed on"), null=True)
    started_on = models.DateField(_("Works started on"), null=True)
    done_on = models.DateField(_("Works ended on"), null=True)
    done_in = models.PositiveSmallIntegerField(_("Year done"), null=True)
    final_cost = models.FloatField(_("Final cost"), null=True)
    deferred_to = models.PositiveSmallIntegerField(_("Deferred to"), null=True)
    note = models.TextField(_("Note"), blank=True)
    version = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.project}: {self.status}"

    @property
    def cost(self) -> float:
        """Return the final cost or, until that is known, the contract sum or the estimate."""
        final = self.final_cost if self.status == Status.DONE else None
        known = (amount for amount in (final, self.contract_sum) if amount is not None)
        return next(known, self.project.cost)


RECORDED = (
    *("status", "contract_sum", "contracted_on", "started_on", "done_on", "done_in"),
    *("final_cost", "deferred_to", "note"),
)


class DoneWork(models.Model):
    """A row links a project to works of the inventory that it did."""

    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="works")
    work = models.ForeignKey(Work, models.CASCADE, related_name="deliveries")
    is_own = models.BooleanField()
    """The project created them, and takes them out again if it is no longer done."""

    def __str__(self) -> str:
        return str(self.work)


class StatusChange(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="status_changes")
    author = models.CharField(max_length=150, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    values = models.JSONField()
    """Each field that changed has its value before and after."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.project)


class Course(Result):
    """A course is the chance of meeting a plan's targets with what remains of it."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="courses")
    last_change = models.PositiveIntegerField()
    """It knows of the changes of status up to this id."""
    outcome = models.JSONField()

    def __str__(self) -> str:
        return f"{self.scenario}: {self.created_at:%Y-%m-%d}"

    @cached_property
    def found(self) -> CourseOutcome:
        return CourseOutcome.from_stored(self.outcome)


class Supplement(models.Model):
    """A programme has at most one supplement of each kind, whose content is in `schema`."""

    class Kind(models.TextChoices):
        ROLL = "roll"
        BRIEF = "brief"
        LIFE_CYCLE = "life_cycle"

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="supplements")
    kind = models.CharField(max_length=12, choices=Kind.choices)
    created_at = models.DateTimeField(auto_now_add=True)
    content = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["scenario", "kind"], name="one_supplement")]

    def __str__(self) -> str:
        return f"{self.scenario}: {self.kind}"
