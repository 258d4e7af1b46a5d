"""Dossiers written to the database: only what differs from what is stored, in bulk."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.db import connection
from django.db.models import Exists, OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from bridgeapp.networks.models import Network
from bridgeapp.storage import bulk
from inventory.dossiers.parts import STRUCTURE, Dossier, Key, Values
from inventory.models import (
    Component,
    ComponentKind,
    CoreSlice,
    Grade,
    Inspection,
    Rating,
    Structure,
    Work,
)

BATCH = 900

Builder = Callable[[Dossier, Key, Values], Values]


def batches(items: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))


class _Rows:
    """Builds the row of each kind of part."""

    def __init__(self, network: Network) -> None:
        self.network = network
        kinds = network.component_kinds.select_related("scale").prefetch_related("scale__grades")
        self.kinds = {kind.code: kind for kind in kinds}
        self.grades = {
            (kind.code, grade.code): grade for kind in kinds for grade in kind.scale.grades.all()
        }
        self.families = dict(network.families.values_list("name", "pk"))
        self._indexed: Dossier | None = None
        self._ratings: dict[str, list[Key]] = {}

    def structure(self, dossier: Dossier, key: Key, values: Values) -> Values:
        name = values.pop("family", None)
        if name and name not in self.families:
            self.families[name] = self.network.families.create(name=name).pk
        return values | {"network_id": self.network.pk, "family_id": self.families.get(name)}

    def component(self, dossier: Dossier, key: Key, values: Values) -> Values:
        owner, kind = dossier.ids[STRUCTURE], self.kinds[key[1]]
        return values | {"structure_id": owner, "kind_id": kind.pk, "label": key[2]}

    def inspection(self, dossier: Dossier, key: Key, values: Values) -> Values:
        grade = self._structure_grade(dossier, key[1])
        return values | {
            "structure_id": dossier.ids[STRUCTURE],
            "inspected_on": key[1],
            "grade_id": grade.pk if grade else None,
        }

    def rating(self, dossier: Dossier, key: Key, values: Values) -> Values:
        _, day, kind, label = key
        grade = self.grades[kind, values.pop("grade")]
        return values | {
            "inspection_id": dossier.ids["inspection", day],
            "component_id": dossier.ids["component", kind, label],
            "grade_id": grade.pk,
        }

    def work(self, dossier: Dossier, key: Key, values: Values) -> Values:
        _, when, kind, label, description = key
        result = values.pop("result_grade", None)
        return values | {
            "structure_id": dossier.ids[STRUCTURE],
            "component_id": dossier.ids["component", kind, label] if kind else None,
            "year": int(when[:4]),
            "done_on": when if len(when) > 4 else None,
            "description": description,
            "result_grade_id": self.grades[kind, result].pk if result else None,
        }

    def core(self, dossier: Dossier, key: Key, values: Values) -> Values:
        _, day, kind, label, core, start, end = key
        return values | {
            "component_id": dossier.ids["component", kind, label],
            "sampled_on": day,
            "core": core,
            "from_mm": float(start),
            "to_mm": float(end),
        }

    def _structure_grade(self, dossier: Dossier, day: str) -> Grade | None:
        if dossier is not self._indexed:
            self._indexed, self._ratings = dossier, defaultdict(list)
            for key in dossier.keys_of("rating"):
                self._ratings[key[1]].append(key)
        rated = [
            (self.kinds[key[2]], self.grades[key[2], dossier.parts[key]["grade"]])
            for key in self._ratings[day]
            if self.kinds[key[2]].scale.grades_structures
        ]
        rated.sort(key=lambda each: (each[0].is_overall, each[1].indicator, each[1].rank))
        return rated[-1][1] if rated else None


def write_dossiers(network: Network, dossiers: Sequence[Dossier]) -> None:
    """To be called in a transaction that holds the network's lock."""
    changed = [(dossier, keys) for dossier in dossiers if (keys := _stale_keys(dossier))]
    rows = _Rows(network)
    tables: dict[str, tuple[Any, Builder]] = {
        "structure": (Structure, rows.structure),
        "component": (Component, rows.component),
        "inspection": (Inspection, rows.inspection),
        "rating": (Rating, rows.rating),
        "work": (Work, rows.work),
        "core": (CoreSlice, rows.core),
    }
    stale: dict[str, list[tuple[Dossier, Key]]] = {name: [] for name in tables}
    for dossier, keys in changed:
        for key in keys:
            stale[key[0]].append((dossier, key))
    for name, (model, _build) in reversed(tables.items()):
        gone = [each.ids.pop(key) for each, key in stale[name] if key not in each.parts]
        for batch in batches(gone):
            model.objects.filter(pk__in=batch).delete()
    for name, (model, build) in tables.items():
        for batch in batches([(each, key) for each, key in stale[name] if key in each.parts]):
            _save(model, build, batch)
    if sum(map(len, stale.values())) > BATCH:
        _refresh_statistics([ComponentKind, Grade, *(model for model, _build in tables.values())])
    _point_to_latest_inspections([each.ids[STRUCTURE] for each, _keys in changed if each.parts])
    for dossier, _keys in changed:
        dossier.stored = dict(dossier.parts)


def _refresh_statistics(models: Sequence[Any]) -> None:
    """While PostgreSQL believes these tables empty, it takes minutes to join them."""
    if connection.vendor == "postgresql":
        names = [connection.ops.quote_name(model._meta.db_table) for model in models]
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(names)}")


def _stale_keys(dossier: Dossier) -> list[Key]:
    """An inspection is written again with any of its ratings, since its grade follows them."""
    parts, stored = dossier.parts, dossier.stored
    keys = {key for key in parts.keys() | stored.keys() if parts.get(key) != stored.get(key)}
    return sorted(keys | {("inspection", key[1]) for key in keys if key[0] == "rating"})


def _save(model: Any, build: Builder, batch: Sequence[tuple[Dossier, Key]]) -> None:
    new, known = [], []
    for dossier, key in batch:
        row = build(dossier, key, dict(dossier.parts[key]))
        if key in dossier.ids:
            known.append(model(pk=dossier.ids[key], **row))
        else:
            new.append((dossier, key, row))
    fields = [field.name for field in model._meta.fields if not field.primary_key]
    model.objects.bulk_create(
        known, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )
    ids = bulk.insert(model, [row for *_, row in new])
    for (dossier, key, _row), pk in zip(new, ids, strict=True):
        dossier.ids[key] = pk


def _point_to_latest_inspections(structures: Sequence[int]) -> None:
    """The latest that graded the structure or, failing that, any of its components."""
    past = Inspection.objects.filter(inspected_on__year__lte=timezone.localdate().year)
    own = past.filter(structure=OuterRef("pk")).order_by("-inspected_on").values("pk")
    rated = own.filter(Exists(Rating.objects.filter(inspection=OuterRef("pk"))))
    latest = Coalesce(Subquery(own.exclude(grade=None)[:1]), Subquery(rated[:1]))
    for batch in batches(structures):
        Structure.objects.filter(pk__in=batch).update(latest_inspection=latest)
