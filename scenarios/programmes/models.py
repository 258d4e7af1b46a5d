"""The named works of a scenario's programmes."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.models import Component, Structure
from scenarios.models import Scenario


class Method(models.TextChoices):
    NO_WORKS = "no_works", _("No works")
    RANKING = "ranking", _("Ranking")
    OPTIMISED = "optimised", _("Optimised")


class PlannedWork(models.Model):
    """Names are copied in, so that the line reads the same whatever becomes of the inventory."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="works")
    method = models.CharField(max_length=10, choices=Method.choices)
    year = models.PositiveSmallIntegerField()
    structure = models.ForeignKey(
        Structure, models.SET_NULL, null=True, related_name="planned_works"
    )
    component = models.ForeignKey(Component, models.SET_NULL, null=True, related_name="+")
    number = models.CharField(max_length=50)
    title = models.CharField(max_length=250)
    kind = models.CharField(max_length=100)
    label = models.CharField(max_length=50)
    action = models.CharField(max_length=100)
    is_preventive = models.BooleanField()
    is_urgent = models.BooleanField()
    grade = models.CharField(max_length=50)
    """The component's most likely grade in that year."""
    indicator = models.FloatField()
    price = models.FloatField()
    chance = models.FloatField()
    criticality_before = models.PositiveSmallIntegerField()
    criticality_after = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["year", "-is_urgent", "-criticality_before", "number", "pk"]

    def __str__(self) -> str:
        return f"{self.year} {self.number} {self.action}"
