"""Charts of chloride ingress."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.ui import charts, colours
from models_engine import chloride

EXPOSURES = {
    "altitude": gettext_lazy("Altitude (m)"),
    "distance": gettext_lazy("Distance to the lane (m)"),
    "salt": gettext_lazy("De-icing salt (kg/m² a year)"),
    "traffic": gettext_lazy("Vehicles a day, each way"),
}
SYMBOLS = ("circle", "diamond", "square", "x")
LIMIT = {"color": colours.BANDS[-1], "width": 1.5, "dash": "dash"}

AnyIngress = chloride.Ingress | chloride.FibIngress


def _level(name: str, x: Sequence[float], y: Sequence[float], **line: Any) -> go.Scatter:
    return go.Scatter(
        name=name, x=list(x), y=list(y), mode="lines", line=LIMIT | line, hoverinfo="skip"
    )


def profile_chart(
    ingress: AnyIngress,
    ages: Sequence[float],
    cover_mm: float,
    threshold_pct: float,
    slices: chloride.Slices | None = None,
) -> go.Figure:
    deepest = float(max(100, 1.2 * cover_mm, *(() if slices is None else slices.to_mm)))
    depths = np.linspace(0, deepest, 101)
    figure = charts.figure(
        xaxis={"title": _("Depth (mm)"), "hoverformat": ".0f"},
        yaxis={
            "title": _("Chloride, % of concrete mass"),
            "rangemode": "tozero",
            "hoverformat": ".3f",
        },
    )
    for age in ages:
        figure.add_scatter(
            name=_("At %.0f years") % age,
            x=depths.tolist(),
            y=ingress.content_pct(depths, age).tolist(),
            mode="lines",
        )
    for name, below, symbol in (
        (_("Measured"), False, "circle"),
        (_("Under the limit"), True, "triangle-down-open"),
    ):
        if slices is not None and len(
            (own := slices.where(slices.is_below_limit == below)).from_mm
        ):
            figure.add_scatter(
                name=name,
                x=((own.from_mm + own.to_mm) / 2).tolist(),
                y=own.content_pct.tolist(),
                error_x={
                    "array": ((own.to_mm - own.from_mm) / 2).tolist(),
                    "thickness": 1,
                    "width": 0,
                },
                mode="markers",
                marker={"symbol": symbol, "color": colours.INK, "size": 7},
            )
    top = max(max(trace.y) for trace in figure.data)
    figure.add_trace(_level(_("Threshold"), [0, deepest], [threshold_pct] * 2))
    return figure.add_trace(
        _level(
            _("Cover"),
            [cover_mm] * 2,
            [0, max(top, threshold_pct)],
            color=colours.MUTED,
            dash="dot",
        )
    )


def front_chart(
    ingress: AnyIngress,
    oldest: float,
    cover_mm: float,
    threshold_pct: float,
    slices: chloride.Slices | None = None,
) -> go.Figure:
    ages = np.linspace(0, oldest, 121)
    traces = [
        go.Scatter(
            name=_("Critical front"),
            x=ages.tolist(),
            y=ingress.front_mm(ages, threshold_pct).tolist(),
            mode="lines",
        ),
        _level(_("Cover"), [0, oldest], [cover_mm] * 2),
    ]
    if slices is not None and (band := chloride.front_band_mm(slices)):
        age = float(slices.age_years.max())
        traces.append(
            _level(
                _("The thesis's band"),
                [age, age],
                band,
                color=colours.SERIES[1],
                width=7,
                dash="solid",
            )
        )
    return charts.figure(
        traces,
        xaxis={"title": _("Age (years)"), "hoverformat": ".0f"},
        yaxis={"title": _("Depth (mm)"), "rangemode": "tozero", "hoverformat": ".1f"},
    )


def probability_chart(x: Sequence[float], chances: Sequence[float], x_title: str) -> go.Figure:
    line = go.Scatter(
        x=list(x),
        y=[100 * chance for chance in chances],
        customdata=chloride.reliability_index(np.array(chances), 4000).tolist(),
        hovertemplate="%{x}: %{y:.0f} %, β = %{customdata:.2f}<extra></extra>",
        mode="lines",
    )
    return charts.figure(
        [line],
        xaxis={"title": x_title, "tickformat": "d"},
        yaxis={"title": _("Chance that corrosion has started (%)"), "range": [0, 102]},
    )


def flux_charts(
    faces: Sequence[Mapping[str, Any]], group_names: Mapping[str, str]
) -> list[go.Figure]:
    """The cored faces' flux against each exposure variable that they have."""
    figures = []
    for variable, title in EXPOSURES.items():
        figure = charts.figure(
            showlegend=True,
            xaxis_title=str(title),
            yaxis={"title": _("Flux (g/m² a year)"), "rangemode": "tozero"},
        )
        for (group, name), symbol, colour in zip(
            group_names.items(), cycle(SYMBOLS), cycle(colours.SERIES), strict=False
        ):
            own = [
                f
                for f in faces
                if f["group"] == group
                and f["flux_source"] == "cores"
                and f["exposure"][variable] is not None
            ]
            if own:
                x, y = [each["exposure"][variable] for each in own], [each["flux"] for each in own]
                figure.add_scatter(
                    name=charts.plain(name),
                    x=x,
                    y=y,
                    mode="markers",
                    marker={"symbol": symbol, "size": 8, "color": colour},
                )
        if figure.data:
            figures.append(figure)
    return figures
