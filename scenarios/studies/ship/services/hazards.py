"""A study on real figures sets its structure's hazard of vessel impact, until it is deleted."""

from django.contrib.auth.models import User
from django.utils import timezone

from inventory.dossiers.keys import STRUCTURE, HazardKey
from inventory.editing import editing
from inventory.hazard_codes import Hazard, Level
from inventory.models import HazardAssessment, Structure
from inventory.models.structures import replacements
from scenarios.models import Scenario
from scenarios.studies.ship.models import SavedShipStudy
from scenarios.studies.ship.services import structures

CRITICAL_TIMES_THE_LIMIT = 10
VALID_YEARS = 10
NAVIGATION = {"over_navigable_water", "navigation_clearance_m", "pier_protection"}


def source_of(scenario: Scenario) -> str:
    return f"{scenario.name} (#{scenario.pk})"


def record_hazard(scenario: Scenario, structure: Structure | None, user: User | None) -> None:
    """Set the level by how the collapses a year compare with AASHTO's limit."""
    saved = SavedShipStudy(scenario)
    if structure is None or saved.assumptions.is_invented:
        return
    times = saved.outcome.aashto.unprotected.frequency / saved.outcome.limit
    beyond = Level.CRITICAL if times > CRITICAL_TIMES_THE_LIMIT else Level.HIGH
    key = HazardKey.of(timezone.localdate().isoformat(), Hazard.VESSEL.value)
    with editing(scenario.network, structure, user) as dossier:
        level = Level.LOW if times <= 1 else beyond
        dossier.update(key, {"level": level.value, "source": source_of(scenario)})


def forget_hazard(saved: SavedShipStudy, user: User | None) -> None:
    own = HazardAssessment.objects.filter(structure__network=saved.network, hazard=Hazard.VESSEL)
    for assessment in own.filter(source=source_of(saved.scenario)):
        with editing(saved.network, assessment.structure, user) as dossier:
            del dossier.parts[HazardKey.of(assessment.assessed_on.isoformat(), Hazard.VESSEL.value)]


def is_out_of_date(saved: SavedShipStudy, structure: Structure) -> bool:
    """Say whether the structure's traffic, value or passage has changed, or the study has aged."""
    scenario, reference = saved.scenario, saved.assumptions.structure
    since = structure.changes.filter(version__gt=scenario.data_version).values_list(
        "parts", flat=True
    )
    return (
        timezone.now().year - scenario.created_at.year > VALID_YEARS
        or (
            reference is not None
            and dict(reference.figures) != dict(structures.closure_figures(structure))
        )
        or structure.works.filter(replacements(), year__gte=scenario.created_at.year).exists()
        or any(
            key == list(STRUCTURE) and NAVIGATION & (after or {}).keys()
            for entries in since
            for key, _before, after in entries
        )
    )
