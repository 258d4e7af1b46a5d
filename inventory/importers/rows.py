"""One row of a mapped sheet, turned into the parts of a dossier."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bridgeapp.errors import CellError
from inventory.dossiers.keys import (
    STRUCTURE,
    ComponentKey,
    CoreKey,
    ElementKey,
    HazardKey,
    InspectionKey,
    RatingKey,
    WorkKey,
)
from inventory.dossiers.parts import Parts, Values, keys_of
from inventory.elements import checked_quantities
from inventory.importers import surveys
from inventory.importers.catalogue import OVERALL
from inventory.importers.checks import checked_area
from inventory.importers.columns import MappedColumns
from inventory.importers.cores import core_slice, is_unquantified
from inventory.importers.dates import as_day
from inventory.importers.grading import IQOA_PARTS, Grading
from inventory.importers.nbi.items import type_and_family
from inventory.importers.register import SEPARATOR
from inventory.importers.targets import BOTH_COORDINATES, DATE, GRADE, GROUPS
from inventory.importers.words import is_nothing
from inventory.presets import iqoa
from inventory.presets.own import ON_SCALE

REBUILT = gettext_noop("Reconstruction")


class Row:
    """One row's parts; `errors` says why a target cannot be read, and `remarks` what was let go."""

    def __init__(self, cells: list[str], columns: MappedColumns, grading: Grading) -> None:
        self._cells, self._columns, self._grading = cells, columns, grading
        self.errors: dict[str, str] = {}
        self.remarks: list[str] = []
        self._values: dict[str, Values] = {part: {} for part in GROUPS}
        for target, parse in columns.parsers.items():
            try:
                value = parse(columns.text(cells, target))
            except CellError as error:
                self.errors[target] = str(error)
                continue
            if value is not None:
                part, _dot, field = target.partition(".")
                self._values[part][field] = value

        structure, component = self._values["structure"], self._values["component"]
        self.number, self.region = structure.pop("number", ""), structure.pop("region", "")
        self._kind, self._label = component.pop("kind", ""), component.pop("label", "")
        if not self._label:
            self._kind, self._label = columns.catalogue.kind_and_label(self._kind)
        self._scale = self._values["inspection"].pop("scale", "")
        self._written_date = self._values["inspection"].pop("date", columns.mapping.inspected_on)
        self.parts: Parts = {}
        self.as_of = ""
        if structure.pop("record_type", "1") != "1":
            self.errors.clear()
            self.remarks.append(_("Records of a route beneath a bridge, left out"))
            return
        self.parts[STRUCTURE] = structure
        self._renumber()
        self._derive_structure()
        self._locate()
        self._add_component()
        self._add_inspections()
        self._add_works()
        self._add_core_slice()
        self._add_hazard()
        self._add_element()
        structure |= surveys.with_whole_days(structure, self._written_date)
        days = [key.day for key in keys_of(self.parts, InspectionKey)]
        self.as_of = max(days, default=self._written_date or "")

    @contextmanager
    def _blaming(self, target: str) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            self.errors.setdefault(target, str(error))

    def _renumber(self) -> None:
        structure = self._values["structure"]
        if (present := structure.pop("present_number", self.number)) != self.number:
            former = [self.number, structure.get("former_numbers", "")]
            self.number, structure["former_numbers"] = present, SEPARATOR.join(filter(None, former))

    def _derive_structure(self) -> None:
        structure = self._values["structure"]
        width, both_ways = structure.pop("width_m", None), structure.pop("two_way_traffic", None)
        if width and "length_m" in structure and "deck_area_m2" not in structure:
            with self._blaming("structure.length_m"):
                structure["deck_area_m2"] = checked_area(round(width * structure["length_m"], 2))
        if any(span := [structure.pop(name, "") for name in ("material", "design")]):
            structure |= {**type_and_family(*span), **structure}
        if both_ways is not None:
            directions = 1 if structure.get("is_one_way") else 2
            structure.setdefault("carried_traffic", both_ways / directions)
        if (rebuilt := structure.pop("year_rebuilt", 0)) > structure.get("year_built", 0):
            self.parts[WorkKey.of(f"{rebuilt:04}", REBUILT)] = {}

    def _locate(self) -> None:
        structure, position = self._values["structure"], self._values["position"]
        blamed = BOTH_COORDINATES if "both" in position else "position.x"
        position = (
            dict(zip("xy", position["both"], strict=True)) if "both" in position else position
        )
        if len(position) == 2 and any(position.values()) and self._columns.projection:
            with self._blaming(blamed):
                axes = "yx" if self._columns.is_x_northing else "xy"
                place = self._columns.projection.locate(*(position[axis] for axis in axes))
                structure["latitude"], structure["longitude"] = place
        angles = [structure.get("latitude"), structure.get("longitude")]
        if None in angles or not any(angles):
            if any(angles) or len(position) == 1:
                self.remarks.append(_("Positions left out for want of one coordinate"))
            structure.pop("latitude", None)
            structure.pop("longitude", None)

    def _component_of(self, target: str) -> Any:
        """Return the kind that a column is about in this row, which now has that component."""
        own = not target.startswith("grade:")
        kind = self._grading.kind(target, self._kind if own else "", self._scale)
        label = self._label if own else ""
        self.parts.setdefault(ComponentKey.of(kind.code, label), {})
        return kind, label

    def _add_component(self) -> None:
        values = self._values["component"]
        with self._blaming("component.kind"):
            if self._kind:
                graded = [
                    target for target in self._grading.targets if not target.startswith("grade:")
                ]
                kind, label = self._component_of(graded[0] if graded else "component.kind")
                self.parts[ComponentKey.of(kind.code, label)] = values
            elif values:
                raise CellError(_("say which component these values are about"))

    def _add_inspections(self) -> None:
        values = self._values["inspection"]
        written_date = self._written_date
        if values.pop("merged_records", 1) > 1:
            self.remarks.append(_("Rows that merge several records, whose grades are left out"))
            return
        for target in self._grading.targets:
            text = self._columns.text(self._cells, target)
            if self._grading.says_nothing(text) or "component.kind" in self.errors:
                continue
            with self._blaming(target):
                self._add_grade(
                    target, text, target[5:] if target.startswith("year:") else written_date
                )
        has_inspection = any(isinstance(key, InspectionKey) for key in self.parts)
        is_survey = "cover_mm" in self._values["component"] or self._values["core"]
        if written_date and not has_inspection and any(values.values()) and not is_survey:
            self._inspection(written_date)
        self._derive_iqoa_grade()

    def _derive_iqoa_grade(self) -> None:
        """Leave the structure's grade to its worst part, unless the row grades the whole worse."""
        ranks = {grade.code: rank for rank, grade in enumerate(iqoa.SCALE.grades)}
        for whole in (key for key in keys_of(self.parts, RatingKey) if key.kind == OVERALL):
            parts = [
                ranks[self.parts[key]["grade"]]
                for key in keys_of(self.parts, RatingKey)
                if key.day == whole.day and key.kind in IQOA_PARTS
            ]
            if parts and (stated := ranks[self.parts[whole]["grade"]]) <= max(parts):
                del self.parts[whole], self.parts[whole.component]
                if stated < max(parts):
                    remark = _("Rows whose grade is better than their worst part's, which is taken")
                    self.remarks.append(remark)

    def _add_grade(self, target: str, text: str, when: str | None) -> None:
        known = set(self.parts)
        kind, label = self._component_of(target)
        reading = self._grading.read(text, kind, target)
        if reading.grade is None:
            for key in set(self.parts) - known:
                del self.parts[key]
        if when is None:
            if DATE in self._columns.positions and (reading.grade or reading.safety_flag):
                reason = _("a grade needs its date; give one for the undated grades (--date)")
                self.errors.setdefault(DATE, reason)
            return
        day = self._inspection(when)
        inspection = self.parts[InspectionKey.of(day)]
        # Only a grade of the whole structure, in a sheet with no column for S, can deny the flag.
        denies_flag = (
            kind.code == OVERALL
            and reading.grade is not None
            and "inspection.safety_flag" not in self._columns.positions
        )
        if reading.safety_flag or denies_flag:
            inspection["safety_flag"] = reading.safety_flag or inspection.get("safety_flag", False)
        if reading.grade is not None:
            self.parts[RatingKey.of(day, kind.code, label)] = {
                "grade": reading.grade,
                "value": reading.value,
            }

    def _inspection(self, when: str) -> str:
        day = as_day(when)
        self.parts.setdefault(
            InspectionKey.of(day), {**self._values["inspection"], "year_only": day != when}
        )
        return day

    def _add_works(self) -> None:
        values = self._values["work"]
        when, description = values.pop("date", None), values.pop("description", "")
        result = values.pop("result_grade", None)
        if when is None:
            if description or result or values.get("cost") or values.get("is_replacement"):
                self.errors.setdefault("work.date", _("works need a date or a year"))
            return
        code = label = ""
        if (self._kind or result) and "component.kind" not in self.errors:
            with self._blaming("work.result_grade"):
                kind, label = self._component_of(
                    GRADE if GRADE in self._columns.positions else "work.result_grade"
                )
                code = kind.code
                if result:
                    values["result_grade"] = self._grading.read(result, kind, "").grade
        if values.get("is_replacement") and code.partition(ON_SCALE)[0] not in ("", OVERALL):
            reason = _("A replacement of the whole structure names no component.")
            self.errors["work.is_replacement"] = reason
        self.parts[WorkKey.of(when, description, code, label)] = values

    def _add_core_slice(self) -> None:
        values = self._values["core"]
        if self.errors or is_nothing(values.get("content", "")):
            return
        if is_unquantified(values["content"]):
            self.remarks.append(_("Contents below a limit that the file does not give, left out"))
            return
        if not self._kind:
            self.errors["component.kind"] = _("say which component these values are about")
            return
        kind, label = self._component_of("component.kind")
        day = values.get("date") or self._written_date
        if day is None:
            self.errors["core.date"] = _("a core needs the date on which it was taken")
            return
        sampled_on = as_day(day)
        with self._blaming("core.content"):
            place, content = core_slice(values, self._columns)
            self.parts[CoreKey.of(sampled_on, kind.code, label, *place)] = content

    def _survey_day(self, target: str) -> str | None:
        part, _dot, field = target.partition(".")
        blamed = target if target in self._columns.positions else DATE
        with self._blaming(blamed):
            return surveys.whole_day(self._values[part].pop(field, self._written_date))
        return None

    def _add_hazard(self) -> None:
        values = self._values["hazard"]
        if self.errors or not values.keys() & {"hazard", "level"}:
            return
        for name in {"hazard", "level"} - values.keys():
            self.errors[f"hazard.{name}"] = _("an assessment needs its hazard and its level")
        if not self.errors and (day := self._survey_day("hazard.assessed_on")):
            self.parts[HazardKey.of(day, values.pop("hazard"))] = values

    def _add_element(self) -> None:
        values = self._values["element"]
        if self.errors or not values.keys() - {"inspected_on"}:
            return
        if "element" not in values:
            self.errors["element.element"] = _("say which element these quantities are of")
        elif day := self._survey_day("element.inspected_on"):
            key = ElementKey.of(day, values["element"], values.get("parent", ""))
            with self._blaming("element.total"):
                self.parts[key] = checked_quantities(values)
