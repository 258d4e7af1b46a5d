"""These charts show a programme's spend, risk and grades over the years, and their fans."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import method_label
from scenarios.programmes.schema.outcome import (
    GradeTotals,
    Method,
    MethodOutcome,
    Yearly,
)
from scenarios.risk.bands import bands_of

Series = Callable[[MethodOutcome], Yearly]

STROKES = {
    Method.NO_WORKS: ("dot", "x-thin-open"),
    Method.RANKING: ("dash", "square-open"),
    Method.BENEFIT_COST: ("dashdot", "diamond-open"),
    Method.OPTIMISED: ("solid", "circle"),
}


def method_line(
    saved: SavedProgramme, method: Method, x: Sequence[Any], y: Sequence[float]
) -> go.Scatter:
    dash, symbol = STROKES[method]
    return go.Scatter(
        name=method_label(saved, method),
        x=list(x),
        y=list(y),
        mode="lines+markers",
        line={"color": colours.PROGRAMMES[method], "dash": dash, "width": 2.5},
        marker={"symbol": symbol, "size": 9 if method == Method.RANKING else 7},
    )


def _unit(saved: SavedProgramme, y_title: str, largest: float) -> tuple[float, str]:
    """Return an axis's divisor and title. With no title given, its values are amounts of money."""
    return (1, y_title) if y_title else charts.money_unit(largest, saved.currency)


def trajectory_chart(saved: SavedProgramme, series: Series, y_title: str = "") -> go.Figure:
    outcome = saved.outcome
    unit, title = _unit(saved, y_title, max(series(outcome.no_works)))
    lines = [
        method_line(saved, method, outcome.years, (np.array(series(result)) / unit).tolist())
        for method, result in outcome.methods.items()
    ]
    return charts.yearly_figure(lines, title, ",.1f")


def spend_chart(saved: SavedProgramme, method: Method) -> go.Figure:
    result = saved.outcome.methods[method]
    parts = [(_("Corrective"), result.corrective), (_("Preventive"), result.preventive)]
    if any(result.setup):
        parts.append((_("Set-ups"), result.setup))
    return stacked_spend(saved, parts, colours.SPEND)


def stacked_spend(
    saved: SavedProgramme, parts: Sequence[tuple[str, Yearly]], fills: Sequence[str]
) -> go.Figure:
    """Stack these named amounts by year, under the line of the budget."""
    years, budgets = saved.outcome.years, np.array(saved.outcome.budgets)
    unit, title = charts.money_unit(budgets.max(), saved.currency)
    traces = [
        go.Bar(name=label, x=years, y=(np.array(amounts) / unit).tolist(), marker_color=colour)
        for (label, amounts), colour in zip(parts, fills, strict=False)
    ]
    traces.append(charts.limit_line(_("Budget"), years, (budgets / unit).tolist()))
    return charts.yearly_figure(traces, title, ",.2f").update_layout(barmode="stack")


def bands_chart(saved: SavedProgramme, method: Method) -> go.Figure:
    outcome = saved.outcome
    bars = [
        go.Bar(
            name=str(label),
            x=outcome.years,
            y=outcome.methods[method].bands[band],
            marker_color=colours.BANDS[band],
        )
        for band, label in reversed(bands_of(saved.inputs.stake).items())
    ]
    return charts.yearly_figure(bars, _("Components, expected")).update_layout(barmode="stack")


def grades_chart(years: Sequence[int], grades: GradeTotals, measure: str) -> go.Figure:
    totals = np.array(grades.area if measure == "area" else grades.count)
    shares = totals / np.maximum(totals.sum(axis=0), 1e-9)
    title = _("Share of deck area") if measure == "area" else _("Share of components")
    return charts.grade_shares(years, grades.labels, grades.indicators, shares, title)


def fan_chart(
    saved: SavedProgramme, series: str, y_title: str, limit: tuple[list[int], float] | None = None
) -> go.Figure:
    """Draw each method's median and 5 to 95 % range. `limit` is a target's years and value."""
    outcome, years = saved.outcome, saved.outcome.years
    fans = {
        method: np.array(result.simulation.fans[series])
        for method, result in outcome.methods.items()
        if result.simulation and (series != "spend" or method != Method.NO_WORKS)
    }
    unit, title = _unit(saved, y_title, max(fan.max() for fan in fans.values()))
    traces = []
    for method, fan in fans.items():
        low, median, high = (fan / unit).tolist()
        line = method_line(saved, method, years, median)
        line.update(
            customdata=list(zip(low, high, strict=True)),
            hovertemplate="%{y:,.3~r} (%{customdata[0]:,.3~r} – %{customdata[1]:,.3~r})",
        )
        traces += [charts.band(years, low, high, colours.PROGRAMMES[method]), line]
    if limit:
        traces.append(charts.limit_line(_("Target"), limit[0], [limit[1]] * len(limit[0])))
    return charts.yearly_figure(traces, title)
