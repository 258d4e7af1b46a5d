"""Tables of structures, of their records and of campaigns."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.tables import ChipColumn, DateColumn, MoneyColumn, NetworkTable, NumberColumn
from inventory.models import Structure, Work


class StructureColumn(tables.Column):
    """A structure's number, linked to its page by the id found under `id_accessor`."""

    def __init__(self, id_accessor: str, **kwargs: Any) -> None:
        super().__init__(_("Structure"), attrs={"td": {"class": "text-nowrap"}}, **kwargs)
        self.id_accessor = tables.A(id_accessor)

    def render(self, value: str, record: Any, table: NetworkTable) -> str:
        if (pk := self.id_accessor.resolve(record)) is None:
            return value
        return format_html('<a href="{}">{}</a>', table.network.url("structure", pk), value)

    def value(self, value: str) -> str:
        return value


class GradeColumn(ChipColumn):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, describe=lambda grade: (grade.label, grade.colour), **kwargs)


class StructureTable(NetworkTable):
    name = "structures"

    number = StructureColumn("pk")
    title = tables.Column(_("Description"), order_by=("name", "carries", "crosses"))
    family = tables.Column(_("Family"), order_by="family__name")
    road = tables.Column(
        _("Road"), order_by=("road", "kilometre_point"), attrs={"td": {"class": "text-nowrap"}}
    )
    centre = tables.Column(_("Centre"), attrs={"td": {"class": "text-nowrap"}})
    year_built = tables.Column(_("Built"))
    deck_area_m2 = NumberColumn(_("Deck area (m²)"))
    inspected_on = DateColumn(
        verbose_name=_("Last inspected"), accessor="latest_inspection__inspected_on"
    )
    grade = GradeColumn(
        _("Grade"), accessor="latest_inspection__grade", order_by="latest_inspection__grade__rank"
    )


class InspectionTable(NetworkTable):
    """Given a further column for each of the structure's components."""

    name = "inspections"

    inspected_on = DateColumn(verbose_name=_("Date"))
    grade = GradeColumn(_("Grade"), order_by="grade__rank")
    flag = tables.Column(_("Flag"))


def inspection_table(structure: Structure) -> InspectionTable:
    components = structure.components.select_related("kind").filter(kind__is_overall=False)
    inspections = structure.inspections.select_related("grade").prefetch_related("ratings__grade")
    rows = [
        {
            "inspected_on": inspection.inspected_on,
            "grade": inspection.grade,
            "flag": "S" if inspection.safety_flag else "",
            **{f"c{rating.component_id}": rating.grade for rating in inspection.ratings.all()},
        }
        for inspection in inspections.reverse()
    ]
    columns = [
        (f"c{each.pk}", GradeColumn(str(each), order_by=f"c{each.pk}__rank")) for each in components
    ]
    hidden = [] if any(row["flag"] for row in rows) else ["flag"]
    return InspectionTable(rows, structure.network, extra_columns=columns, exclude=hidden)


class WorkTable(NetworkTable):
    name = "works-done"

    year = tables.Column(_("Year"))
    description = tables.Column(_("Works"), empty_values=())
    component = tables.Column(_("Component"), default=_("Whole structure"))
    cost = MoneyColumn(_("Cost"))

    def render_description(self, record: Work) -> str:
        return str(record)


class CampaignTable(NetworkTable):
    name = "campaigns"

    file_name = tables.Column(_("File"), linkify=True)
    created_at = DateColumn(verbose_name=_("Loaded"))
    user = tables.Column(_("By"), default=_("Command line"), order_by="user__username")
    new = NumberColumn(_("New rows"), accessor="counts__new")
    changed = NumberColumn(_("Changed"), accessor="counts__changed")
    unchanged = NumberColumn(_("Unchanged"), accessor="counts__unchanged")
    rejected = NumberColumn(_("Rejected"), accessor="counts__rejected")
    retired = NumberColumn(_("Structures retired"), accessor="counts__retired")


class FaultTable(NetworkTable):
    name = "faults"

    row = tables.Column(_("Row"))
    column = tables.Column(_("Column"))
    value = tables.Column(_("Value"))
    reason = tables.Column(_("Reason"))
