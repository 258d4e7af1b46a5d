"""The trades and treatments that each kind of part starts with. Their sums are placeholders.

Grades are named by their codes. Unit costs are left to the kind's actions wherever one applies, so
that projects and components are planned at one set of prices.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext_noop as _

from inventory.presets.own import ON_SCALE


@dataclass(frozen=True)
class PartSpec:
    effect: str
    best_seen: str | None = None
    worst_seen: str | None = None
    from_grade: str | None = None
    result_grade: str | None = None
    share_of_new: float | None = None
    """Protection costs this share of the part's price new."""


@dataclass(frozen=True)
class TreatmentSpec:
    code: str
    name: str
    work_type: str
    triggers: tuple[str, str]
    fixed_sum: float
    lead_years: int = 2
    may_stand: bool = False
    replaces_structure: bool = False


@dataclass(frozen=True)
class TradeSpec:
    code: str
    name: str
    needs_detailed_inspection: bool = False


Defaults = tuple[TradeSpec, list[tuple[TreatmentSpec, PartSpec]]]
"""A kind has a trade, and a part in each of some treatments."""

PROTECTED_AGEING_PCT, PROTECTED_YEARS = 50, 10
SUITED, NEW = PartSpec("suited"), PartSpec("new")

PRESERVATION = TreatmentSpec(
    "preservation", _("Preservation"), "preservation", ("9", "9"), 10_000, lead_years=1
)
REPAIR = TreatmentSpec("repair", _("Repair"), "maintenance", ("6", "6"), 100_000, lead_years=1)
REHABILITATION = TreatmentSpec(
    "rehabilitation", _("Rehabilitation"), "rehabilitation", ("5", "4"), 250_000
)
NEW_DECK = TreatmentSpec("new-deck", _("New deck"), "rehabilitation", ("5", "3"), 300_000)
NEW_SUPERSTRUCTURE = TreatmentSpec(
    "new-superstructure", _("New superstructure"), "rehabilitation", ("5", "3"), 400_000
)
REPLACEMENT = TreatmentSpec(
    "replacement", _("Replacement"), "replacement", ("4", "3"), 500_000, replaces_structure=True
)
PRESERVATION_SHARE = 0.03
"""Sealing a deck, spot painting, or mending joints costs this share of the part's price new."""

CONCRETE_FACES = {"B", "C", "D", "PP", "PPM", "PPW", "deck", "superstructure", "substructure"}


def defaults_of(kind: str, scale: str, grades: Sequence[str], needs: Sequence[str]) -> Defaults:
    """Return the defaults of a kind on a scale, both named by their codes.

    `grades` are the scale's, best first, and `needs` those of them that an action suits.
    """
    part = kind.partition(ON_SCALE)[0]
    if scale == "nbi":
        return TradeSpec("nbi", _("Whole bridge")), _on_nbi(part)
    if scale == "index":
        return _concrete() if part in CONCRETE_FACES else _equipment()
    return _on_overall_grade(scale, grades[-1], needs or grades[-1:])


def _on_nbi(part: str) -> list[tuple[TreatmentSpec, PartSpec]]:
    """No part is left Poor, none seen at 3 is patched, and nothing old stays on a new part."""
    rehabilitated = PartSpec("restored", worst_seen="4", from_grade="5", result_grade="7")
    worn_out = replace(NEW, best_seen="5")
    renewals = {
        "deck": [(NEW_DECK, worn_out), (NEW_SUPERSTRUCTURE, NEW)],
        "superstructure": [(NEW_DECK, rehabilitated), (NEW_SUPERSTRUCTURE, worn_out)],
        "substructure": [(NEW_DECK, rehabilitated), (NEW_SUPERSTRUCTURE, rehabilitated)],
    }
    return [
        (PRESERVATION, PartSpec("protected", worst_seen="6", share_of_new=PRESERVATION_SHARE)),
        (REPAIR, PartSpec("restored", worst_seen="6", result_grade="7")),
        (REHABILITATION, rehabilitated),
        *renewals.get(part, []),
        (REPLACEMENT, NEW),
    ]


def _concrete() -> Defaults:
    protection = TreatmentSpec(
        "concrete-protection", _("Concrete protection"), "preservation", ("2", "2"), 10_000, 1
    )
    repair = TreatmentSpec(
        "concrete-repair", _("Concrete repair"), "rehabilitation", ("3", "4"), 20_000
    )
    trade = TradeSpec("concrete", _("Concrete faces"), needs_detailed_inspection=True)
    return trade, [(protection, replace(SUITED, worst_seen="2")), (repair, SUITED)]


def _equipment() -> Defaults:
    upkeep = TreatmentSpec(
        "equipment-upkeep", _("Upkeep of equipment and ground"), "maintenance", ("2", "2"), 5_000, 1
    )
    repair = TreatmentSpec(
        "equipment-repair",
        _("Repair of equipment and ground"),
        "rehabilitation",
        ("3", "4"),
        10_000,
        lead_years=1,
    )
    trade = TradeSpec("equipment", _("Equipment and ground"), needs_detailed_inspection=True)
    return trade, [
        (upkeep, replace(SUITED, worst_seen="2")),
        (repair, replace(SUITED, from_grade="3")),
    ]


def _on_overall_grade(scale: str, worst: str, needs: Sequence[str]) -> Defaults:
    repair = TreatmentSpec(
        f"{scale}-works",
        _("Works for the overall grade"),
        "rehabilitation",
        (needs[0], needs[max(len(needs) - 2, 0)]),
        fixed_sum=0,
        lead_years=1,
        may_stand=True,
    )
    replacement = replace(
        REPLACEMENT, code=f"{scale}-replacement", triggers=(worst, worst), fixed_sum=0
    )
    return TradeSpec(f"{scale}-grade", _("Overall grade")), [(repair, SUITED), (replacement, NEW)]
