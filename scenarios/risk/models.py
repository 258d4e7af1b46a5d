"""The stored risk of a network's components and structures, if no works are done."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from scenarios.ageing.models import AgeingModel
from scenarios.results import Result, unpack


class Stake(models.TextChoices):
    SAFETY = "safety", _("Safety")
    AVAILABILITY = "availability", _("Availability")


class Basis(models.TextChoices):
    COMPONENTS = "components", _("By its components, where they are graded")
    OVERALL = "overall", _("By its overall grade, where it has one")


class Assessment(Result):
    """A network keeps only its latest."""

    ageing_model = models.ForeignKey(AgeingModel, models.RESTRICT, related_name="+")
    first_year = models.PositiveSmallIntegerField()
    last_year = models.PositiveSmallIntegerField()
    assumptions = models.JSONField()
    packed_arrays = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.first_year}–{self.last_year}"

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    @property
    def is_stale(self) -> bool:
        return super().is_stale or self.first_year < timezone.localdate().year

    @cached_property
    def arrays(self) -> Mapping[str, Any]:
        return unpack(self.packed_arrays)
