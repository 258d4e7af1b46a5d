"""A stored programme has its lines, and the analyses added to it since."""

from functools import cached_property

import pandas as pd
from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.models import Component, Structure
from scenarios.models import Scenario
from scenarios.programmes.schema.assumptions import Assumptions
from scenarios.programmes.schema.inputs import Goal, Inputs
from scenarios.programmes.schema.outcome import Method, Outcome
from scenarios.programmes.schema.projects import ProjectScope, Standing
from scenarios.questions.models import Saved
from scenarios.questions.schema import Values
from scenarios.results.arrays import unpack
from scenarios.risk.models import CONTRACT, Basis
from scenarios.stock.schema import ConditionClass


class Line(models.Model):
    """A line is a named work, or a need left unfunded.

    Names are copied in, so that it reads the same whatever becomes of the inventory.
    """

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="lines")
    method = models.CharField(max_length=20, choices=Method.choices)
    is_funded = models.BooleanField(default=True)
    year = models.PositiveSmallIntegerField()
    """An unfunded need has the year in which it comes nearest to being worth its price."""
    structure = models.ForeignKey(Structure, models.SET_NULL, null=True, related_name="+")
    component = models.ForeignKey(Component, models.SET_NULL, null=True, related_name="+")
    number = models.CharField(max_length=50)
    title = models.CharField(max_length=250)
    kind = models.CharField(max_length=100)
    label = models.CharField(max_length=50)
    action = models.CharField(max_length=100)
    is_preventive = models.BooleanField()
    is_urgent = models.BooleanField()
    grade = models.CharField(max_length=50)
    """This is the component's most likely grade in that year."""
    indicator = models.FloatField()
    price = models.FloatField()
    chance = models.FloatField(null=True)
    criticality_before = models.PositiveSmallIntegerField()
    criticality_after = models.PositiveSmallIntegerField(null=True)
    reason = models.CharField(max_length=20, default="")
    removed = models.FloatField(default=0)
    """The job removes this much exposure."""
    cut_off = models.FloatField(default=0)
    """The last unit of that year's money removes this much exposure."""
    dearer_next_year = models.FloatField(null=True)

    class Meta:
        ordering = ["year", "-is_urgent", "-criticality_before", "number", "pk"]

    def __str__(self) -> str:
        return f"{self.year} {self.number} {self.action}"


class Project(models.Model):
    """A project is firm, waits on the watch list, or is the best that a structure did not get.

    Names are copied in, so that it reads the same whatever becomes of the inventory.
    """

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="projects")
    standing = models.CharField(max_length=10, choices=Standing.choices)
    year = models.PositiveSmallIntegerField(null=True)
    """A watched plan has the first year in which it may fire."""
    structure = models.ForeignKey(Structure, models.SET_NULL, null=True, related_name="+")
    number = models.CharField(max_length=50)
    title = models.CharField(max_length=250)
    road = models.CharField(max_length=100)
    centre = models.CharField(max_length=100)
    deck_area_m2 = models.FloatField(null=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    treatment = models.CharField(max_length=100)
    """This is the name of the dearest of its treatments, whose work type it has."""
    work_type = models.CharField(max_length=20)
    cost = models.FloatField()
    """This is the mean over the grades that the works may find, and over a plan's chance."""
    chance = models.FloatField(null=True)
    reason = models.CharField(max_length=20)
    risk_removed = models.FloatField()
    details = models.JSONField()

    class Meta:
        ordering = ["year", "-cost", "pk"]

    def __str__(self) -> str:
        return f"{self.year} {self.number} {self.treatment}"

    @cached_property
    def scope(self) -> ProjectScope:
        return ProjectScope.from_stored(self.details)

    @property
    def codes(self) -> set[str]:
        """Return the codes of its treatments."""
        return {treatment.code for treatment in self.scope.treatments}


class Analysis(models.Model):
    """An analysis is the same question asked again with other budgets or assumptions."""

    class Name(models.TextChoices):
        CURVE = "curve", _("Budget against outcome")
        SENSITIVITY = "sensitivity", _("Sensitivity")

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="analyses")
    name = models.CharField(max_length=20, choices=Name.choices)
    trials = models.JSONField()
    created_at = models.DateTimeField(null=True)
    """The first release did not date its analyses."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["scenario", "name"], name="one_analysis")]

    def __str__(self) -> str:
        return self.name

    @property
    def is_after_approval(self) -> bool:
        approved_at = self.scenario.approved_at
        return bool(approved_at and self.created_at and self.created_at > approved_at)


class Sites(models.Model):
    """The structures in service when a programme was computed, as its papers show them."""

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="sites")
    packed_arrays = models.BinaryField()
    """These are `id`, `latitude` and `longitude`; and, since the second release, `area`, `owner`,
    `is_on_nhs`, `is_planned` and `condition`, which is the key of the class last seen."""

    def __str__(self) -> str:
        return str(self.scenario)

    @property
    def rows(self) -> pd.DataFrame:
        return pd.DataFrame(dict(unpack(self.packed_arrays))).set_index("id")


class SavedProgramme(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions

    @property
    def is_of_projects(self) -> bool:
        return self.inputs.basis == Basis.PROJECTS

    @property
    def is_for_contract(self) -> bool:
        return self.inputs.stake == CONTRACT

    @property
    def classes(self) -> list[ConditionClass]:
        return self.outcome.observed.classes if self.outcome.observed else []

    def values_to_copy(self) -> Values:
        """Return the form's values for a copy, with the budget that a search has found."""
        is_found = self.inputs.question == Goal.LEAST_BUDGET
        return super().values_to_copy() | ({"budget": self.outcome.budgets[0]} if is_found else {})
