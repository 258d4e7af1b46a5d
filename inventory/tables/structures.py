"""The table of structures, and the columns that other tables share with it."""

from collections import defaultdict
from typing import Any

import django_tables2 as tables
from django.db.models import Case, IntegerField, QuerySet, When
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui import colours
from bridgeapp.ui.tables import ChipColumn, DateColumn, MeasureColumn, NetworkTable
from inventory.condition import grades_after_works
from inventory.models import Structure


class StructureColumn(tables.Column):
    """A structure's number, linked to its page by the id found under `id_accessor`."""

    query = ""
    """Added to each link."""

    def __init__(self, id_accessor: str, **kwargs: Any) -> None:
        super().__init__(_("Structure"), attrs={"td": {"class": "text-nowrap"}}, **kwargs)
        self.id_accessor = tables.A(id_accessor)

    def render(self, value: str, record: Any, table: NetworkTable) -> str:
        if (pk := self.id_accessor.resolve(record)) is None:
            return value
        address = table.network.url("structure", pk) + self.query
        return format_html('<a href="{}">{}</a>', address, value)

    def value(self, value: str) -> str:
        return value


class GradeColumn(ChipColumn):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, describe=lambda grade: (grade.label, grade.colour), **kwargs)


class StructureTable(NetworkTable):
    name = "structures"
    exports = False

    number = StructureColumn("pk")
    title = tables.Column(_("Description"), order_by=("name", "carries", "crosses"))
    family = tables.Column(_("Family"), order_by="family__name")
    road = tables.Column(
        _("Road"), order_by=("road", "kilometre_point"), attrs={"td": {"class": "text-nowrap"}}
    )
    centre = tables.Column(_("Centre"), attrs={"td": {"class": "text-nowrap"}})
    year_built = tables.Column(_("Built"))
    deck_area_m2 = MeasureColumn(_("Deck area (m²)"), "m²")
    inspected_on = DateColumn(
        verbose_name=_("Last inspected"), accessor="latest_inspection__inspected_on"
    )
    grade = GradeColumn(
        _("Grade"), accessor="latest_inspection__grade", order_by="latest_inspection__grade__rank"
    )
    after_works = GradeColumn(_("After works"), order_by="rank_after_works", empty_values=())

    def __init__(self, structures: QuerySet[Structure], network: Network) -> None:
        self._after_works = grades_after_works(network)
        ranks: dict[int, list[int]] = defaultdict(list)
        for pk, grade in self._after_works.items():
            ranks[grade.rank].append(pk)
        cases = [When(pk__in=ids, then=rank) for rank, ids in ranks.items()]
        super().__init__(
            structures.alias(rank_after_works=Case(*cases, output_field=IntegerField())),
            network,
            exclude=[] if ranks else ["after_works"],
        )

    def render_after_works(self, record: Structure, column: GradeColumn) -> str:
        grade = self._after_works.get(record.pk)
        return column.render(grade) if grade else ""


class CalendarTable(NetworkTable):
    name = "calendar"

    number = StructureColumn("pk")
    title = tables.Column(_("Description"), default="")
    centre = tables.Column(_("Centre"))
    grade = GradeColumn(_("Grade"))
    type = tables.Column(_("Inspection"))
    last = DateColumn(verbose_name=_("Last"), default=_("None recorded"))
    due = DateColumn(verbose_name=_("Due on"))
    is_overdue = ChipColumn(
        _("Status"),
        describe=lambda late: (
            (_("Overdue"), colours.BANDS[-1]) if late else (_("Due"), colours.GRID)
        ),
    )
    ungraded_on = DateColumn(verbose_name=_("Visited since, with no grade"))
