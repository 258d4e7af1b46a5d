"""These tables list the firm projects, the watch list and the structures left without works."""

from collections.abc import Iterable, Sequence
from typing import Any

import django_tables2 as tables
from django.db.models import Case, QuerySet, When
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import colours
from bridgeapp.ui.formats import estimate
from bridgeapp.ui.tables import (
    MeasureColumn,
    MoneyColumn,
    NetworkTable,
    PercentColumn,
    chip,
)
from inventory.models import Treatment
from inventory.tables.structures import StructureColumn
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.report.projects.reasons import part_name, treatments_of, why
from scenarios.programmes.schema.projects import PartGrades, ProjectReason, Standing
from scenarios.questions.tables import result_table

FEW_PARTS = 4
"""A structure with more parts shows only those that are treated, or else its worst."""
NEAREST_FIRST = (
    ProjectReason.TOO_DEAR,
    ProjectReason.FORBIDDEN,
    ProjectReason.OUTRANKED,
    ProjectReason.WATCHED,
    ProjectReason.NO_GAIN,
    ProjectReason.NOT_ELIGIBLE,
)


def grade_chip(grade: str, indicator: float) -> str:
    return chip(grade, colours.grade_colour(indicator))


def change_of(part: PartGrades) -> str:
    before = grade_chip(part.before, part.before_indicator)
    if part.after == part.before:
        return before
    return format_html("{} → {}", before, grade_chip(part.after, part.after_indicator))


def _shown_parts(parts: Sequence[PartGrades]) -> Sequence[PartGrades]:
    """Return all the parts of a simple structure, or else those that the works concern."""
    concerned = [part for part in parts if part.is_cause] or parts
    if len(concerned) == len(parts) <= FEW_PARTS:
        return parts
    worst = sorted(concerned, key=lambda part: -part.before_indicator)[:2]
    return [part for part in parts if part.is_treated] or worst


class ProjectTable(NetworkTable):
    """Hidden columns are exported. On the page, a structure's name stands under its number."""

    name = "projects"

    standing = tables.Column(_("Status"))
    year = tables.Column(_("Year"))
    number = StructureColumn("structure_id")
    title = tables.Column(_("Name"), visible=False)
    road = tables.Column(_("Road"))
    centre = tables.Column(_("Centre"))
    deck_area_m2 = MeasureColumn(_("Deck (m²)"), "m²")
    treatment = tables.Column(_("Works"), empty_values=())
    work_type = tables.Column(_("Work type"), visible=False)
    details = tables.Column(_("Grades, before and after"), orderable=False)
    chance = PercentColumn(_("Chance needed"))
    cost = MoneyColumn(_("Cost"))
    reason = tables.Column(_("Why"), attrs={"td": {"class": "reason"}})

    def __init__(
        self, projects: QuerySet[Project], saved: SavedProgramme, name: str, **options: Any
    ) -> None:
        super().__init__(projects, saved.network, saved.currency, name, **options)
        self.saved = saved
        self.show_in(saved.scenario.units)

    def render_number(self, record: Project, column: StructureColumn) -> str:
        link = column.render(record.number, record, self)
        return format_html('{} <small class="caption">{}</small>', link, record.title)

    def value_number(self, value: str) -> str:
        return value

    def render_treatment(self, record: Project) -> str:
        url = self.network.url("project", record.pk)
        return format_html('<a href="{}">{}</a>', url, treatments_of(record) or _("None applies"))

    def value_treatment(self, record: Project) -> str:
        return treatments_of(record)

    def render_work_type(self, value: str) -> str:
        return str(Treatment.WorkType(value).label)

    def render_details(self, record: Project) -> str:
        parts = ((part_name(part), change_of(part)) for part in _shown_parts(record.scope.parts))
        rows = format_html_join(" ", "<dt>{}</dt> <dd>{}<span hidden>.</span></dd>", parts)
        return format_html('<dl class="changes">{}</dl>', rows)

    def value_details(self, record: Project) -> str:
        return "; ".join(
            f"{part_name(part)} {part.before}" + f" → {part.after}" * (part.after != part.before)
            for part in record.scope.parts
        )

    def render_cost(self, value: float) -> str:
        return estimate(value, self.currency) if value else "—"

    def value_cost(self, value: float) -> float:
        return round(value, 2)

    def render_reason(self, record: Project) -> str:
        return why(record, self.saved)


def _renamed(table: ProjectTable, **headers: Any) -> ProjectTable:
    for name, header in headers.items():
        table.columns[name].column.verbose_name = header
    return table


def firm_table(projects: QuerySet[Project], saved: SavedProgramme) -> ProjectTable:
    firm = projects.filter(standing=Standing.FIRM)
    return ProjectTable(firm, saved, "projects", exclude=["standing", "chance"])


def watch_table(projects: QuerySet[Project], saved: SavedProgramme) -> ProjectTable:
    watched = projects.filter(standing=Standing.WATCHED).order_by("-cost", "pk")
    return _renamed(
        ProjectTable(watched, saved, "watch-list", exclude=["standing"]),
        year=_("From"),
        details=_("Grades last seen"),
        cost=_("Expected cost"),
        reason=_("When"),
    )


def unfunded_table(projects: QuerySet[Project], saved: SavedProgramme) -> ProjectTable:
    """List first the urgent structures, then those that money or an order kept from works."""
    urgent = {part.structure_id for part in saved.outcome.optimised.unfunded_urgent}
    order = Case(
        When(structure__in=urgent, then=-1),
        *(When(reason=reason, then=place) for place, reason in enumerate(NEAREST_FIRST)),
    )
    left = projects.filter(standing=Standing.UNFUNDED).order_by(order, "-risk_removed", "pk")
    return _renamed(
        ProjectTable(left, saved, "not-funded", exclude=["standing", "year", "chance"]),
        treatment=_("Best works for the price"),
        details=_("Grades last seen"),
        cost=_("Price"),
        reason=_("Why not"),
    )


def parts_table(projects: Iterable[Project], saved: SavedProgramme) -> NetworkTable:
    """Return one row for each part of each of these projects."""
    columns = {
        "year": tables.Column(_("Year")),
        "number": tables.Column(_("Structure")),
        "part": tables.Column(_("Component")),
        "before": tables.Column(_("Grade before")),
        "after": tables.Column(_("Grade after")),
        "treated": tables.Column(_("Treated")),
    }
    rows = (
        {
            "year": project.year,
            "number": project.number,
            "part": part_name(part),
            "before": part.before,
            "after": part.after,
            "treated": gettext("yes") if part.is_treated else gettext("no"),
        }
        for project in projects
        for part in project.scope.parts
    )
    return result_table(saved.scenario, "parts", columns, rows)
