"""These tables list the named works and the unfunded needs of a programme by component."""

from collections.abc import Sequence

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import colours
from bridgeapp.ui.tables import (
    EstimateColumn,
    NetworkTable,
    NumberColumn,
    PercentColumn,
    chip,
)
from inventory.tables.structures import StructureColumn
from scenarios.programmes.models import Line, SavedProgramme
from scenarios.programmes.report.reasons import why


class LineTable(NetworkTable):
    name = "works"

    year = tables.Column(_("Year"))
    number = StructureColumn("structure_id")
    title = tables.Column(_("Description"))
    kind = tables.Column(_("Component"))
    grade = tables.Column(_("Likely grade"), order_by="indicator")
    action = tables.Column(_("Works"))
    criticality_before = NumberColumn(_("Criticality (of 36)"), exported_as=_("Criticality"))
    criticality_after = NumberColumn(_("Criticality after works"), exported_as=_("After"))
    price = EstimateColumn(_("Full price"))
    chance = PercentColumn(_("Chance needed"))
    reason = tables.Column(_("Why"), attrs={"td": {"class": "prose"}})

    def __init__(
        self,
        lines: QuerySet[Line],
        saved: SavedProgramme,
        name: str = "",
        exclude: Sequence[str] = (),
    ) -> None:
        if saved.is_for_contract:
            exclude = [*exclude, "criticality_before", "criticality_after"]
        super().__init__(lines, saved.network, saved.currency, name, exclude=exclude)
        self.saved = saved

    def render_kind(self, record: Line) -> str:
        return f"{gettext(record.kind)} {record.label}".strip()

    def render_grade(self, record: Line) -> str:
        return chip(record.grade, colours.grade_colour(record.indicator))

    def value_grade(self, value: str) -> str:
        return value

    def render_action(self, record: Line) -> str:
        url = self.network.url("line", record.pk)
        link = format_html('<a href="{}">{}</a>', url, gettext(record.action))
        if record.is_urgent:
            return format_html('{} <span class="tag tag-alert">{}</span>', link, _("urgent"))
        return link

    def value_action(self, record: Line) -> str:
        return gettext(record.action) + (f" ({_('urgent')})" if record.is_urgent else "")

    def render_reason(self, record: Line) -> str:
        return why(record, self.saved)


def needs_table(
    lines: QuerySet[Line], saved: SavedProgramme, exclude: Sequence[str] = ()
) -> LineTable:
    needs = lines.filter(is_funded=False).order_by("-is_urgent", "-criticality_before", "pk")
    return LineTable(needs, saved, "needs", [*exclude, "criticality_after", "chance"])
