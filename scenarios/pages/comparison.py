"""Up to six results side by side: their differences from the first, and their curves overlaid."""

from collections.abc import Sequence
from typing import Any

import django_tables2 as tables
import plotly.graph_objects as go
from django.utils.html import format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.errors import UserError
from bridgeapp.ui import charts, colours, formats
from bridgeapp.ui.documents import Document, Notice, Panel, sentence
from bridgeapp.ui.tables import RIGHT, NetworkTable, table_of
from scenarios.models import Scenario
from scenarios.pages.kinds import KINDS, read_saved, summarise_scenario
from scenarios.questions.services import margin_of_difference
from scenarios.questions.summaries import Curve, Measure, ScenarioSummary

MOST_COMPARED = 6
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")


class WrittenColumn(tables.Column):
    """A cell is its text on the page, and its number in exports."""

    def render(self, value: tuple[str, Any]) -> str:
        return value[0]

    def value(self, value: tuple[str, Any]) -> Any:
        return value[1]


def compare(scenarios: Sequence[Scenario]) -> Document:
    if not 2 <= len(scenarios) <= MOST_COMPARED:
        raise UserError(_("Tick from two to six to compare them."))
    if len({scenario.currency for scenario in scenarios}) > 1:
        raise UserError(_("These are in different currencies, and cannot be compared."))
    summaries = [summarise_scenario(scenario) for scenario in scenarios]
    kinds = {scenario.kind for scenario in scenarios}
    more = KINDS[scenarios[0].kind].compared if len(kinds) == 1 else None
    note = _(
        "Differences are from the first. After ±, the 95 % margin of a simulated difference; "
        "results with the same seed share their draws, which keeps it small."
    )
    is_simulated = any(measure.groups for summary in summaries for measure in summary.measures)
    differences = Panel(
        _("Differences"),
        table=_differences(scenarios, summaries),
        note=note if is_simulated else _("Differences are from the first."),
        is_wide=True,
    )
    return Document(
        answer=format_html_join(
            mark_safe("<br>\n"),
            "{}",
            (
                [sentence(_("*%(name)s*: %(gist)s."), name=scenario, gist=summary.gist)]
                for scenario, summary in zip(scenarios, summaries, strict=True)
            ),
        ),
        notices=_notices(scenarios),
        panels=[
            *_overlays(scenarios, summaries),
            differences,
            *(more(list(map(read_saved, scenarios))) if more else []),
        ],
    )


def _notices(scenarios: Sequence[Scenario]) -> list[Notice]:
    versions = {
        (scenario.data_version, scenario.settings_version, scenario.ageing_model_id)
        for scenario in scenarios
        if scenario.ageing_model_id
    }
    text = _(
        "They were computed on different data, settings or ageing models, which may explain "
        "part of the differences."
    )
    return [Notice(text)] if len(versions) > 1 else []


def _differences(
    scenarios: Sequence[Scenario], summaries: Sequence[ScenarioSummary]
) -> NetworkTable:
    currency = scenarios[0].currency
    columns: dict[str, tables.Column] = {"label": tables.Column(_("Figure"))}
    for number, scenario in enumerate(scenarios):
        columns[f"value_{number}"] = WrittenColumn(scenario.name, attrs=RIGHT)
        if number:
            columns[f"change_{number}"] = WrittenColumn(
                _("Difference"), attrs=RIGHT | {"td": {"class": "number muted"}}
            )
    by_label = [{measure.label: measure for measure in summary.measures} for summary in summaries]
    rows = []
    for label in dict.fromkeys(label for measures in by_label for label in measures):
        row: dict[str, Any] = {"label": label}
        first = by_label[0].get(label)
        for number, measure in enumerate(measures.get(label) for measures in by_label):
            if measure is None or measure.value is None:
                continue
            value = measure.value
            text = value if isinstance(value, str) else measure.written(value, currency)
            row[f"value_{number}"] = text, value
            row[f"change_{number}"] = first and _change(measure, first, currency)
        rows.append(row)
    return table_of("differences", columns, rows, scenarios[0].network, currency, orderable=False)


def _change(measure: Measure, first: Measure, currency: str) -> tuple[str, float] | None:
    if not (isinstance(measure.value, int | float) and isinstance(first.value, int | float)):
        return None

    def written(value: float) -> str:
        if measure.style == "percent":
            return formats.number(100 * value, measure.decimals)
        return measure.written(value, currency)

    change = measure.value - first.value
    text = size = written(abs(change))
    text = text if text == written(0) else f"{'+' if change > 0 else '−'}{text}"
    if measure.groups and first.groups:
        text += f" ± {written(margin_of_difference(measure.groups, first.groups))}"
    if measure.style == "percent":
        text = ngettext("%s point", "%s points", formats.plural_count(size)) % text
    return text, change


def _overlays(scenarios: Sequence[Scenario], summaries: Sequence[ScenarioSummary]) -> list[Panel]:
    by_title: dict[str, dict[int, Curve]] = {}
    for number, summary in enumerate(summaries):
        for curve in summary.curves:
            by_title.setdefault(curve.title, {})[number] = curve
    return [
        Panel(title, _overlay(scenarios, curves))
        for title, curves in by_title.items()
        if len(curves) > 1
    ]


def _overlay(scenarios: Sequence[Scenario], curves: dict[int, Curve]) -> go.Figure:
    first = next(iter(curves.values()))
    unit, title = 1.0, first.y_title
    if first.is_money:
        largest = max(abs(value or 0) for curve in curves.values() for value in curve.y)
        unit, title = charts.money_unit(largest, scenarios[0].currency)
    traces = [
        charts.line(
            charts.plain(scenarios[number].name),
            curve.x,
            [None if value is None else value / unit for value in curve.y],
            colours.SERIES[number],
            DASHES[number],
        ).update(mode="lines+markers" if len(curve.x) < 30 else "lines")
        for number, curve in curves.items()
    ]
    figure = charts.yearly_figure(traces, title, ",.4~r")
    if first.x_title:
        return figure.update_xaxes(type="-", title=first.x_title)
    years = sorted({year for curve in curves.values() for year in curve.x})
    return figure.update_xaxes(categoryarray=years)
