"""The treatments that a network's projects are made of, and the trades that they belong to."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from inventory.models.catalogue import AN_AMOUNT, ComponentKind, Grade, Named, Scale

A_MARK_UP = [MinValueValidator(0), MaxValueValidator(200)]


def _optional_grade() -> "models.ForeignKey[Grade | None, Grade | None]":
    return models.ForeignKey(Grade, models.CASCADE, null=True, blank=True, related_name="+")


class Trade(Named):
    """Kinds of part, all on one scale, that are inspected and treated together."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="trades")
    code = models.SlugField(max_length=60)
    scale = models.ForeignKey(Scale, models.CASCADE, related_name="trades")
    needs_detailed_inspection = models.BooleanField(
        _("rated only at detailed inspections"), default=False
    )

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["network", "code"], name="trade_code")]


class TreatmentsInUse(models.Manager["Treatment"]):
    def get_queryset(self) -> models.QuerySet["Treatment"]:
        return super().get_queryset().filter(is_removed=False)


class Treatment(Named):
    """Works on one trade of a structure, which a project carries out at one price."""

    class WorkType(models.TextChoices):
        MAINTENANCE = "maintenance", _("Maintenance")
        PRESERVATION = "preservation", _("Preservation")
        REHABILITATION = "rehabilitation", _("Rehabilitation")
        REPLACEMENT = "replacement", _("Replacement")

    network = models.ForeignKey(Network, models.CASCADE, related_name="treatments")
    code = models.SlugField(max_length=60)
    """Orders name a treatment by its code, which outlasts a change of name."""
    trade = models.ForeignKey(Trade, models.CASCADE, related_name="treatments")
    work_type = models.CharField(_("work type"), max_length=20, choices=WorkType.choices)
    replaces_structure = models.BooleanField(_("replaces the whole structure"), default=False)
    lead_years = models.PositiveSmallIntegerField(
        _("lead time (years)"), default=2, validators=[MaxValueValidator(10)]
    )

    first_trigger = _optional_grade()
    last_trigger = _optional_grade()
    """A plan may wait for any grade between these two. With none, it can only be imposed."""
    may_stand = models.BooleanField(_("may be repeated"), default=False)
    family_ids = models.JSONField(default=list, blank=True)
    types = models.JSONField(default=list, blank=True)
    """Only structures of these families and types are eligible. An empty list admits all."""

    fixed_sum = models.FloatField(_("fixed sum"), default=0, validators=AN_AMOUNT)
    family_cost_pct = models.JSONField(default=dict, blank=True)
    """By a family's id, as text, its unit costs as a percentage of the usual ones."""
    design_pct = models.FloatField(_("design (%)"), default=0, validators=A_MARK_UP)
    traffic_pct = models.FloatField(_("traffic management (%)"), default=0, validators=A_MARK_UP)
    price_pct = models.FloatField(default=100)
    """Its unit costs and fixed sum are taken at this percentage, as final costs have shown."""
    is_confirmed = models.BooleanField(_("confirmed"), default=False)
    is_removed = models.BooleanField(default=False)
    """A removed treatment keeps its row, so that its code is never given to another."""

    objects = TreatmentsInUse()
    with_removed = models.Manager["Treatment"]()

    class Meta:
        ordering = ["trade_id", "pk"]
        constraints = [models.UniqueConstraint(fields=["network", "code"], name="treatment_code")]


class TreatedPart(models.Model):
    """What a treatment asks of one kind of part, and what it does to it."""

    class Effect(models.TextChoices):
        NONE = "none", _("None")
        SUITED = "suited", _("The action for the grade found")
        RESTORED = "restored", _("Brought back to a grade")
        NEW = "new", _("Made new")
        PROTECTED = "protected", _("Protected")

    treatment = models.ForeignKey(Treatment, models.CASCADE, related_name="parts")
    kind = models.ForeignKey(ComponentKind, models.CASCADE, related_name="+")
    best_seen = _optional_grade()
    worst_seen = _optional_grade()
    """A structure is eligible only if these parts were last seen between the two grades."""

    effect = models.CharField(max_length=10, choices=Effect.choices, default=Effect.NONE)
    from_grade = _optional_grade()
    """An action or a restoration leaves alone a part that is found better than this."""
    result_grade = _optional_grade()
    """A restoration leaves this grade."""
    ageing_pct = models.FloatField(
        default=100, validators=[MinValueValidator(0), MaxValueValidator(100)]
    )
    protected_years = models.PositiveSmallIntegerField(
        default=0, validators=[MaxValueValidator(50)]
    )
    unit_cost = models.FloatField(null=True, blank=True, validators=AN_AMOUNT)
    """With no cost of its own, the part is priced by its kind's actions."""

    class Meta:
        ordering = ["kind_id"]
        constraints = [models.UniqueConstraint(fields=["treatment", "kind"], name="treated_kind")]

    def __str__(self) -> str:
        return f"{self.treatment}: {self.kind}"
