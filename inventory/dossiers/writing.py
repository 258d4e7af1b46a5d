"""Dossiers written to the database: only what differs from what is stored, in bulk."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, assert_never

from django.db import connection
from django.db.models import Exists, Model, OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from bridgeapp.networks.models import Network
from bridgeapp.storage import bulk
from inventory.dossiers.keys import (
    STRUCTURE,
    ComponentKey,
    CoreKey,
    ElementKey,
    HazardKey,
    InspectionKey,
    Key,
    RatingKey,
    StructureKey,
    WorkKey,
)
from inventory.dossiers.parts import Dossier, Values
from inventory.models import (
    Component,
    ComponentKind,
    CoreSlice,
    ElementRecord,
    Grade,
    HazardAssessment,
    Inspection,
    OwnField,
    Rating,
    Structure,
    Work,
)

BATCH = 900

MODELS: dict[str, type[Model]] = {
    "structure": Structure,
    "component": Component,
    "inspection": Inspection,
    "rating": Rating,
    "work": Work,
    "core": CoreSlice,
    "hazard": HazardAssessment,
    "element": ElementRecord,
}
"""The table of each type of part, each after those that it points at."""


def batches(rows: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (rows[start : start + BATCH] for start in range(0, len(rows), BATCH))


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
        self._ratings: dict[str, list[RatingKey]] = {}

    def build(self, dossier: Dossier, key: Key) -> Values:
        values = dict(dossier.parts[key])
        match key:
            case RatingKey():
                return self._rating(dossier, key, values)
            case InspectionKey():
                return self._inspection(dossier, key, values)
            case ComponentKey():
                return self._component(dossier, key, values)
            case WorkKey():
                return self._work(dossier, key, values)
            case CoreKey():
                return self._core(dossier, key, values)
            case HazardKey():
                own = {"assessed_on": key.day, "hazard": key.hazard}
                return values | own | {"structure_id": dossier.ids[STRUCTURE]}
            case ElementKey():
                own = {"inspected_on": key.day, "element": key.element, "parent": key.parent}
                return values | own | {"structure_id": dossier.ids[STRUCTURE]}
            case StructureKey():
                return self._structure(values)
        assert_never(key)

    def _structure(self, values: Values) -> Values:
        family = values.pop("family", None)
        if family and family not in self.families:
            self.families[family] = self.network.families.create(name=family).pk
        own_keys = [name for name in values if name.startswith(OwnField.KEY_PREFIX)]
        own_values = {name: values.pop(name) for name in own_keys}
        return values | {
            "network_id": self.network.pk,
            "family_id": self.families.get(family),
            "own_values": own_values,
        }

    def _component(self, dossier: Dossier, key: ComponentKey, values: Values) -> Values:
        return values | {
            "structure_id": dossier.ids[STRUCTURE],
            "kind_id": self.kinds[key.kind].pk,
            "label": key.label,
        }

    def _inspection(self, dossier: Dossier, key: InspectionKey, values: Values) -> Values:
        grade = self._structure_grade(dossier, key.day)
        return values | {
            "structure_id": dossier.ids[STRUCTURE],
            "inspected_on": key.day,
            "grade_id": grade.pk if grade else None,
        }

    def _rating(self, dossier: Dossier, key: RatingKey, values: Values) -> Values:
        grade = self.grades[key.kind, values.pop("grade")]
        return values | {
            "inspection_id": dossier.ids[key.inspection],
            "component_id": dossier.ids[key.component],
            "grade_id": grade.pk,
        }

    def _work(self, dossier: Dossier, key: WorkKey, values: Values) -> Values:
        result = values.pop("result_grade", None)
        return values | {
            "structure_id": dossier.ids[STRUCTURE],
            "component_id": dossier.ids[key.component] if key.component else None,
            "year": int(key.year),
            "done_on": key.day,
            "description": key.description,
            "result_grade_id": self.grades[key.kind, result].pk if result else None,
        }

    def _core(self, dossier: Dossier, key: CoreKey, values: Values) -> Values:
        return values | {
            "component_id": dossier.ids[key.component],
            "sampled_on": key.day,
            "core": key.core,
            "from_mm": float(key.from_mm),
            "to_mm": float(key.to_mm),
        }

    def _structure_grade(self, dossier: Dossier, day: str) -> Grade | None:
        if dossier is not self._indexed:
            self._indexed, self._ratings = dossier, defaultdict(list)
            for key in dossier.keys_of(RatingKey):
                self._ratings[key.day].append(key)
        rated = [
            (self.kinds[key.kind], self.grades[key.kind, dossier.parts[key]["grade"]])
            for key in self._ratings[day]
            if self.kinds[key.kind].scale.grades_structures
        ]
        # An overall grade stands for the structure, unless a part on its own scale is worse.
        whole = {kind.scale_id for kind, _grade in rated if kind.is_overall}
        rated.sort(key=lambda pair: (pair[0].scale_id in whole, pair[1].indicator, pair[1].rank))
        return rated[-1][1] if rated else None


def write_dossiers(network: Network, dossiers: Sequence[Dossier]) -> None:
    """Store what has changed in dossiers; the caller's transaction must hold the network's lock."""
    changed = [(dossier, keys) for dossier in dossiers if (keys := _stale_keys(dossier))]
    rows = _Rows(network)
    written: dict[str, list[tuple[Dossier, Key]]] = {part: [] for part in MODELS}
    gone: dict[str, list[int]] = {part: [] for part in MODELS}
    for dossier, keys in changed:
        for key in keys:
            if key in dossier.parts:
                written[key.part].append((dossier, key))
        # A renamed part has taken its id along, so only the ids left behind are deleted.
        for key in dossier.ids.keys() - dossier.parts.keys():
            gone[key.part].append(dossier.ids.pop(key))
    for part, model in reversed(MODELS.items()):
        for batch in batches(gone[part]):
            model._default_manager.filter(pk__in=batch).delete()
    for part, model in MODELS.items():
        for batch in batches(written[part]):
            _save(model, rows, batch)
    if sum(len(keys) for _dossier, keys in changed) > BATCH:
        _refresh_statistics([ComponentKind, Grade, *MODELS.values()])
    _point_to_latest_inspections(
        [dossier.ids[STRUCTURE] for dossier, _keys in changed if dossier.parts]
    )
    for dossier, _keys in changed:
        dossier.stored = dict(dossier.parts)


def _refresh_statistics(models: Sequence[Any]) -> None:
    """Update PostgreSQL's statistics: it takes minutes to join tables that it believes empty."""
    if connection.vendor == "postgresql":
        names = [connection.ops.quote_name(model._meta.db_table) for model in models]
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(names)}")


def _stale_keys(dossier: Dossier) -> list[Key]:
    """Return the keys of changed parts, and of the inspections whose grade follows from them."""
    parts, stored = dossier.parts, dossier.stored
    keys = {key for key in parts.keys() | stored.keys() if parts.get(key) != stored.get(key)}
    return sorted(keys | {key.inspection for key in keys if isinstance(key, RatingKey)})


def _save(model: Any, rows: _Rows, batch: Sequence[tuple[Dossier, Key]]) -> None:
    new, known = [], []
    for dossier, key in batch:
        row = rows.build(dossier, key)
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
    """Point each structure at the last inspection that graded it or, failing that, a component."""
    past = Inspection.objects.filter(inspected_on__year__lte=timezone.localdate().year)
    own = past.filter(structure=OuterRef("pk")).order_by("-inspected_on").values("pk")
    rated = own.filter(Exists(Rating.objects.filter(inspection=OuterRef("pk"))))
    latest = Coalesce(Subquery(own.exclude(grade=None)[:1]), Subquery(rated[:1]))
    for batch in batches(structures):
        Structure.objects.filter(pk__in=batch).update(latest_inspection=latest)
