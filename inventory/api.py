"""The API's structures and inspections, and the catalogue whose ids filter them."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from ninja import Path, Query, Router
from pydantic import Field

from bridgeapp.api.errors import require_valid
from bridgeapp.api.schemas import Filter, Id, Output, Page, Paging
from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.models import Network
from inventory.condition import grades_after_works
from inventory.filters import STATUSES, StructureFilter
from inventory.models import Grade, Inspection, Rating, Structure
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import criteria, having
from inventory.perimeters.text import parse_perimeter

router = Router(tags=["Inventory"])


class FamilyOut(Output):
    id: int
    name: str


class KindOut(Output):
    id: int
    code: str
    name: str
    scale: str


class GradeOut(Output):
    id: int
    scale: str
    code: str
    rank: int
    """0 for the best of its scale."""


class PerimeterFieldOut(Output):
    key: str
    label: str
    choices: dict[str, str]
    """The label of each value."""


class CatalogueOut(Output):
    families: list[FamilyOut]
    component_kinds: list[KindOut]
    grades: list[GradeOut]
    perimeter_fields: list[PerimeterFieldOut]


class StructureOut(Output):
    id: int
    region: str
    number: str
    """Unique within its region."""
    title: str
    type: str
    family: FamilyOut | None
    is_retired: bool
    centre: str
    road: str
    owner: str
    nhs: str
    county: str
    functional_class: str
    own_values: dict[str, str]
    """By the key of each of the network's own fields. Labels are in the catalogue."""
    kilometre_point: float | None
    latitude: float | None
    longitude: float | None
    year_built: int | None
    length_m: float | None
    deck_area_m2: float | None
    carries: str
    crosses: str
    inspected_on: date | None
    grade: str | None
    """With the date above, that of the latest inspection that gave a grade."""
    grade_after_works: str | None
    """The grade that works recorded since that inspection leave, if there are any."""


class RatingOut(Output):
    kind: str
    """The code of the component's kind."""
    label: str
    """Tells apart a structure's components of one kind."""
    grade: str
    value: float | None
    """On a continuous scale, the index that the grade is the class of."""


class InspectionOut(Output):
    id: int
    structure_id: int
    number: str
    """The structure's."""
    inspected_on: date
    year_only: bool
    """Only the year is known, and the date is its 1 July."""
    type: str
    inspector: str
    notes: str
    grade: str | None
    safety_flag: bool
    ratings: list[RatingOut]


class StructureQuery(Filter):
    q: str | None = None
    """Words of the number, the name, the road, or what it carries or crosses."""
    centre: str | None = None
    road: str | None = None
    type: Structure.Type | None = None
    family: Id | None = None
    grade: Id | None = None
    """Ids are in the catalogue."""
    status: str | None = Field(None, json_schema_extra={"enum": [*filter(None, STATUSES)]})
    """By default, those in service."""
    perimeter: str | None = None
    """Several values of any of the catalogue's fields, as in `owner=01;road=I-95,I-70`."""

    def among(self, network: Network) -> QuerySet[Structure]:
        wanted = StructureFilter(self.as_query(), network)
        require_valid(wanted.form)
        perimeter = parse_perimeter(network, self.perimeter) if self.perimeter else Perimeter()
        return wanted.qs.filter(*(having(key, values) for key, values in perimeter.root.items()))


def _with_grades(structures: QuerySet[Structure]) -> QuerySet[Structure]:
    return structures.select_related("family", "latest_inspection__grade").defer("listing")


def _structure(structure: Structure, after_works: Mapping[int, Grade]) -> dict[str, Any]:
    latest = structure.latest_inspection
    return vars(structure) | {
        "title": structure.title,
        "family": structure.family,
        "inspected_on": latest and latest.inspected_on,
        "grade": latest and latest.grade and latest.grade.code,
        "grade_after_works": (grade := after_works.get(structure.pk)) and grade.code,
    }


def _inspection(inspection: Inspection) -> dict[str, Any]:
    return vars(inspection) | {
        "number": inspection.structure.number,
        "grade": inspection.grade and inspection.grade.code,
        "ratings": [
            RatingOut(
                kind=rating.component.kind.code,
                label=rating.component.label,
                grade=rating.grade.code,
                value=rating.value,
            )
            for rating in inspection.ratings.all()
        ],
    }


@router.get("/catalogue", response=CatalogueOut)
def read_catalogue(request: NetworkRequest, network: Path[str]) -> Any:
    def with_scales(rows: QuerySet[Any]) -> list[dict[str, Any]]:
        return [vars(row) | {"scale": row.scale.code} for row in rows.select_related("scale")]

    return {
        "families": list(request.network.families.all()),
        "component_kinds": with_scales(request.network.component_kinds.all()),
        "grades": with_scales(Grade.objects.filter(scale__network=request.network)),
        "perimeter_fields": criteria(request.network),
    }


@router.get("/structures", response=Page[StructureOut])
def list_structures(
    request: NetworkRequest,
    network: Path[str],
    wanted: Query[StructureQuery],
    paging: Query[Paging],
) -> Any:
    """List the structures that the filters leave, by number."""
    structures = wanted.among(request.network).order_by("number", "region")
    after_works = grades_after_works(request.network)
    return paging.of(_with_grades(structures), lambda structure: _structure(structure, after_works))


@router.get("/structures/{int:id}", response=StructureOut)
def read_structure(request: NetworkRequest, network: Path[str], id: int) -> Any:
    structure = get_object_or_404(_with_grades(request.network.structures.all()), pk=id)
    return _structure(structure, grades_after_works(request.network))


@router.get("/inspections", response=Page[InspectionOut])
def list_inspections(
    request: NetworkRequest,
    network: Path[str],
    wanted: Query[StructureQuery],
    paging: Query[Paging],
    structure: Id | None = None,
    since: date | None = None,
) -> Any:
    """List the inspections of `structure`, or else of those that the filters leave, by date."""
    structures = wanted.among(request.network)
    if structure:
        structures = request.network.structures.filter(pk=structure)
        get_object_or_404(structures)
    ratings = Rating.objects.select_related("component__kind", "grade").order_by("component_id")
    inspections = (
        Inspection.objects.filter(structure__in=structures, inspected_on__gte=since or date.min)
        .select_related("structure", "grade")
        .prefetch_related(Prefetch("ratings", ratings))
        .order_by("structure_id", "inspected_on")
    )
    return paging.of(inspections, _inspection)
