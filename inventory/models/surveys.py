"""What is recorded of a structure besides its grades: its hazards, and its elements' quantities."""

from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from inventory.hazard_codes import Level, hazard_name
from inventory.models.structures import Structure

A_QUANTITY = [MinValueValidator(0), MaxValueValidator(1e9)]


class HazardAssessment(models.Model):
    structure = models.ForeignKey(Structure, models.CASCADE, related_name="hazards")
    hazard = models.CharField(_("hazard"), max_length=60)
    """This is a code of `Hazard`, or the name of one of the owner's own."""
    assessed_on = models.DateField(_("date"))
    level = models.CharField(_("level"), max_length=12, choices=Level.choices)
    source = models.CharField(_("source"), max_length=200, blank=True)
    notes = models.TextField(_("notes"), blank=True, validators=[MaxLengthValidator(5000)])

    class Meta:
        ordering = ["assessed_on", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["structure", "hazard", "assessed_on"], name="hazard_date"
            )
        ]

    def __str__(self) -> str:
        return f"{hazard_name(self.hazard)} {self.assessed_on}"


class ElementRecord(models.Model):
    """An inspection shares out an element's quantity among four condition states, best first."""

    structure = models.ForeignKey(Structure, models.CASCADE, related_name="elements")
    inspected_on = models.DateField(_("date"))
    element = models.CharField(_("element"), max_length=10)
    parent = models.CharField(_("parent element"), max_length=10, blank=True)
    """A coating or a wearing surface has the number of the element that it protects."""
    total = models.FloatField(_("total quantity"), validators=A_QUANTITY)
    state_1 = models.FloatField(_("state 1"), validators=A_QUANTITY)
    state_2 = models.FloatField(_("state 2"), validators=A_QUANTITY)
    state_3 = models.FloatField(_("state 3"), validators=A_QUANTITY)
    state_4 = models.FloatField(_("state 4"), validators=A_QUANTITY)

    class Meta:
        ordering = ["inspected_on", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["structure", "inspected_on", "element", "parent"], name="element_date"
            )
        ]

    def __str__(self) -> str:
        return f"{self.element} {self.inspected_on}"

    @property
    def states(self) -> list[float]:
        return [self.state_1, self.state_2, self.state_3, self.state_4]


class ElementName(models.Model):
    network = models.ForeignKey(Network, models.CASCADE, related_name="element_names")
    number = models.CharField(max_length=10)
    name = models.CharField(max_length=100)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["network", "number"], name="element_name")]

    def __str__(self) -> str:
        return self.name
