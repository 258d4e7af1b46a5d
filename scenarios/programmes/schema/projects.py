"""These models hold what a stored project does to its structure, and why it was chosen or not."""

from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from scenarios.results.schema import Record, Versioned


class Standing(TextChoices):
    FIRM = "firm", _("Firm")
    WATCHED = "watched", _("On the watch list")
    UNFUNDED = "unfunded", _("Not funded")


class ProjectReason(TextChoices):
    """The first seven say why a project is planned, and the others why a structure has none."""

    CONTRACTED = "contracted"
    IMPOSED = "imposed"
    KEPT = "kept"
    URGENT = "urgent"
    TARGET = "target"
    RISK = "risk"
    CONDITION = "condition"
    NOT_ELIGIBLE = "not_eligible"
    FORBIDDEN = "forbidden"
    NO_GAIN = "no_gain"
    WATCHED = "watched"
    TOO_DEAR = "too_dear"
    OUTRANKED = "outranked"


class NamedTreatment(Record):
    """Orders name a treatment by its code. A name that comes from a preset has translations."""

    code: str
    name: str
    price_pct: float = 100
    """The treatment was at this price level when the project was priced."""


class PartGrades(Record):
    """A part has its grade as last seen, and the grade that the works leave if they find it so."""

    component_id: int
    kind: str
    """This is the kind's code."""
    kind_name: str
    label: str
    before: str
    after: str
    before_indicator: float
    after_indicator: float
    is_treated: bool
    """The part is repaired, renewed or protected."""
    is_cause: bool = False
    """The part is of the trade that gives the project its reason, or its trigger."""
    is_flagged: bool = False
    is_estimated: bool = False
    """Its ageing law gives the grade before, and not an inspection."""


class HazardChange(Record):
    hazard: str
    level: str
    is_cleared: bool
    is_cause: bool = False


class DamagedElement(Record):
    """The last element inspection found these quantities in the two worst states."""

    element: str
    parent: str
    name: str
    """This is the owner's own name for it, if any."""
    inspected_on: date
    total: float
    state_3: float
    state_4: float


class ProjectScope(Versioned):
    treatments: list[NamedTreatment]
    """The dearest comes first. A structure for which nothing is eligible has none."""
    parts: list[PartGrades]
    """These are all the structure's parts, treated or not."""
    hazards: list[HazardChange] = []
    is_closed: bool = False
    elements: list[DamagedElement] = []
    """Only a firm project has these."""
    trigger: str = ""
    """A watched plan waits for an inspection to show this grade or worse."""
    is_standing: bool = False
    """A standing plan fires again whenever a later inspection shows its trigger."""
    chance_by_year: list[float] = []
    cost_by_year: list[float] = []
    """A watched plan has its chance and its expected cost in each year of the planning window."""
