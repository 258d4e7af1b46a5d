"""A structure's hazards come from its assessments and coded fields; the latest of each holds."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from inventory.hazard_codes import (
    NO_POSTING_NEEDED,
    POSTING_CODES,
    POSTING_LEVELS,
    SCOUR_LEVELS,
    SNBI,
    Hazard,
    Level,
)
from inventory.importers.checks import one_line, squashed
from inventory.importers.languages import in_every_language
from inventory.models import HazardAssessment, Structure

OTHER_NAMES = {
    Hazard.SCOUR: "affouillement, affouillements",
    Hazard.EARTHQUAKE: "seismic, séisme, sismique",
    Hazard.VESSEL: "ship collision, vessel collision, choc de bateau, choc de navire",
    Hazard.VEHICLE: "vehicle collision, choc de véhicule",
    Hazard.REDUNDANCY: "fracture critical, NSTM, redondance",
}
OTHER_LEVELS = {
    Level.UNEVALUATED: "unknown, not assessed, non évalué, non évaluée, inconnu, NE",
    Level.LOW: "slight, stable, none, faible, nul, négligeable",
    Level.MODERATE: "medium, moyen, modéré",
    Level.HIGH: "fort, élevé",
    Level.CRITICAL: "very high, très fort",
}
CODED = (
    *("pk", "scour_code", "posting_code", "posting_level", "fracture_months", "coded_on"),
    *("over_navigable_water", "pier_protection", "latest_inspection__inspected_on"),
)


class AssessedHazard(NamedTuple):
    structure: int
    hazard: str
    level: str
    day: date | None
    source: str


def _spellings(others: dict[Any, str]) -> dict[str, str]:
    return {
        squashed(name): choice.value
        for choice in type(next(iter(others)))
        for name in (
            choice.value,
            *in_every_language(choice.label),
            *others.get(choice, choice).split(","),
        )
    }


def level_words() -> dict[str, str]:
    return _spellings(OTHER_LEVELS)


def hazard_spellings(network: Network | None) -> dict[str, str]:
    """Return the code of each hazard, the owner's own included, by its squashed names."""
    own = HazardAssessment.objects.filter(structure__network=network).order_by()
    names = own.values_list("hazard", flat=True).distinct() if network else []
    return {squashed(name): name for name in names} | _spellings(OTHER_NAMES)


def hazard_code(text: str, spellings: dict[str, str]) -> str:
    """Return the hazard that a text names. A new name is the owner's own, and joins `spellings`."""
    return spellings.setdefault(squashed(text) or text, one_line(text))


def assessed_hazards(structures: QuerySet[Structure]) -> list[AssessedHazard]:
    """Return the latest assessment of each hazard. On one day, a recorded one outranks a code."""
    recorded = HazardAssessment.objects.filter(structure__in=structures)
    names = ("structure", "hazard", "level", "assessed_on", "source")
    has_codes = (
        ~Q(scour_code="")
        | Q(posting_code__in=POSTING_LEVELS)
        | Q(posting_level__lt=NO_POSTING_NEEDED)
        | Q(fracture_months__isnull=False)
        | Q(over_navigable_water=True)
    )
    rows = structures.filter(has_codes).values_list(*CODED, named=True)
    sources = _sources()
    every = [
        *(hazard for row in rows for hazard in _coded(row, sources)),
        *map(AssessedHazard._make, recorded.values_list(*names)),
    ]
    every.sort(key=lambda hazard: hazard.day or date.min)
    return list({(hazard.structure, hazard.hazard): hazard for hazard in every}.values())


def _sources() -> dict[str, str]:
    """Return the words for the source of each code, which are slow to translate row by row."""
    scour = {
        code: (_("SNBI B.AP.03: %s") if code.startswith(SNBI) else _("NBI item 113: %s"))
        % code.removeprefix(SNBI)
        for code in SCOUR_LEVELS
    }
    return {
        **scour,
        **{f"41{code}": str(label) for code, label in POSTING_CODES},
        "70": _("Its load rating calls for posting"),
        "92A": _("Fracture-critical members"),
        "38": _("Over navigable water, with no study"),
    }


def _coded(row: Any, sources: dict[str, str]) -> Iterator[AssessedHazard]:
    pk, day = row.pk, row.coded_on or row.latest_inspection__inspected_on
    if level := SCOUR_LEVELS.get(row.scour_code):
        yield AssessedHazard(pk, Hazard.SCOUR, level, day, sources[row.scour_code])
    if level := POSTING_LEVELS.get(row.posting_code):
        yield AssessedHazard(pk, Hazard.RESTRICTION, level, day, sources[f"41{row.posting_code}"])
    elif row.posting_level is not None and row.posting_level < NO_POSTING_NEEDED:
        yield AssessedHazard(pk, Hazard.RESTRICTION, Level.MODERATE, day, sources["70"])
    if row.fracture_months:
        yield AssessedHazard(pk, Hazard.REDUNDANCY, Level.MODERATE, day, sources["92A"])
    if row.over_navigable_water and row.pier_protection != Structure.PierProtection.NOT_REQUIRED:
        yield AssessedHazard(pk, Hazard.VESSEL, Level.UNEVALUATED, None, sources["38"])
