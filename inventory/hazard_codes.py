"""The hazards that the product knows, their levels, and the US codes that give a level."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Hazard(TextChoices):
    """Any other name is a hazard of the owner's own."""

    SCOUR = "scour", _("Scour")
    EARTHQUAKE = "earthquake", _("Earthquake")
    VESSEL = "vessel", _("Vessel impact")
    VEHICLE = "vehicle", _("Vehicle impact")
    REDUNDANCY = "redundancy", _("Lack of redundancy")
    RESTRICTION = "restriction", _("Posted or closed")


class Level(TextChoices):
    UNEVALUATED = "unevaluated", _("Not evaluated")
    LOW = "low", _("Slight or none")
    MODERATE = "moderate", _("Notable")
    HIGH = "high", _("Serious")
    CRITICAL = "critical", _("Critical")


def hazard_name(code: str) -> str:
    return str(Hazard(code).label) if code in Hazard.values else code


SNBI = "SNBI-"
SCOUR_LEVELS = {
    **dict.fromkeys("012", Level.CRITICAL),
    "3": Level.HIGH,
    "4": Level.MODERATE,
    **dict.fromkeys("5789", Level.LOW),
    **dict.fromkeys("6UT", Level.UNEVALUATED),
    **dict.fromkeys([f"{SNBI}{code}" for code in "AB"], Level.LOW),
    **dict.fromkeys([f"{SNBI}{code}" for code in "CD"], Level.HIGH),
    **dict.fromkeys([f"{SNBI}{code}" for code in "0EU"], Level.UNEVALUATED),
}
"""These are the codes of NBI item 113, which are in no order, then those of SNBI item B.AP.03."""
SCOUR_CODES = [(code, code) for code in SCOUR_LEVELS]

POSTED, CLOSED = "P", "K"
POSTING_CODES = [
    ("A", _("Open")),
    ("B", _("Open, with posting advised")),
    ("D", _("Open, with temporary shoring")),
    ("E", _("Open, by a temporary structure")),
    ("G", _("Not yet open")),
    (POSTED, _("Posted for load")),
    ("R", _("Posted for another restriction")),
    (CLOSED, _("Closed to traffic")),
]
"""These are the codes of NBI item 41."""
POSTING_LEVELS = {
    CLOSED: Level.CRITICAL,
    POSTED: Level.HIGH,
    **dict.fromkeys("BDER", Level.MODERATE),
}
NO_POSTING_NEEDED = 5
SPECIAL_INSPECTIONS = {
    "fracture": _("Fracture-critical"),
    "underwater": _("Underwater"),
    "special": _("Special"),
}
"""A structure has an interval, `NAME_months`, and a last date, `NAME_on`, for each of these."""
