"""A programme's spend, risk and grades over the years, and their fans."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from scenarios.models import Scenario
from scenarios.programmes.models import Method
from scenarios.risk.bands import bands_of

STROKES = {
    Method.NO_WORKS: ("dot", "x-thin-open"),
    Method.RANKING: ("dash", "square-open"),
    Method.OPTIMISED: ("solid", "circle"),
}


def method_line(method: Method, x: Sequence[Any], y: Sequence[float]) -> go.Scatter:
    dash, symbol = STROKES[method]
    return go.Scatter(
        name=str(method.label),
        x=list(x),
        y=list(y),
        mode="lines+markers",
        line={"color": colours.PROGRAMMES[method], "dash": dash, "width": 2.5},
        marker={"symbol": symbol, "size": 9 if method == Method.RANKING else 7},
    )


def _unit(scenario: Scenario, y_title: str, largest: float) -> tuple[float, str]:
    """With no title, the values are amounts."""
    return (1, y_title) if y_title else charts.money_unit(largest, scenario.currency)


def trajectory_chart(scenario: Scenario, series: str, y_title: str = "") -> go.Figure:
    outcome = scenario.outcome
    unit, title = _unit(scenario, y_title, max(outcome[Method.NO_WORKS][series]))
    lines = [
        method_line(method, outcome["years"], (np.array(outcome[method][series]) / unit).tolist())
        for method in Method
    ]
    return charts.yearly_figure(lines, title, ",.1f")


def spend_chart(scenario: Scenario, method: str) -> go.Figure:
    outcome, years = scenario.outcome, scenario.outcome["years"]
    budgets = np.array(outcome["budgets"])
    unit, title = charts.money_unit(budgets.max(), scenario.currency)
    parts = {"corrective": _("Corrective"), "preventive": _("Preventive"), "setup": _("Set-ups")}
    traces = [
        go.Bar(
            name=label,
            x=years,
            y=(np.array(outcome[method][name]) / unit).tolist(),
            marker_color=colour,
        )
        for (name, label), colour in zip(parts.items(), colours.SPEND, strict=True)
        if name != "setup" or any(outcome[method][name])
    ]
    traces.append(charts.limit_line(_("Budget"), years, (budgets / unit).tolist()))
    return charts.yearly_figure(traces, title, ",.2f").update_layout(barmode="stack")


def bands_chart(scenario: Scenario, method: str) -> go.Figure:
    outcome = scenario.outcome
    bars = [
        go.Bar(
            name=str(label),
            x=outcome["years"],
            y=outcome[method]["bands"][band],
            marker_color=colours.BANDS[band],
        )
        for band, label in reversed(bands_of(scenario.inputs["stake"]).items())
    ]
    return charts.yearly_figure(bars, _("Components, expected")).update_layout(barmode="stack")


def grades_chart(years: Sequence[int], grades: Mapping[str, Any], measure: str) -> go.Figure:
    totals = np.array(grades[measure])
    shares = totals / np.maximum(totals.sum(axis=0), 1e-9)
    title = _("Share of deck area") if measure == "area" else _("Share of components")
    return charts.grade_shares(years, grades["labels"], grades["indicators"], shares, title)


def fan_chart(scenario: Scenario, series: str, y_title: str, limit: Any = None) -> go.Figure:
    """The median and the 5 to 95 % range. `limit` is a target's years and value."""
    outcome, years = scenario.outcome, scenario.outcome["years"]
    methods = [each for each in Method if series != "spend" or each != Method.NO_WORKS]
    fans = {each: np.array(outcome[each]["simulation"]["fans"][series]) for each in methods}
    unit, title = _unit(scenario, y_title, max(each.max() for each in fans.values()))
    traces = []
    for method, fan in fans.items():
        low, median, high = (fan / unit).tolist()
        line = method_line(method, years, median)
        line.update(
            customdata=list(zip(low, high, strict=True)),
            hovertemplate="%{y:,.3~r} (%{customdata[0]:,.3~r} – %{customdata[1]:,.3~r})",
        )
        traces += [charts.band(years, low, high, colours.PROGRAMMES[method]), line]
    if limit:
        traces.append(charts.limit_line(_("Target"), limit[0], [limit[1]] * len(limit[0])))
    return charts.yearly_figure(traces, title)
