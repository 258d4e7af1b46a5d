"""The choices that a budget strategy's form offers."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from models_engine.budget import Timing


class Question(models.TextChoices):
    TARGET = "target", _("What does it cost to hand back given shares?")
    BEST = "best", _("What is the best state that this budget buys?")
    BOUNDS = "bounds", _("What does it cost to keep the shares within bounds?")
    TOP_UP = "top_up", _("With this budget spent each year, which years need more?")
    FLAT = "flat", _("What is the smallest flat budget that meets the targets?")
    GIVEN = "given", _("What follows from my own maintenance rule?")


class Measure(models.TextChoices):
    AREA = "area", _("m² of deck")
    NUMBER = "number", _("structures")


class Foresight(models.TextChoices):
    WHOLE = "whole", _("Over the whole horizon")
    YEARLY = "yearly", _("Year by year")


LEAST_COST = (Question.TARGET.value, Question.BOUNDS.value)
BUDGETED = (Question.BEST.value, Question.TOP_UP.value)
MEASURING = (Question.BEST.value, Question.GIVEN.value)
"""These only measure the targets; the others must meet them."""
PURSUING = tuple(each for each in Question.values if each not in MEASURING)

AT_MOST, AT_LEAST = "most", "least"
SENSES = [(AT_MOST, _("At most")), (AT_LEAST, _("At least"))]
TIMINGS = [
    (Timing.AFTER_AGEING.value, _("Age, then repair (Bellaft)")),
    (Timing.INSTEAD_OF_AGEING.value, _("Repair instead of ageing (Orcesi and Crémona)")),
]
EVERY_MOVE, NO_MOVE = "all", "S1"
MOVES = [
    (EVERY_MOVE, _("Every priced move")),
    (NO_MOVE, _("S1: none")),
    ("S2", _("S2: 2E → 2 and 3U → 2")),
    ("S3", _("S3: 2E → 1 and 3U → 1")),
]
TYPED = "typed"
