"""These functions read what a structure gives to its study, and find the structure again later."""

from collections.abc import Iterable, Sequence

from bridgeapp.networks.models import Network
from inventory.importers.register import numbers_of
from inventory.models import Structure
from scenarios.studies.ship.models import SavedShipStudy
from scenarios.studies.ship.schema.inputs import SHIP, ClosureBasis
from scenarios.studies.ship.schema.outcome import ClosureFigures, StructureReference
from scenarios.studies.traffic import TRUCK_PCT


def label_of(structure: Structure) -> str:
    return f"{structure.title} ({structure})" if structure.title else str(structure)


def closure_figures(structure: Structure) -> ClosureFigures:
    has_detour = structure.daily_traffic and structure.detour_km
    other_basis = ClosureBasis.INVESTMENT if structure.value else ClosureBasis.TYPED
    return ClosureFigures(
        closure=ClosureBasis.DETOUR if has_detour else other_basis,
        traffic=structure.daily_traffic,
        truck_pct=TRUCK_PCT if structure.truck_pct is None else structure.truck_pct,
        detour_km=structure.detour_km,
        investment=round(structure.value) if structure.value else None,
    )


def reference_to(structure: Structure) -> StructureReference:
    return StructureReference(
        id=structure.pk,
        region=structure.region,
        number=structure.number,
        figures=closure_figures(structure),
    )


def follow(network: Network, references: Sequence[StructureReference]) -> list[Structure | None]:
    """Return the structure that each reference means today, or None if it was deleted."""
    found = network.structures.in_bulk([reference.id for reference in references])
    return [found.get(reference.id) or _successor(network, reference) for reference in references]


def _successor(network: Network, reference: StructureReference) -> Structure | None:
    """Find the structure that bears a lost one's number, or keeps it as a former number."""
    number, structures = reference.number, network.structures
    named = structures.filter(number=number, region=reference.region)
    renamed: Iterable[Structure] = structures.filter(former_numbers__contains=number)
    candidates = [
        *named,
        *(structure for structure in renamed if number in numbers_of(vars(structure))[1:]),
    ]
    return min(candidates, key=lambda found: found.region != reference.region, default=None)


def find(network: Network, structure_id: int | None) -> Structure | None:
    """Find a structure by its id, or by the id that it had when it was studied."""
    if structure_id is None:
        return None
    if structure := network.structures.filter(pk=structure_id).first():
        return structure
    scenario = network.scenarios.filter(kind=SHIP, assumptions__structure__id=structure_id).first()
    reference = SavedShipStudy(scenario).assumptions.structure if scenario else None
    return _successor(network, reference) if reference else None
