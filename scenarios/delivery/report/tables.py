"""These tables set what was planned against what was let, done and spent."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext as _

from bridgeapp.ui import colours
from bridgeapp.ui.formats import labelled, money, short_date
from bridgeapp.ui.tables import (
    DateColumn,
    EstimateColumn,
    MoneyColumn,
    NetworkTable,
    NumberColumn,
    WrittenColumn,
    chip,
    table_of,
)
from inventory.models import Rating, Work
from scenarios.delivery.models import Delivery, StatusChange
from scenarios.delivery.schema import LET, Status
from scenarios.delivery.services.plans import is_late, spend_by_year
from scenarios.delivery.status_files import COLUMNS, LAYOUT
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.report.projects.reasons import treatments_of

STATUS_COLOURS = {
    Status.PLANNED: colours.GRID,
    Status.CONTRACTED: "#a6cee3",
    Status.UNDER_WAY: colours.ACCENT,
    Status.DONE: "#01665e",
    Status.DEFERRED: colours.RESERVE,
    Status.CANCELLED: colours.UNKNOWN,
}
ONLY_IN_EXPORTS = ("contracted_on", "started_on", "deferred_to", "note")


def listing(
    saved: SavedProgramme,
    name: str,
    columns: Mapping[str, tables.Column],
    rows: Iterable[Mapping[str, Any]],
    **options: Any,
) -> NetworkTable:
    return table_of(
        name, columns, rows, saved.network, saved.currency, **{"orderable": False} | options
    )


def _link(url: str, text: str) -> tuple[str, str]:
    return format_html('<a class="text-nowrap" href="{}">{}</a>', url, text), text


def projects_table(saved: SavedProgramme, deliveries: Sequence[Delivery]) -> NetworkTable:
    """Its export has every column that an upload of statuses reads."""
    columns = {
        "year": tables.Column(COLUMNS["year"]),
        "structure": WrittenColumn(COLUMNS["structure"], order_by="number"),
        "works": tables.Column(_("Works")),
        "centre": tables.Column(_("Centre")),
        "status": WrittenColumn(COLUMNS["status"], order_by="rank"),
        "done_on": DateColumn(COLUMNS["done_on"]),
        "planned": EstimateColumn(_("Planned cost")),
        **{name: MoneyColumn(COLUMNS[name]) for name in LAYOUT.amounts},
        **{name: tables.Column(COLUMNS[name], visible=False) for name in ONLY_IN_EXPORTS},
    }
    rows = []
    for delivery in deliveries:
        project, status = delivery.project, Status(delivery.status)
        shown = f"{status.label} → {delivery.deferred_to}" if delivery.deferred_to else status.label
        colour = colours.BANDS[-1] if is_late(delivery) else STATUS_COLOURS[status]
        rows.append(
            vars(delivery)
            | {
                "year": project.year,
                "number": project.number,
                "structure": _link(
                    saved.network.url("delivery-status", project.pk), project.number
                ),
                "works": treatments_of(project),
                "centre": project.centre,
                "status": (
                    chip(_("Late") if is_late(delivery) else shown, colour),
                    str(status.label),
                ),
                "rank": list(Status).index(status),
                "planned": project.cost,
            }
        )
    return listing(saved, "projects", columns, rows, orderable=True)


def comparison_table(
    saved: SavedProgramme, deliveries: Sequence[Delivery], title: str, key: Callable[[Project], Any]
) -> NetworkTable:
    groups = defaultdict(list)
    for delivery in deliveries:
        groups[key(delivery.project)].append(delivery)
    columns = {
        "group": tables.Column(title),
        "projects": NumberColumn(_("Firm projects")),
        "planned": MoneyColumn(_("Planned cost")),
        "committed": MoneyColumn(_("Under contract")),
        "done": NumberColumn(_("Projects done")),
        "estimate": MoneyColumn(_("Their planned cost")),
        "spent": MoneyColumn(_("Their final cost")),
        "overrun": MoneyColumn(_("Overrun")),
    }
    rows = []
    for group, members in [*sorted(groups.items()), (_("Total"), deliveries)]:
        done = [delivery for delivery in members if delivery.status == Status.DONE]
        estimate, spent = (
            sum(delivery.project.cost for delivery in done),
            sum(delivery.cost for delivery in done),
        )
        row = {
            "group": group,
            "projects": len(members),
            "planned": sum(delivery.project.cost for delivery in members),
            "committed": sum(delivery.cost for delivery in members if delivery.status in LET)
            or None,
        }
        finished = {"estimate": estimate, "spent": spent, "overrun": spent - estimate}
        rows.append(row | ({"done": len(done), **finished} if done else {}))
    return listing(saved, "comparison", columns, rows)


def budget_table(
    saved: SavedProgramme, deliveries: Sequence[Delivery], works: Sequence[Work]
) -> NetworkTable:
    outcome, spent = saved.outcome, spend_by_year(saved, deliveries)
    columns = {
        "year": tables.Column(_("Year")),
        "budget": MoneyColumn(_("Budget")),
        "spent": MoneyColumn(_("Spent on firm projects")),
        "reserve": MoneyColumn(_("Reserve")),
        "unplanned": MoneyColumn(_("Unplanned works")),
        "left": MoneyColumn(_("Reserve left")),
    }
    rows = []
    yearly = zip(outcome.years, outcome.budgets, outcome.optimised.provision, strict=True)
    for year, budget, reserve in yearly:
        unplanned = sum(work.cost or 0 for work in works if work.year == year)
        figures = (
            year,
            budget,
            spent[year] or None,
            reserve,
            unplanned or None,
            reserve - unplanned,
        )
        rows.append(dict(zip(columns, figures, strict=True)))
    return listing(saved, "reserve", columns, rows)


def unplanned_table(saved: SavedProgramme, works: Sequence[Work]) -> NetworkTable:
    columns = {
        "year": tables.Column(_("Year")),
        "structure": WrittenColumn(_("Structure")),
        "works": tables.Column(_("Works")),
        "cost": MoneyColumn(_("Cost")),
    }
    rows = [
        {
            "year": work.year,
            "structure": _link(
                saved.network.url("structure", work.structure_id), work.structure.number
            ),
            "works": str(work),
            "cost": work.cost,
        }
        for work in works
    ]
    return listing(saved, "unplanned", columns, rows)


def triggered_table(
    saved: SavedProgramme, triggered: Sequence[tuple[Project, Rating]]
) -> NetworkTable:
    columns = {
        "structure": WrittenColumn(_("Structure")),
        "works": tables.Column(_("Works")),
        "trigger": tables.Column(_("Waited for")),
        "grade": tables.Column(_("Grade found")),
        "day": DateColumn(_("Inspected on")),
    }
    rows = [
        {
            "structure": _link(saved.network.url("project", project.pk), project.number),
            "works": treatments_of(project),
            "trigger": project.scope.trigger,
            "grade": rating.grade.code,
            "day": rating.inspection.inspected_on,
        }
        for project, rating in triggered
    ]
    return listing(saved, "triggered", columns, rows)


def log_table(changes: Iterable[StatusChange], saved: SavedProgramme) -> NetworkTable:
    def written(name: str, value: Any) -> str:
        if value in (None, ""):
            return "–"
        if name.endswith("_on"):
            return short_date(date.fromisoformat(value))
        if name in LAYOUT.amounts:
            return money(value, saved.currency)
        return str(Status(value).label if name == "status" else value)

    columns = {
        "day": DateColumn(_("Date")),
        "structure": tables.Column(_("Structure")),
        "author": tables.Column(_("By")),
        "change": tables.Column(_("Change"), attrs={"td": {"class": "prose"}}),
    }
    rows = [
        {
            "day": change.created_at,
            "structure": change.project.number,
            "author": change.author,
            "change": " · ".join(
                labelled(
                    COLUMNS[name], " → ".join(written(name, side) for side in change.values[name])
                )
                for name in COLUMNS
                if name in change.values
            ),
        }
        for change in changes
    ]
    return listing(saved, "log", columns, rows)
