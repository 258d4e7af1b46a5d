"""The API serves hazards and element quantities here."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Path, Query, Router

from bridgeapp.api.schemas import Id, Output, Page, Paging
from bridgeapp.networks.access import NetworkRequest
from inventory import elements
from inventory.api import StructureQuery
from inventory.hazards import assessed_hazards
from inventory.models import ElementRecord, Structure

router = Router(tags=["Inventory"])


class HazardOut(Output):
    structure_id: int
    number: str
    hazard: str
    level: str
    assessed_on: date | None
    source: str


class ElementOut(Output):
    structure_id: int
    number: str
    """The structure's."""
    inspected_on: date
    element: str
    parent: str
    label: str
    total: float
    states: list[float]
    """The quantity in each of the four condition states, the best first."""


class HealthOut(Output):
    inspected_on: date
    health_index: float | None


def _among(request: NetworkRequest, wanted: StructureQuery, pk: int | None) -> QuerySet[Structure]:
    if pk:
        get_object_or_404(request.network.structures, pk=pk)
    return request.network.structures.filter(pk=pk) if pk else wanted.among(request.network)


@router.get("/hazards", response=Page[HazardOut])
def list_hazards(
    request: NetworkRequest,
    network: Path[str],
    wanted: Query[StructureQuery],
    paging: Query[Paging],
    structure: Id | None = None,
) -> Any:
    """The latest assessment of each hazard, whether it was recorded or comes from a code."""
    structures = _among(request, wanted, structure)
    numbers = dict(structures.values_list("pk", "number"))
    return paging.of(
        sorted(assessed_hazards(structures), key=lambda found: found[:2]),
        lambda found: (
            found._asdict()
            | {
                "structure_id": found.structure,
                "number": numbers[found.structure],
                "assessed_on": found.day,
            }
        ),
    )


@router.get("/elements", response=Page[ElementOut])
def list_elements(
    request: NetworkRequest,
    network: Path[str],
    wanted: Query[StructureQuery],
    paging: Query[Paging],
    structure: Id | None = None,
) -> Any:
    names = elements.own_names(request.network)
    records = ElementRecord.objects.filter(structure__in=_among(request, wanted, structure))

    def describe(record: ElementRecord) -> dict[str, Any]:
        label = elements.element_label(record.element, record.parent, names)
        return vars(record) | {
            "number": record.structure.number,
            "label": label,
            "states": record.states,
        }

    return paging.of(
        records.select_related("structure").order_by("structure", "inspected_on", "pk"), describe
    )


@router.get("/structures/{int:id}/health", response=list[HealthOut])
def list_health_indices(request: NetworkRequest, network: Path[str], id: int) -> Any:
    """The health index of each of a structure's element inspections, the oldest first."""
    days = elements.by_day(get_object_or_404(request.network.structures, pk=id).elements.all())
    return [
        {"inspected_on": day, "health_index": elements.health_index(own)}
        for day, own in days.items()
    ]
