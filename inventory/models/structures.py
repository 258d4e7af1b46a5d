"""Structures, their components, and what inspections and works have recorded of them."""

from datetime import date
from typing import Any

from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from inventory.hazard_codes import POSTING_CODES, SCOUR_CODES
from inventory.models.catalogue import ComponentKind, Family, Grade

BRIDGE_VALUE_A_M2, WALL_VALUE_A_M2, TUNNEL_VALUE_A_M = 2750.0, 750.0, 60_000.0
LARGEST_COST = 1e12
REPLACEMENT_TITLES = ("replacement", "remplacement")


def optional(low: float, high: float) -> dict[str, Any]:
    """Return the options of a number that may be unknown. Importers check the same range."""
    limits = [MinValueValidator(low), MaxValueValidator(high)]
    return {"null": True, "blank": True, "validators": limits}


class Structure(models.Model):
    class Type(models.TextChoices):
        BRIDGE = "bridge", _("Bridge")
        OVERPASS = "overpass", _("Overpass")
        UNDERPASS = "underpass", _("Underpass")
        VIADUCT = "viaduct", _("Viaduct")
        CULVERT = "culvert", _("Culvert")
        CUT_AND_COVER = "cut_and_cover", _("Cut-and-cover")
        WALL = "wall", _("Retaining wall")
        TUNNEL = "tunnel", _("Tunnel")
        GANTRY = "gantry", _("Gantry")

    class PierProtection(models.TextChoices):
        """The protection of piers against vessels, with the codes of NBI item 111."""

        NOT_REQUIRED = "1", _("Not required")
        WORKING = "2", _("In place and working")
        DETERIORATED = "3", _("In place but deteriorated")
        TO_REVIEW = "4", _("In place, to be re-evaluated")
        ABSENT = "5", _("None, to be re-evaluated")

    network = models.ForeignKey(Network, models.CASCADE, related_name="structures")
    region = models.CharField(_("region code"), max_length=10, blank=True)
    """The number is unique within this region, which for NBI is the state."""
    number = models.CharField(_("number"), max_length=50)
    former_numbers = models.CharField(_("former numbers"), max_length=1000, blank=True)
    """Former numbers are separated by "|". Files that still use one reach this structure."""
    name = models.CharField(_("name"), max_length=200, blank=True)
    type = models.CharField(_("type"), max_length=20, choices=Type.choices, blank=True)
    family = models.ForeignKey(
        Family, models.RESTRICT, verbose_name=_("family"), null=True, blank=True, related_name="+"
    )
    is_retired = models.BooleanField(_("retired"), default=False)

    centre = models.CharField(_("maintenance centre"), max_length=100, blank=True)
    road = models.CharField(_("road"), max_length=100, blank=True)
    owner = models.CharField(_("owner"), max_length=100, blank=True)
    nhs = models.CharField(_("National Highway System"), max_length=100, blank=True)
    county = models.CharField(_("county"), max_length=100, blank=True)
    functional_class = models.CharField(_("functional class"), max_length=100, blank=True)
    """These four hold a code of `inventory.codes`, or else the owner's own words."""
    own_values = models.JSONField(default=dict, blank=True)
    """The text of each of the network's `OwnField`s, by its key."""
    kilometre_point = models.FloatField(_("kilometre point"), **optional(-1_000, 100_000))
    latitude = models.FloatField(_("latitude"), **optional(-90, 90))
    longitude = models.FloatField(_("longitude"), **optional(-180, 180))
    altitude_m = models.FloatField(_("altitude (m)"), **optional(-500, 6_000))
    salt_kg_m2_year = models.FloatField(_("de-icing salt (kg/m² a year)"), **optional(0, 100))

    year_built = models.PositiveSmallIntegerField(_("year built"), **optional(1, 2100))
    length_m = models.FloatField(_("length (m)"), **optional(0, 200_000))
    deck_area_m2 = models.FloatField(_("deck area (m²)"), **optional(0, 10_000_000))
    replacement_value = models.FloatField(_("replacement value"), **optional(0, 1e12))
    """An empty value stands for the usual one of the structure's type and size."""

    carries = models.CharField(_("carries"), max_length=100, blank=True)
    crosses = models.CharField(_("crosses"), max_length=100, blank=True)
    carried_traffic = models.FloatField(_("traffic carried"), **optional(0, 1_000_000))
    crossed_traffic = models.FloatField(_("traffic beneath"), **optional(0, 1_000_000))
    """Both traffics are in vehicles a day, in one direction."""
    is_one_way = models.BooleanField(_("carries one direction only"), default=False)
    truck_pct = models.FloatField(_("trucks (% of the traffic)"), **optional(0, 100))
    detour_km = models.FloatField(_("detour (km)"), **optional(0, 2_000))
    over_navigable_water = models.BooleanField(_("over navigable water"), default=False)
    navigation_clearance_m = models.FloatField(_("navigable width (m)"), **optional(0, 10_000))
    pier_protection = models.CharField(
        _("pier protection"), max_length=1, choices=PierProtection.choices, blank=True
    )
    inspection_interval_months = models.PositiveSmallIntegerField(
        _("inspection interval (months)"), **optional(1, 240)
    )
    scour_code = models.CharField(_("scour code"), max_length=6, choices=SCOUR_CODES, blank=True)
    posting_code = models.CharField(
        _("open, posted or closed"), max_length=1, choices=POSTING_CODES, blank=True
    )
    posting_level = models.PositiveSmallIntegerField(_("posting level"), **optional(0, 5))
    """As in NBI item 70, a level under 5 means that the legal loads call for posting."""
    coded_on = models.DateField(_("hazards coded on"), null=True, blank=True)
    """The codes above, and the need for fracture-critical inspections, date from this day."""
    fracture_months = models.PositiveSmallIntegerField(
        _("fracture-critical inspection every (months)"), **optional(1, 240)
    )
    fracture_on = models.DateField(_("last fracture-critical inspection"), null=True, blank=True)
    underwater_months = models.PositiveSmallIntegerField(
        _("underwater inspection every (months)"), **optional(1, 240)
    )
    underwater_on = models.DateField(_("last underwater inspection"), null=True, blank=True)
    special_months = models.PositiveSmallIntegerField(
        _("special inspection every (months)"), **optional(1, 240)
    )
    special_on = models.DateField(_("last special inspection"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True, validators=[MaxLengthValidator(5000)])
    listing = models.JSONField(null=True, blank=True)
    """The dates of the yearly inventory files that list it; see `importers.merging`."""
    latest_inspection = models.ForeignKey(
        "Inspection", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    """The latest inspection that graded the structure or, failing that, any of its components."""

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["network", "region", "number"], name="structure_number")
        ]
        indexes = [models.Index(fields=["network", "number"], name="structure_order")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return self.network.url("structure", self.pk)

    def log(self, cause: str, user: Any, key: list[str], before: object, after: object) -> None:
        """Note in the change log something that is not part of the structure's dossier."""
        self.changes.create(
            network=self.network,
            number=self.number,
            user=user,
            version=self.network.data_version,
            cause=cause,
            parts=[[key, before, after]],
        )

    @property
    def title(self) -> str:
        return structure_title(self.name, self.carries, self.crosses)

    @property
    def daily_traffic(self) -> float | None:
        """Return the vehicles carried a day, in all directions."""
        return self.carried_traffic and self.carried_traffic * (1 if self.is_one_way else 2)

    @property
    def value(self) -> float | None:
        """Return the replacement value, as given or at the rates of Bellaft (2016)."""
        if self.replacement_value is not None or self.type == self.Type.GANTRY:
            return self.replacement_value
        if self.type == self.Type.TUNNEL:
            return self.length_m and self.length_m * TUNNEL_VALUE_A_M
        return self.deck_area_m2 and self.deck_area_m2 * (
            WALL_VALUE_A_M2 if self.type == self.Type.WALL else BRIDGE_VALUE_A_M2
        )


def structure_title(name: str, carries: str, crosses: str) -> str:
    if not name and carries and crosses:
        return gettext("%(carries)s over %(crosses)s") % {"carries": carries, "crosses": crosses}
    return name or carries or crosses


class Component(models.Model):
    structure = models.ForeignKey(Structure, models.CASCADE, related_name="components")
    kind = models.ForeignKey(
        ComponentKind, models.RESTRICT, verbose_name=_("kind"), related_name="+"
    )
    label = models.CharField(_("label"), max_length=50, blank=True)
    """The label tells apart a structure's components of one kind."""
    quantity = models.FloatField(_("quantity"), **optional(0, 10_000_000))
    """The quantity is in its kind's unit; a kind measured in m² of deck needs none."""
    lane_distance_m = models.FloatField(_("distance to the lane (m)"), **optional(0, 1_000))
    cover_mm = models.FloatField(_("cover (mm)"), **optional(0, 500))
    cover_deviation_mm = models.FloatField(_("cover's deviation (mm)"), **optional(0, 200))
    is_retired = models.BooleanField(_("retired"), default=False)

    class Meta:
        ordering = ["kind_id", "label"]
        constraints = [
            models.UniqueConstraint(fields=["structure", "kind", "label"], name="component_label")
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.label}".strip()


class Inspection(models.Model):
    class Type(models.TextChoices):
        ROUTINE = "routine", _("Routine visit")
        DETAILED = "detailed", _("Detailed inspection")
        SPECIAL = "special", _("Special inspection")

    structure = models.ForeignKey(Structure, models.CASCADE, related_name="inspections")
    inspected_on = models.DateField(_("date"))
    year_only = models.BooleanField(default=False)
    """Only the year is known, and the date is its 1 July."""
    type = models.CharField(_("type"), max_length=20, choices=Type.choices, blank=True)
    inspector = models.CharField(_("inspector"), max_length=100, blank=True)
    notes = models.TextField(_("notes"), blank=True, validators=[MaxLengthValidator(5000)])
    grade = models.ForeignKey(Grade, models.RESTRICT, null=True, blank=True, related_name="+")
    """The grade is that of the overall rating, or else of the worst component."""
    safety_flag = models.BooleanField(_("flag S (users' safety)"), default=False)
    listing = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["inspected_on"]
        constraints = [
            models.UniqueConstraint(fields=["structure", "inspected_on"], name="inspection_date")
        ]

    def __str__(self) -> str:
        return self.inspected_on.isoformat()

    @property
    def when(self) -> str:
        return date_format(self.inspected_on, "Y" if self.year_only else "F Y")


class Rating(models.Model):
    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="ratings")
    component = models.ForeignKey(Component, models.CASCADE, related_name="ratings")
    grade = models.ForeignKey(Grade, models.RESTRICT, related_name="+", db_index=False)
    value = models.FloatField(_("index"), null=True, blank=True)
    """On a continuous scale, the index that the grade is the class of."""

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["inspection", "component"], name="one_rating_each")
        ]

    def __str__(self) -> str:
        return f"{self.component}: {self.grade}"


class Work(models.Model):
    """Works done on a component or, with none named, on the whole structure."""

    structure = models.ForeignKey(Structure, models.CASCADE, related_name="works")
    component = models.ForeignKey(
        Component, models.CASCADE, null=True, blank=True, related_name="works"
    )
    year = models.PositiveSmallIntegerField(_("year"))
    done_on = models.DateField(_("date"), null=True, blank=True)
    noticed_on = models.DateField(null=True, blank=True)
    """For works inferred from a later year built: the first inspection that gives that year."""
    description = models.CharField(_("description"), max_length=200, blank=True)
    cost = models.FloatField(_("cost"), **optional(0, LARGEST_COST))
    result_grade = models.ForeignKey(
        Grade, models.RESTRICT, null=True, blank=True, related_name="+"
    )
    """The component's grade after the works, from which its ageing restarts."""
    is_replacement = models.BooleanField(_("replaces the whole structure"), default=False)
    """After a replacement every component is as new, and the structure's age restarts."""

    class Meta:
        ordering = ["year", "done_on", "pk"]

    def __str__(self) -> str:
        return gettext(self.description) if self.description else gettext("Works")

    @property
    def day(self) -> date:
        """Return the day on which the works ended or, if only the year is known, its middle."""
        return self.done_on or date(self.year, 7, 1)


def replacements() -> models.Q:
    """Select the works that replace a whole structure: those ticked so, and those so titled.

    Works inferred from a yearly file are left to the inspection that comes with them.
    """
    is_titled = models.Q(description__iregex=f"^({'|'.join(REPLACEMENT_TITLES)})$")
    is_whole = models.Q(component=None) | models.Q(component__kind__is_overall=True)
    return models.Q(is_replacement=True) | (is_titled & is_whole & models.Q(noticed_on=None))


class CoreSlice(models.Model):
    """The mean chloride content of one depth slice of one core, as the laboratory gave it."""

    class Unit(models.TextChoices):
        CONCRETE = "concrete", _("% of concrete mass")
        CEMENT = "cement", _("% of cement mass")
        VOLUME = "kg_m3", _("kg/m³")

    component = models.ForeignKey(Component, models.CASCADE, related_name="core_slices")
    sampled_on = models.DateField(_("date"))
    core = models.CharField(_("core"), max_length=50, blank=True)
    from_mm = models.FloatField(validators=optional(0, 1000)["validators"])
    to_mm = models.FloatField(validators=optional(0, 1000)["validators"])
    content = models.FloatField(_("chloride content"), validators=optional(0, 100)["validators"])
    unit = models.CharField(_("unit"), max_length=10, choices=Unit.choices)
    is_below_limit = models.BooleanField(_("below the detection limit"), default=False)
    """Below the detection limit, `content` is that limit."""

    class Meta:
        ordering = ["sampled_on", "core", "from_mm"]

    def __str__(self) -> str:
        return f"{self.core} {self.from_mm:g}–{self.to_mm:g} mm"
