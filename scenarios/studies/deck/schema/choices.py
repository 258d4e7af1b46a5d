"""A deck study uses these codes and constants, and shows them under these labels."""

from enum import StrEnum

import numpy as np
from django.db import models
from django.utils.translation import gettext_lazy as _

from models_engine.studies import deck

CODE = "deck"
NO_REPAIR = "none"
RATINGS = range(7, 0, -1)
"""New York's ratings run from the best to the worst."""
CHARTED_RATES = np.arange(1, 21) / 100
MOST_OF_THE_GAIN = 0.95

PAPER_TERMS, PAPER_LINES, PAPER_OVERLAY = deck.NEW_YORK, deck.Lines(), deck.Overlay()
DeckAction = deck.Action
FundingRule = deck.Rule


class DeckSource(models.TextChoices):
    PAPER = "paper", _("Typed decks")
    INVENTORY = "inventory", _("This network's decks")


class BenefitFlag(StrEnum):
    """A flag says why a deck's benefit needs an engineer's judgement."""

    NONE = ""
    NO_DETOUR = "no_detour"
    UNKNOWN = "unknown"


class VariedInput(models.TextChoices):
    RATE = "rate", _("Discount rate")
    BENEFITS = "benefits", _("Benefits")
    COSTS = "costs", _("All costs")


class LifeCycleCase(models.TextChoices):
    BARE = "bare", _("Bare")
    REBUILT = "rebuilt", _("Bare, rebuilt")
    REPAIRED = "repaired", _("Repaired")
    OVERLAID = "overlaid", _("Overlaid")


ACTION_LABELS = {
    DeckAction.WAIT: _("Wait"),
    DeckAction.REPAIR: _("Repair"),
    DeckAction.REBUILD: _("Rebuild"),
}
RULE_LABELS = {
    FundingRule.POLICY: _("This programme"),
    FundingRule.WORST_FIRST: _("Worst first"),
    FundingRule.NO_WORKS: _("No works"),
}
FLAG_LABELS = {BenefitFlag.NO_DETOUR: _("No detour"), BenefitFlag.UNKNOWN: _("Benefit assumed")}
