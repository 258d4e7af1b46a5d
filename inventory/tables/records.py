"""Tables of one structure's components, inspections and works."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import number
from bridgeapp.ui.tables import (
    ChipColumn,
    DateColumn,
    MeasureColumn,
    MoneyColumn,
    NetworkTable,
    NumberColumn,
)
from inventory.condition import component_grades
from inventory.hazard_codes import hazard_name
from inventory.measures import metric_unit
from inventory.models import Component, Rating, Structure, Work
from inventory.tables.structures import GradeColumn


class EditableTable(NetworkTable):
    """A table whose last column leads to each row's form, for those who may edit."""

    route = ""

    edit = tables.Column(
        "",
        accessor="pk",
        orderable=False,
        exclude_from_export=True,
        attrs={"td": {"class": "number"}},
    )

    def __init__(self, data: Any, structure: Structure, may_edit: bool, **kwargs: Any) -> None:
        hidden = [*kwargs.pop("exclude", []), *([] if may_edit else ["edit"])]
        super().__init__(
            data, structure.network, exclude=hidden, sequence=["...", "edit"], **kwargs
        )
        self.structure = structure

    def render_edit(self, value: int) -> str:
        url = self.network.url(self.route, self.structure.pk, value)
        return format_html('<a href="{}">{}</a>', url, _("Edit"))


class ComponentTable(EditableTable):
    name, route = "components", "component-edit"

    kind = tables.Column(_("Component"))
    quantity = NumberColumn(_("Quantity"), decimals=1)
    unit = tables.Column(_("Unit"), accessor="kind__unit")
    lane_distance_m = MeasureColumn(_("To the lane (m)"), "m", decimals=1)
    cover_mm = NumberColumn(_("Cover (mm)"))
    condition = GradeColumn(_("Condition"), orderable=False, empty_values=())

    def __init__(self, data: Any, structure: Structure, may_edit: bool) -> None:
        super().__init__(data, structure, may_edit)
        self._grades = component_grades(structure)

    def render_quantity(self, value: float, record: Component) -> str:
        return number(self.value_quantity(value, record), 1)

    def value_quantity(self, value: float, record: Component) -> float:
        return self.network.units.shown(value, metric_unit(record.kind.unit))

    def render_unit(self, value: str) -> str:
        return self.network.units.worded(value)

    def render_condition(self, record: Component, column: GradeColumn) -> str:
        if record.pk not in self._grades:
            return "–"
        grade, is_from_works = self._grades[record.pk]
        note = _("after works") if is_from_works else ""
        return format_html('{} <span class="muted">{}</span>', column.render(grade), note)

    def value_condition(self, record: Component) -> str:
        return self._grades[record.pk][0].label if record.pk in self._grades else ""

    def render_kind(self, record: Component) -> str:
        return f"{record} ({_('retired')})" if record.is_retired else str(record)


class InspectionTable(EditableTable):
    """A structure's inspections; `inspection_table` adds a column for each component."""

    name, route = "inspections", "inspection-edit"

    inspected_on = DateColumn(verbose_name=_("Date"))
    type = tables.Column(_("Type"))
    inspector = tables.Column(_("Inspector"))
    notes = tables.Column(_("Notes"))
    grade = GradeColumn(_("Grade"), order_by="grade__rank")
    flag = tables.Column(_("Flag"), default="")

    def render_inspected_on(self, value: Any, record: dict[str, Any], column: DateColumn) -> str:
        return str(value.year) if record["year_only"] else column.render(value)


def _describe_rating(rating: Rating) -> tuple[str, str]:
    value = "" if rating.value is None else f" {number(rating.value, 1)}"
    return rating.grade.code + value, rating.grade.colour


def inspection_table(structure: Structure, may_edit: bool) -> InspectionTable:
    inspections = structure.inspections.select_related("grade").prefetch_related("ratings__grade")
    rows = [
        {
            **{
                name: getattr(inspection, name)
                for name in ("pk", "inspected_on", "year_only", "inspector", "notes", "grade")
            },
            "type": inspection.get_type_display(),
            "flag": "S" if inspection.safety_flag else "",
            **{f"c{rating.component_id}": rating for rating in inspection.ratings.all()},
        }
        for inspection in inspections.reverse()
    ]
    columns = [
        (
            name,
            ChipColumn(str(component), describe=_describe_rating, order_by=f"{name}__grade__rank"),
        )
        for component in structure.components.select_related("kind__scale")
        if any((name := f"c{component.pk}") in row for row in rows)
        and (not component.kind.is_overall or component.kind.scale.highest_value is not None)
    ]
    hidden = [
        name
        for name in ("type", "inspector", "notes", "flag")
        if not any(row[name] for row in rows)
    ]
    return InspectionTable(rows, structure, may_edit, extra_columns=columns, exclude=hidden)


class WorkTable(EditableTable):
    name, route = "works-done", "work-edit"

    year = tables.Column(_("Year"))
    description = tables.Column(_("Works"), empty_values=())
    component = tables.Column(_("Component"), default=_("Whole structure"))
    cost = MoneyColumn(_("Cost"))
    done_on = DateColumn(verbose_name=_("Ended on"))

    def render_description(self, record: Work) -> str:
        return str(record)


class HazardHistoryTable(EditableTable):
    name, route = "assessments", "hazard-edit"

    assessed_on = DateColumn(verbose_name=_("Date"))
    hazard = tables.Column(_("Hazard"))
    level = tables.Column(_("Level"))
    source = tables.Column(_("Source"))
    notes = tables.Column(_("Notes"))

    def render_hazard(self, value: str) -> str:
        return hazard_name(value)
