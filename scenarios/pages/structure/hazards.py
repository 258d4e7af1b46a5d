"""A structure's page and its sheet list its hazards in the same words."""

from datetime import date
from typing import NamedTuple

from inventory.hazard_codes import Hazard, Level, hazard_name
from inventory.models import Structure
from scenarios.risk.rules import rules_of
from scenarios.stock.hazards import standing_hazards
from scenarios.studies.ship.services.screening import CollisionStanding


class HazardRow(NamedTuple):
    name: str
    level: Level
    danger: int
    day: date | None
    source: str
    is_out_of_date: bool


def hazard_rows(structure: Structure, ship: CollisionStanding) -> list[HazardRow]:
    """Return the hazards as they stand today, the most dangerous first."""
    network = structure.network
    rules, found = (
        rules_of(network),
        standing_hazards(network, network.structures.filter(pk=structure.pk)),
    )
    rows = [
        HazardRow(
            hazard_name(hazard.hazard),
            Level(hazard.level),
            rules.terms_of(hazard.hazard).danger(hazard.level),
            hazard.day,
            hazard.source,
            hazard.hazard == Hazard.VESSEL
            and hazard.source == ship.source
            and ship.is_out_of_date(structure),
        )
        for hazard in found
    ]
    return sorted(rows, key=lambda row: (-row.danger, row.name))
