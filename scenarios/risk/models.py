"""These models store the risk of components and structures, and the rules behind it."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled
from inventory.models import Structure
from scenarios.ageing.models import AgeingModel
from scenarios.results.models import Result
from scenarios.risk.arrays import AssessmentArrays
from scenarios.risk.schema import AssessmentAssumptions


class Stake(models.TextChoices):
    SAFETY = "safety", _("Safety")
    AVAILABILITY = "availability", _("Availability")


CONTRACT = "contract"
VIEWS = [*Stake.choices, (CONTRACT, _("Contract"))]
"""A cartography shows one of the two risks, or the handback targets."""


class Basis(models.TextChoices):
    PROJECTS = "projects", _("In projects, each on a whole structure")
    COMPONENTS = "components", _("By its components, where they are graded")
    OVERALL = "overall", _("By its overall grade, where it has one")


class Assessment(Result):
    """An assessment forecasts risk under a scenario's programme or, without one, with no works.

    A network keeps only its latest assessment with no scenario.
    """

    ageing_model = models.ForeignKey(AgeingModel, models.RESTRICT, related_name="+")
    scenario = models.ForeignKey(
        "scenarios.Scenario", models.CASCADE, null=True, related_name="assessments"
    )
    method = models.CharField(max_length=10, blank=True)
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
        if super().is_stale or self.scenario_id is not None:
            return super().is_stale
        return self.first_year < timezone.localdate().year or not self.is_of_whole_structures

    @property
    def is_of_whole_structures(self) -> bool:
        """Whether a structure's risk is the worst of all its parts and its overall grade."""
        return self.rests_on.classes is not None

    @cached_property
    def rests_on(self) -> AssessmentAssumptions:
        """This is the `assumptions` column, typed and brought up to the current version."""
        return AssessmentAssumptions.from_stored(self.assumptions)

    @cached_property
    def arrays(self) -> AssessmentArrays:
        return AssessmentArrays(self.packed_arrays)


class RiskSettings(models.Model):
    """A column is empty until the owner saves it. Only `rules` reads and writes them."""

    network = models.OneToOneField(Network, models.CASCADE, related_name="+")
    grid = models.JSONField(default=dict)
    gravity_tables = models.JSONField(default=dict)
    targets = models.JSONField(default=dict)
    hazards = models.JSONField(default=dict)

    def __str__(self) -> str:
        return str(self.network)


class Override(models.Model):
    """A manager sets a whole structure's gravity for one stake, or its handback target."""

    structure = models.ForeignKey(Structure, models.CASCADE, related_name="overrides")
    stake = models.CharField(max_length=15, choices=VIEWS)
    value = models.PositiveSmallIntegerField()
    reason = models.CharField(max_length=500)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["structure", "stake"], name="one_override")]

    def __str__(self) -> str:
        return labelled(self.get_stake_display(), self.value)


class SavedView(models.Model):
    """A user keeps a filter of the Risk page under a name, for their own use."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="saved_views")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=60)
    query = models.CharField(max_length=2000)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class RegisterEntry(models.Model):
    """The risk register says what is to be done about a hazard, by whom and by when."""

    class Status(models.TextChoices):
        OPEN = "open", _("To do")
        UNDER_WAY = "under_way", _("Under way")
        DONE = "done", _("Done")
        ACCEPTED = "accepted", _("Risk accepted")

    PENDING = (Status.OPEN, Status.UNDER_WAY)

    network = models.ForeignKey(Network, models.CASCADE, related_name="register")
    hazard = models.CharField(max_length=60)
    mitigation = models.CharField(_("mitigation"), max_length=500)
    responsible = models.CharField(_("person responsible"), max_length=100)
    due_on = models.DateField(_("due on"))
    status = models.CharField(
        _("status"), max_length=10, choices=Status.choices, default=Status.OPEN
    )
    version = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["due_on", "pk"]

    def __str__(self) -> str:
        return self.mitigation

    @property
    def is_overdue(self) -> bool:
        return self.status in self.PENDING and self.due_on < timezone.localdate()


class RegisteredStructure(models.Model):
    entry = models.ForeignKey(RegisterEntry, models.CASCADE, related_name="members")
    structure = models.ForeignKey(Structure, models.CASCADE, related_name="registered")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["entry", "structure"], name="registered_once")
        ]

    def __str__(self) -> str:
        return str(self.structure)
