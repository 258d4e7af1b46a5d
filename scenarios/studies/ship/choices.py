"""The codes of a ship collision study's inputs."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from models_engine.studies.ship import aashto

SHIP = "ship"


class Importance(TextChoices):
    TYPICAL = "typical", _("Typical: 1 in 1,000")
    CRITICAL = "critical", _("Critical: 1 in 10,000")


class Closure(TextChoices):
    INVESTMENT = "investment", _("From the investment")
    DETOUR = "detour", _("From traffic and detour")
    TYPED = "typed", _("Known")


class Alignment(TextChoices):
    STRAIGHT = "straight", _("Straight")
    TRANSITION = "transition", _("Transition to a bend")
    BEND = "bend", _("In a bend")


class Density(TextChoices):
    LOW = "low", _("Low")
    AVERAGE = "average", _("Average")
    HIGH = "high", pgettext_lazy("density", "High")


class Hull(TextChoices):
    SHIP = "ship", _("Ship")
    BARGE = "barge", _("Barge")


LIMITS = {
    Importance.TYPICAL.value: aashto.TYPICAL_LIMIT,
    Importance.CRITICAL.value: aashto.CRITICAL_LIMIT,
}
DENSITY_FACTORS = {Density.LOW.value: 1.0, Density.AVERAGE.value: 1.3, Density.HIGH.value: 1.6}
PIER_OPTIONS = ("barriers", "dolphins", "strengthenings")
OPTION_TABLES = (*PIER_OPTIONS, "speed_limits", "escorts")
"""In the order in which options are numbered. Barriers come first, for both methods to share."""
UNCERTAIN = {
    "aberrancy": _("Vessels off course"),
    "resistance": _("Pier resistance"),
    "closure": _("Cost of closure"),
}
METHODS = {"feasibility": _("1983 method"), "aashto": _("AASHTO Method II")}
