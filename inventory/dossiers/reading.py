"""Dossiers read from the database."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django.db.models import Model, QuerySet

from inventory.dossiers.keys import (
    STRUCTURE,
    ComponentKey,
    CoreKey,
    ElementKey,
    HazardKey,
    InspectionKey,
    Key,
    RatingKey,
    WorkKey,
)
from inventory.dossiers.parts import Dossier, Values, is_empty
from inventory.models import (
    Component,
    CoreSlice,
    ElementRecord,
    HazardAssessment,
    Inspection,
    Rating,
    Structure,
    Work,
)

IN_THE_KEY = {
    "label",
    "inspected_on",
    "year",
    "done_on",
    "description",
    "sampled_on",
    "core",
    "from_mm",
    "to_mm",
    *("hazard", "assessed_on", "element", "parent"),
}
AT_A_TIME = 900
NAMED_BY = {"family": "family__name", "grade": "grade__code", "result_grade": "result_grade__code"}


def plain_fields(model: type[Model]) -> list[str]:
    """Return the names of a model's fields that a dossier holds as they are."""
    return [
        field.name
        for field in model._meta.fields
        if not field.is_relation and not field.primary_key and field.name not in IN_THE_KEY
    ]


def dossiers_by_number(structures: QuerySet[Structure]) -> Iterator[Dossier]:
    """Yield the dossiers in the order of their numbers, with only a few in memory at a time."""
    ids = [pk for _number, pk in sorted(structures.values_list("number", "pk"))]
    for start in range(0, len(ids), AT_A_TIME):
        found = read_dossiers(Structure.objects.filter(pk__in=ids[start : start + AT_A_TIME]))
        yield from sorted(found, key=lambda dossier: dossier.structure["number"])


def read_dossiers(structures: QuerySet[Structure]) -> list[Dossier]:
    dossiers: dict[int, Dossier] = {}

    def add(structure: int, key: Key, pk: int, values: Values) -> None:
        if dossier := dossiers.get(structure):
            dossier.parts[key] = dossier.stored[key] = values
            dossier.ids[key] = pk

    for (pk,), values in _rows(structures, ["pk"], "family"):
        dossiers[pk] = Dossier()
        add(pk, STRUCTURE, pk, values)
    components = Component.objects.filter(structure__in=structures)
    for (owner, pk, *key), values in _rows(components, ["structure", "pk", "kind__code", "label"]):
        add(owner, ComponentKey.of(*key), pk, values)
    inspections = Inspection.objects.filter(structure__in=structures)
    for (owner, pk, day), values in _rows(inspections, ["structure", "pk", "inspected_on"]):
        add(owner, InspectionKey.of(day), pk, values)
    on_component = ["component__kind__code", "component__label"]
    ratings = Rating.objects.filter(inspection__structure__in=structures)
    names = ["inspection__structure", "pk", "inspection__inspected_on", *on_component]
    for (owner, pk, *key), values in _rows(ratings, names, "grade"):
        add(owner, RatingKey.of(*key), pk, values)
    works = Work.objects.filter(structure__in=structures)
    names = ["structure", "pk", "year", "done_on", *on_component, "description"]
    for (owner, pk, year, day, kind, label, text), values in _rows(works, names, "result_grade"):
        add(owner, WorkKey.of(day or f"{year:04}", text, kind or "", label or ""), pk, values)
    slices = CoreSlice.objects.filter(component__structure__in=structures)
    names = ["component__structure", "pk", "sampled_on", *on_component, "core", "from_mm", "to_mm"]
    for (owner, pk, *key), values in _rows(slices, names):
        add(owner, CoreKey.of(*key), pk, values)
    hazards = HazardAssessment.objects.filter(structure__in=structures)
    for (owner, pk, *key), values in _rows(hazards, ["structure", "pk", "assessed_on", "hazard"]):
        add(owner, HazardKey.of(*key), pk, values)

    elements = ElementRecord.objects.filter(structure__in=structures)
    names = ["structure", "pk", "inspected_on", "element", "parent"]
    for (owner, pk, *key), values in _rows(elements, names):
        add(owner, ElementKey.of(*key), pk, values)
    return list(dossiers.values())


def _rows(
    rows: QuerySet[Any], identity: Sequence[str], *related: str
) -> Iterator[tuple[list[Any], Values]]:
    names = [*plain_fields(rows.model), *related]
    columns = [*identity, *(NAMED_BY.get(name, name) for name in names)]
    for row in rows.order_by("pk").values_list(*columns):
        cells = [cell.isoformat() if type(cell) is date else cell for cell in row]
        pairs = zip(names, cells[len(identity) :], strict=True)
        values: Values = {name: cell for name, cell in pairs if not is_empty(cell)}
        own_values = values.pop("own_values", {})
        yield cells[: len(identity)], values | own_values
