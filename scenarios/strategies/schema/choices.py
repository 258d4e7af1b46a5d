"""A budget strategy's form offers these choices."""

from enum import StrEnum

from django.db import models
from django.utils.translation import gettext_lazy as _

from models_engine import budget

Timing = budget.Timing


class StrategyQuestion(models.TextChoices):
    TARGET = "target", _("What does it cost to hand back given shares?")
    BEST = "best", _("What is the best state that this budget buys?")
    BOUNDS = "bounds", _("What does it cost to keep the shares within bounds?")
    TOP_UP = "top_up", _("With this budget spent each year, which years need more?")
    FLAT = "flat", _("What is the smallest flat budget that meets the targets?")
    GIVEN = "given", _("What follows from my own maintenance rule?")


LEAST_COST = (StrategyQuestion.TARGET.value, StrategyQuestion.BOUNDS.value)
BUDGETED = (StrategyQuestion.BEST.value, StrategyQuestion.TOP_UP.value)
MEASURING = (StrategyQuestion.BEST.value, StrategyQuestion.GIVEN.value)
"""These questions only measure the targets; the others must meet them."""
CONSTRAINED = tuple(code for code in StrategyQuestion.values if code not in MEASURING)


class SizeUnit(models.TextChoices):
    AREA = "area", _("m² of deck")
    NUMBER = "number", _("structures")


class Foresight(models.TextChoices):
    WHOLE = "whole", _("Over the whole horizon")
    YEARLY = "yearly", _("Year by year")

    @property
    def other(self) -> "Foresight":
        return Foresight.YEARLY if self == Foresight.WHOLE else Foresight.WHOLE


class BoundSense(models.TextChoices):
    AT_MOST = "most", _("At most")
    AT_LEAST = "least", _("At least")


class AllowedMoves(models.TextChoices):
    """S1 to S3 are the named strategies of Orcesi and Crémona."""

    EVERY = "all", _("Every priced move")
    S1 = "S1", _("S1: none")
    S2 = "S2", _("S2: 2E → 2 and 3U → 2")
    S3 = "S3", _("S3: 2E → 1 and 3U → 1")


class MatrixSource(StrEnum):
    """A typed family ages by a published matrix, its scale's reference rates, or its own matrix."""

    MOTORWAY = "motorway"
    CONCRETE = "concrete"
    REFERENCE = "reference"
    TYPED = "typed"


TIMINGS = [
    (Timing.AFTER_AGEING.value, _("Age, then repair (Bellaft)")),
    (Timing.INSTEAD_OF_AGEING.value, _("Repair instead of ageing (Orcesi and Crémona)")),
]
