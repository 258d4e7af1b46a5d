"""The table of condition shares has a row for each year, seen or forecast."""

from collections.abc import Callable
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled, number
from bridgeapp.ui.tables import NetworkTable, NumberColumn, PercentColumn, table_of
from scenarios.risk.shares.ranges import ClassRange, single_class
from scenarios.risk.shares.series import ConditionShares, ShareForecast, YearShares

Link = Callable[[YearShares, ClassRange], str]
"""A link returns the address of the structures behind one share."""


class _GapColumn(NumberColumn):
    def render(self, value: float, table: NetworkTable) -> str:
        if not value:
            return _("Met")
        points = number(value, 1) if value >= 0.05 else f"< {number(0.1, 1)}"
        return format_html('<span class="tag tag-alert">{}</span>', points)


def shares_table(
    shares: ConditionShares, network: Network, name: str = "shares", link: Link | None = None
) -> NetworkTable:
    """Return each class's share by year, then the classes watched, with their targets and gaps."""
    targeted = [goal.classes for goal in shares.goals if goal.by_area == shares.by_area]
    followed = dict.fromkeys([shares.watched, *targeted])
    shown = dict.fromkeys([*map(single_class, shares.observed.classes), *followed])
    years = [*shares.brief_history, *shares.future]
    rows: list[dict[str, Any]] = [
        {"year": found.year, "source": found.source, "found": found} for found in years
    ]
    columns = {"year": tables.Column(_("Year")), "source": tables.Column(_("Figures"))}
    for place, classes in enumerate(shown):
        columns[f"share_{place}"] = _share_column(classes.label, classes, "found", link)
        for row in rows:
            row[f"share_{place}"] = classes.total(row["found"].shares) / 100
    for place, classes in enumerate(followed):
        goals = shares.goals_on(classes)
        if not goals:
            continue
        at_least = next(iter(goals.values())).at_least
        title = _("Target: %s, at least") if at_least else _("Target: %s, at most")
        columns[f"target_{place}"] = PercentColumn(title % classes.label, decimals=1, default="")
        columns[f"gap_{place}"] = _GapColumn(
            _("Gap (points)") if len(followed) == 1 else labelled(_("Gap (points)"), classes.label),
            default="",
        )
        for row, found in zip(rows, years, strict=True):
            if not found.is_observed and (goal := goals.get(found.year)):
                row[f"target_{place}"] = goal.percent / 100
                row[f"gap_{place}"] = goal.gap(classes.total(found.shares))
    for place, forecast in enumerate(shares.forecasts[1:]):
        key, title = f"beside_{place}", labelled(forecast.label, shares.watched.label)
        columns[key] = _share_column(title, shares.watched, f"{key}_found", link)
        _add_beside(rows, key, forecast, shares)
    return table_of(name, columns, rows, network, orderable=False)


def _share_column(title: str, classes: ClassRange, source: str, link: Link | None) -> PercentColumn:
    """Return a column whose cells link to their structures, from the row's year under `source`."""

    def address(record: dict[str, Any]) -> str | None:
        return (link(record[source], classes) or None) if link else None

    return PercentColumn(title, decimals=1, default="", linkify=address if link else False)


def _add_beside(
    rows: list[dict[str, Any]], key: str, forecast: ShareForecast, shares: ConditionShares
) -> None:
    by_year = forecast.by_year(shares.by_area)
    for row in rows:
        if not row["found"].is_observed and (found := by_year.get(row["year"])):
            row |= {key: shares.watched.total(found.shares) / 100, f"{key}_found": found}
