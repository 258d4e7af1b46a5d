"""A network's own vocabulary: scales, families, component kinds, actions and intervals."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.colours import grade_colour

AN_AMOUNT = [MinValueValidator(0), MaxValueValidator(1e12)]
A_DURATION = [MinValueValidator(0.5), MaxValueValidator(500)]
A_NUMBER_OF_MONTHS = [MinValueValidator(1), MaxValueValidator(240)]


class Named(models.Model):
    """Names that come from a preset have translations; an owner's own show as typed."""

    name = models.CharField(_("name"), max_length=100)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return gettext(self.name)


class Scale(Named):
    network = models.ForeignKey(Network, models.CASCADE, related_name="scales")
    code = models.SlugField(max_length=30)
    grades_structures = models.BooleanField(default=True)
    """Whether a structure's worst component on this scale gives the structure its grade."""
    reference_generator = models.JSONField()
    """Yearly rates between states: the moves that a fit allows, and its prior."""
    reference_source = models.CharField(max_length=200)
    highest_value = models.FloatField(null=True, blank=True)
    """Set for a continuous index, whose grades are classes with a `lowest_value` each."""

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["network", "code"], name="scale_code")]

    def states(self) -> list["Grade"]:
        """Return the best grade of each state of the ageing model, in order."""
        firsts: dict[int, Grade] = {}
        for grade in self.grades.all():
            firsts.setdefault(grade.state, grade)
        return list(firsts.values())

    def state_labels(self) -> list[str]:
        codes: dict[int, list[str]] = {}
        for grade in self.grades.all():
            codes.setdefault(grade.state, []).append(grade.code)
        return [shared[0] + (f"–{shared[-1]}" if shared[1:] else "") for shared in codes.values()]


class Grade(models.Model):
    scale = models.ForeignKey(Scale, models.CASCADE, related_name="grades")
    code = models.CharField(_("grade"), max_length=20)
    rank = models.PositiveSmallIntegerField()
    """The best grade of a scale has the rank 0."""
    state = models.PositiveSmallIntegerField()
    """The state of the ageing model; rare grades share one."""
    indicator = models.FloatField(
        _("indicator"), validators=[MinValueValidator(1), MaxValueValidator(4)]
    )
    group = models.CharField(max_length=20, blank=True)
    """The class that summaries count this grade in, such as "fair"."""
    is_urgent = models.BooleanField(_("urgent"), default=False)
    lowest_value = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["scale_id", "rank"]
        constraints = [models.UniqueConstraint(fields=["scale", "code"], name="grade_code")]

    def __str__(self) -> str:
        return self.code

    @property
    def colour(self) -> str:
        return grade_colour(self.indicator)

    @property
    def label(self) -> str:
        return f"{self.code} {gettext(self.group)}" if self.group else self.code


class Family(Named):
    network = models.ForeignKey(Network, models.CASCADE, related_name="families")
    coefficient = models.FloatField(
        _("structural coefficient"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0.5), MaxValueValidator(3)],
    )
    """With no coefficient, each structure takes that of its type."""

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["network", "name"], name="family_name")]


class OwnField(models.Model):
    """A field of text that an owner adds to its structures, to filter and group them by."""

    KEY_PREFIX = "field_"

    network = models.ForeignKey(Network, models.CASCADE, related_name="own_fields")
    key = models.SlugField(max_length=50)
    """Stands for the field in dossiers, mappings and perimeters, and outlasts a change of name."""
    name = models.CharField(_("name"), max_length=100)
    header = models.CharField(_("header in files"), max_length=200, blank=True)
    """Files may head its column with this, or with its name."""
    is_removed = models.BooleanField(default=False)
    """A removed field keeps its row, so that the change log and old results can name it."""

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["network", "key"], name="own_field_key")]

    def __str__(self) -> str:
        return self.name


class ComponentKind(Named):
    class Law(models.TextChoices):
        MARKOV = "markov", _("Fitted on inspections")
        DURATIONS = "durations", _("Set durations")
        CHLORIDE = "chloride", _("Chloride ingress")

    class Unit(models.TextChoices):
        DECK_AREA = "deck_m2", _("m² of deck")
        AREA = "m2", _("m²")
        LENGTH = "m", _("m")
        ITEM = "item", _("item")

    network = models.ForeignKey(Network, models.CASCADE, related_name="component_kinds")
    code = models.SlugField(max_length=40)
    scale = models.ForeignKey(Scale, models.RESTRICT, related_name="component_kinds")
    trade = models.ForeignKey(
        "Trade", models.SET_NULL, null=True, blank=True, related_name="component_kinds"
    )
    """Only a kind that is being added has no trade yet."""
    is_overall = models.BooleanField(default=False)
    """The whole structure, taken as one component."""
    unit = models.CharField(_("unit"), max_length=10, choices=Unit.choices, default=Unit.DECK_AREA)
    coefficient = models.FloatField(null=True, blank=True)
    """A kind's coefficient replaces the structure's, as 1 does for equipment."""
    bears_on_safety = models.BooleanField(_("safety"), default=True)
    bears_on_availability = models.BooleanField(_("availability"), default=True)
    disruption_carried = models.FloatField(default=0)
    disruption_crossed = models.FloatField(default=0)
    """Level × duration of the disruption that a failure causes on each road."""
    law = models.CharField(_("ageing law"), max_length=10, choices=Law.choices, default=Law.MARKOV)
    t12_years = models.FloatField(_("years from 1 to 2"), default=20, validators=A_DURATION)
    t23_years = models.FloatField(_("years from 2 to 3"), default=20, validators=A_DURATION)
    t34_years = models.FloatField(_("years from 3 to 4"), default=20, validators=A_DURATION)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["network", "code"], name="kind_code")]

    @property
    def ages_as_inspected(self) -> bool:
        return self.law == self.Law.MARKOV


class Action(Named):
    """Works for a kind of component found from `best_grade` to `worst_grade`."""

    kind = models.ForeignKey(ComponentKind, models.CASCADE, related_name="actions")
    best_grade = models.ForeignKey(Grade, models.RESTRICT, related_name="+")
    worst_grade = models.ForeignKey(Grade, models.RESTRICT, related_name="+")
    result_grade = models.ForeignKey(Grade, models.RESTRICT, related_name="+")
    is_preventive = models.BooleanField(_("preventive"), default=False)
    unit_cost = models.FloatField(_("unit cost"), validators=AN_AMOUNT)
    fixed_cost = models.FloatField(_("fixed cost a job"), default=0, validators=AN_AMOUNT)
    is_confirmed = models.BooleanField(_("confirmed"), default=False)
    """Costs are unconfirmed while they are the product's placeholders."""

    class Meta:
        ordering = ["kind_id", "pk"]

    @property
    def grades_label(self) -> str:
        found = dict.fromkeys([self.best_grade.code, self.worst_grade.code])
        return f"{'–'.join(found)} → {self.result_grade}"


class InspectionIntervals(models.Model):
    """The longest times between inspections; a structure's own interval replaces the first."""

    network = models.OneToOneField(Network, models.CASCADE, related_name="+")
    routine_months = models.PositiveSmallIntegerField(
        _("months between inspections of any type"), default=36, validators=A_NUMBER_OF_MONTHS
    )
    detailed_months = models.PositiveSmallIntegerField(
        _("months between detailed inspections"),
        null=True,
        blank=True,
        validators=A_NUMBER_OF_MONTHS,
        help_text=_("Leave it empty if you do not schedule them apart."),
    )

    def __str__(self) -> str:
        return f"{self.routine_months}/{self.detailed_months}"
