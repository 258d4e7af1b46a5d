"""The inventory as tables that load back, and the blank templates of the same shape."""

import json
import pickle
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date
from tempfile import TemporaryFile
from typing import IO, Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.ui.spreadsheets import xlsx_bytes
from inventory.codes import CODED_FIELDS, label_of
from inventory.dossiers.keys import (
    ComponentKey,
    CoreKey,
    ElementKey,
    HazardKey,
    InspectionKey,
    RatingKey,
    WorkKey,
)
from inventory.dossiers.parts import Dossier, Values
from inventory.hazard_codes import SPECIAL_INSPECTIONS, Level, hazard_name
from inventory.importers.catalogue import Catalogue
from inventory.importers.field_sheet import field_rows
from inventory.importers.scale_sheet import scale_rows
from inventory.importers.surveys import DAYS
from inventory.importers.targets import CODED_TARGETS, DATE, GRADE, NUMBER, TARGETS
from inventory.presets import PRESETS
from inventory.presets.own import ON_SCALE
from inventory.presets.specs import ScaleSpec

GEOJSON = "application/geo+json"
TABLES = {
    "structures": gettext_lazy("Structures"),
    "components": gettext_lazy("Components"),
    "inspections": gettext_lazy("Inspections"),
    "works": gettext_lazy("Works"),
    "cores": gettext_lazy("Chloride cores"),
    "hazards": gettext_lazy("Hazards"),
    "elements": gettext_lazy("Elements"),
}
ONLY_READ = (
    *("year_rebuilt", "width_m", "two_way_traffic", "merged_records", ".slice"),
    *("present_number", "record_type", "material", "design"),
)
RARE = (
    "structure.region",
    "structure.former_numbers",
    "structure.is_one_way",
    "structure.navigation_clearance_m",
    "structure.pier_protection",
    *(f"structure.{name}" for name in ("scour_code", "posting_code", "posting_level", *DAYS)),
    *(f"structure.{name}_months" for name in SPECIAL_INSPECTIONS),
    *CODED_TARGETS,
    "work.noticed_on",
    "work.is_replacement",
    "inspection.scale",
    "structure.is_retired",
    "component.is_retired",
)
"""Left out of templates, and of exports in which they are empty."""

IDENTITY = [NUMBER, "structure.region"]
ON_COMPONENT = ["component.kind", "component.label", "inspection.scale"]


def _targets(part: str) -> list[str]:
    return [
        target
        for target in TARGETS
        if target.startswith(f"{part}.") and not target.endswith(ONLY_READ)
    ]


COLUMNS = {
    "structures": _targets("structure"),
    "components": [*IDENTITY, *ON_COMPONENT, *_targets("component")[2:]],
    "inspections": [
        *IDENTITY,
        DATE,
        *ON_COMPONENT,
        GRADE,
        "inspection.safety_flag",
        "inspection.type",
        "inspection.inspector",
        "inspection.notes",
    ],
    "works": [*IDENTITY, *ON_COMPONENT, *_targets("work")],
    "cores": [*IDENTITY, *ON_COMPONENT, *_targets("core")],
    "hazards": [*IDENTITY, *_targets("hazard")],
    "elements": [*IDENTITY, *_targets("element")],
}


def own_scales(catalogue: Catalogue) -> list[ScaleSpec]:
    presets = {kind.scale.code for preset in PRESETS.values() for kind in preset.every_kind}
    return [scale for code, scale in catalogue.scales.items() if code not in presets]


class Export:
    def __init__(self, dossiers: Iterable[Dossier], catalogue: Catalogue) -> None:
        """Take dossiers in the order in which they are written. Each export reads them once."""
        self._dossiers, self._catalogue = dossiers, catalogue

    def table(self, name: str, with_last_inspection: bool = False) -> list[list[Any]]:
        """Return the header, then the rows."""
        with self._tables([name], with_last_inspection) as tables:
            return list(tables[name])

    def workbook(self) -> bytes:
        with self._tables(list(TABLES)) as tables:
            sheets: dict[str, Any] = {str(label): tables[name] for name, label in TABLES.items()}
            if scales := own_scales(self._catalogue):
                sheets[_("Scales")] = scale_rows(scales)
            if self._catalogue.own_fields:
                sheets[_("Fields")] = field_rows(self._catalogue.own_fields.values())
            return xlsx_bytes(sheets)

    @contextmanager
    def _tables(
        self, names: Sequence[str], with_last_inspection: bool = False
    ) -> Iterator[dict[str, Iterator[list[Any]]]]:
        """Yield each table's rows. They wait on disk until all are seen, to choose the columns."""
        with ExitStack() as stack:
            waiting = {name: stack.enter_context(TemporaryFile()) for name in names}
            used: dict[str, Values] = {name: {} for name in names}
            for dossier, name in ((dossier, name) for dossier in self._dossiers for name in names):
                shared = {field: dossier.structure.get(field) for field in ("number", "region")}
                shared = _prefixed("structure", shared)
                last = self._last_inspection(dossier) if with_last_inspection else {}
                for own in getattr(self, f"_{name}")(dossier):
                    cells = (shared | own | last).items()
                    row = {target: value for target, value in cells if value is not None}
                    used[name] |= row
                    pickle.dump(row, waiting[name])
            yield {
                name: self._rows(name, waiting[name], used[name], with_last_inspection)
                for name in names
            }

    def _rows(
        self, name: str, waiting: IO[bytes], used: Values, with_last_inspection: bool
    ) -> Iterator[list[Any]]:
        targets = [target for target in COLUMNS[name] if target in used or target not in RARE]
        if name == "structures":
            targets += self._catalogue.own_targets
        if with_last_inspection:
            targets += [target for target in used if target.startswith(("inspection.", "grade:"))]
        yield list(map(self.header, targets))
        end = waiting.tell()
        waiting.seek(0)
        while waiting.tell() < end:
            row = pickle.load(waiting)
            yield [_cell(row.get(target)) for target in targets]

    def geojson(self) -> bytes:
        header, *rows = self.table("structures", with_last_inspection=True)
        axes = [self.header(f"structure.{axis}") for axis in ("longitude", "latitude")]
        records = [dict(zip(header, row, strict=True)) for row in rows]
        positions = [[record.pop(axis) for axis in axes] for record in records]
        return point_collection(records, positions)

    def header(self, target: str) -> str:
        if kind := self._catalogue.kinds.get(target.removeprefix("grade:")):
            return f"{_(kind.name)} ({kind.scale.code})"
        if field := self._catalogue.own_targets.get(target):
            return field.name
        return str(TARGETS[target].label)

    def _on_component(self, code: str, label: str) -> Values:
        if not code:
            return {}
        scale = self._catalogue.kinds[code].scale.code
        return dict(zip(ON_COMPONENT, [code.partition(ON_SCALE)[0], label, scale], strict=True))

    def _structures(self, dossier: Dossier) -> Iterator[Values]:
        values = dossier.structure
        family = values.get("family")
        labels: Values = {
            name: label_of(name, values[name]) for name in CODED_FIELDS if name in values
        }
        own = {
            target: values.get(field.key) for target, field in self._catalogue.own_targets.items()
        }
        labels |= {name: _when(values[name]) for name in DAYS if name in values}
        yield _prefixed("structure", values | labels | {"family": family and _(family)}) | own

    def _components(self, dossier: Dossier) -> Iterator[Values]:
        for key in dossier.keys_of(ComponentKey):
            yield self._on_component(key.kind, key.label) | _prefixed(
                "component", dossier.parts[key]
            )

    def _inspections(self, dossier: Dossier) -> Iterator[Values]:
        for key in dossier.keys_of(InspectionKey):
            inspection, ratings = _inspection(dossier, key), dossier.ratings_on(key.day)
            for rating in ratings:
                yield (
                    inspection
                    | self._on_component(rating.kind, rating.label)
                    | {GRADE: _grade(dossier.parts[rating])}
                )
            if not ratings:
                yield inspection | {GRADE: "NE", "inspection.scale": "iqoa"}

    def _works(self, dossier: Dossier) -> Iterator[Values]:
        for key in dossier.keys_of(WorkKey):
            values = dossier.parts[key] | {"date": _when(key.when), "description": key.description}
            yield self._on_component(key.kind, key.label) | _prefixed("work", values)

    def _cores(self, dossier: Dossier) -> Iterator[Values]:
        for key in dossier.keys_of(CoreKey):
            values = dossier.parts[key]
            content = f"<{values['content']}" if values.get("is_below_limit") else values["content"]
            written = {
                "date": _when(key.day),
                "name": key.core,
                "from_mm": float(key.from_mm),
                "to_mm": float(key.to_mm),
                "content": content,
            }
            yield self._on_component(key.kind, key.label) | _prefixed("core", values | written)

    def _hazards(self, dossier: Dossier) -> Iterator[Values]:
        for key in dossier.keys_of(HazardKey):
            values = dossier.parts[key]
            written = {
                "hazard": hazard_name(key.hazard),
                "level": str(Level(values["level"]).label),
            }
            yield _prefixed("hazard", values | written | {"assessed_on": _when(key.day)})

    def _elements(self, dossier: Dossier) -> Iterator[Values]:
        for key in dossier.keys_of(ElementKey):
            written = {"inspected_on": _when(key.day), "element": key.element, "parent": key.parent}
            yield _prefixed("element", dossier.parts[key] | written)

    def _last_inspection(self, dossier: Dossier) -> Values:
        ratings = dossier.keys_of(RatingKey)
        if not ratings:
            return {}
        last = ratings[-1].inspection
        grades = {
            f"grade:{key.kind}": _grade(dossier.parts[key])
            for key in ratings
            if key.day == last.day and not key.label
        }
        return _inspection(dossier, last) | grades


def point_collection(records: Iterable[Values], positions: Iterable[Sequence[Any]]) -> bytes:
    """Return records as GeoJSON points; one with no longitude or latitude has no geometry."""
    features = [
        {
            "type": "Feature",
            "geometry": None if None in position else {"type": "Point", "coordinates": position},
            "properties": record,
        }
        for record, position in zip(records, positions, strict=True)
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, default=date.isoformat).encode()


def template(name: str, catalogue: Catalogue) -> list[list[str]]:
    """Return a blank table's header. Inspections have a column for each of the network's kinds."""
    targets = [target for target in COLUMNS[name] if target not in RARE]
    if name == "structures":
        targets += catalogue.own_targets
    if name == "inspections":
        kinds = [code for code in catalogue.kinds if code in catalogue.own_kinds] or ["overall"]
        others = [target for target in targets[2:] if target.startswith("inspection.")]
        targets = [*targets[:2], *(f"grade:{code}" for code in kinds), *others]
    return [list(map(Export([], catalogue).header, targets))]


def _prefixed(part: str, values: Values) -> Values:
    return {
        f"{part}.{name}": value for name, value in values.items() if f"{part}.{name}" in TARGETS
    }


def _inspection(dossier: Dossier, key: InspectionKey) -> Values:
    values = dossier.parts[key]
    return {DATE: _when(key.day[:4] if values.get("year_only") else key.day)} | _prefixed(
        "inspection", values
    )


def _when(text: str) -> int | date:
    return int(text) if len(text) == 4 else date.fromisoformat(text)


def _grade(rating: Values) -> Any:
    return rating.get("value", rating["grade"])


def _cell(value: Any) -> Any:
    return _("yes") if value is True else None if value == "" else value
