"""Every chart is built with these functions, in one theme."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
import plotly.io
from django.utils.translation import gettext as _

from bridgeapp.ui import colours
from bridgeapp.ui.formats import currency_symbol, decimal_mark, group_mark

plotly.io.templates.default = None

NOT_IN_XML = re.compile(r"[\x00-\x1f\ufffe\uffff]")
"""A printed chart is SVG, which cannot hold these characters."""
AXIS = {
    "automargin": True,
    "gridcolor": colours.GRID,
    "linecolor": colours.GRID,
    "zeroline": False,
    "fixedrange": True,
    "title": {"font": {"size": 12, "color": colours.MUTED}, "standoff": 10},
}
THEME = {
    "layout": {
        "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": colours.INK},
        "colorway": colours.SERIES,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "hoverlabel": {
            "bgcolor": "white",
            "bordercolor": colours.UNKNOWN,
            "namelength": -1,
            "font": {"color": colours.INK},
        },
        "bargap": 0.25,
        "xaxis": {**AXIS, "showgrid": False},
        "yaxis": AXIS,
    }
}


def figure(traces: Sequence[Any] = (), **layout: Any) -> go.Figure:
    return go.Figure(traces, layout)


def themed(chart: go.Figure) -> dict[str, Any]:
    """Add the theme for the browser.

    It joins only here, as Plotly would check it for each figure.
    """
    described: dict[str, Any] = chart.to_plotly_json()
    described["layout"] |= {"template": THEME, "separators": decimal_mark() + group_mark()}
    return described


def plotly_words() -> dict[str, str]:
    """Return the translations of Plotly's own tips, keyed by its English for them."""
    return {
        "Pan": _("Move the map"),
        "Box Select": _("Select an area"),
        "Zoom in": _("Zoom in"),
        "Zoom out": _("Zoom out"),
        "Reset view": _("Reset the view"),
        "Double-click on legend to isolate one trace": _("Double-click a name to show it alone"),
        "Double-click to zoom back out": _("Double-click to zoom back out"),
    }


def yearly_figure(traces: Sequence[Any], y_title: str, y_format: str = ",.0f") -> go.Figure:
    """Return a figure with years across, values from zero, and one hover box for each year."""
    return figure(
        traces,
        hovermode="x unified",
        showlegend=True,
        xaxis={"type": "category"},
        yaxis={
            "title": y_title,
            "rangemode": "tozero",
            "hoverformat": y_format,
            "tickformat": ",~r",
        },
    )


def money_unit(largest: float, currency: str) -> tuple[float, str]:
    """Return what to divide amounts by, and the axis title that says so."""
    symbol = currency_symbol(currency)
    if largest >= 2e6:
        return 1e6, _("Millions of %s") % symbol
    return (1e3, _("Thousands of %s") % symbol) if largest >= 2e4 else (1, symbol)


def plain(text: object) -> str:
    """Escape users' text for a chart, where Plotly would read tags and placeholders in it."""
    return escape(NOT_IN_XML.sub(" ", str(text)), quote=False).replace("%{", "%&#123;")


def line(name: Any, x: Any, y: Any, colour: str, dash: str = "solid", **stroke: Any) -> go.Scatter:
    return go.Scatter(
        name=str(name),
        x=np.asarray(x).tolist(),
        y=np.asarray(y).tolist(),
        mode="lines" if len(x) > 1 else "markers",
        line={"color": colour, "dash": dash, "width": 2.5} | stroke,
    )


def dots(name: str, x: Any, y: Any, colour: str, size: int, **options: Any) -> go.Scatter:
    marker = {"color": colour, "size": size}
    return go.Scatter(name=name, x=list(x), y=list(y), mode="markers", marker=marker, **options)


def band(
    x: Sequence[Any], low: Sequence[float], high: Sequence[float], colour: str, **options: Any
) -> go.Scatter:
    """Return the shaded range around a line."""
    return go.Scatter(
        x=[*x, *x[::-1]],
        y=[*low, *high[::-1]],
        fill="toself",
        fillcolor=colours.translucent(colour, 0.15),
        mode="lines",
        line_width=0,
        showlegend=False,
        hoverinfo="skip",
        **options,
    )


def limit_line(name: str, x: Sequence[Any], y: Sequence[float]) -> go.Scatter:
    """Return the line that marks a budget or a target."""
    return go.Scatter(
        name=name,
        x=list(x),
        y=list(y),
        mode="lines" if len(x) > 1 else "markers",
        line={"color": colours.INK, "width": 1.5, "dash": "dash", "shape": "hvh"},
        marker={"symbol": "diamond", "size": 11},
    )


def grade_shares(
    years: Sequence[Any],
    labels: Sequence[str],
    indicators: Sequence[float],
    shares: Any,
    title: str,
) -> go.Figure:
    """Stack the shares, shaped (grade, year), from the worst grade up."""
    bars = [
        go.Bar(
            name=plain(label),
            x=list(years),
            y=[float(share) for share in values],
            marker_color=colours.grade_colour(indicator),
        )
        for label, indicator, values in zip(labels, indicators, shares, strict=True)
    ]
    chart = yearly_figure(bars[::-1], title, ".1%").update_layout(barmode="stack")
    return chart.update_yaxes(tickformat=".0%", range=[0, 1])
