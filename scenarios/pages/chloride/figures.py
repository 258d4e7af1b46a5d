"""These charts show how chloride enters a face, and how its flux follows exposure."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import plotly.graph_objects as go
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.ui import charts, colours
from scenarios.ageing.chloride_schema import StudiedFace
from scenarios.pages.chloride.services.curves import IngressCurves, InitiationCurve

EXPOSURES = {
    "altitude": gettext_lazy("Altitude (m)"),
    "distance": gettext_lazy("Distance to the lane (m)"),
    "salt": gettext_lazy("De-icing salt (kg/m² a year)"),
    "traffic": gettext_lazy("Vehicles a day, each way"),
}
SYMBOLS = ("circle", "diamond", "square", "x")
LIMIT = {"color": colours.BANDS[-1], "width": 1.5, "dash": "dash"}


def _level(name: str, x: Sequence[float], y: Sequence[float], **line: Any) -> go.Scatter:
    return go.Scatter(
        name=name, x=list(x), y=list(y), mode="lines", line=LIMIT | line, hoverinfo="skip"
    )


def profile_chart(curves: IngressCurves) -> go.Figure:
    cover_mm, threshold_pct, slices = curves.cover_mm, curves.threshold_pct, curves.measured
    figure = charts.figure(
        xaxis={"title": _("Depth (mm)"), "hoverformat": ".0f"},
        yaxis={
            "title": _("Chloride, % of concrete mass"),
            "rangemode": "tozero",
            "hoverformat": ".3f",
        },
    )
    for age, contents_pct in curves.profiles_pct:
        figure.add_scatter(
            name=_("At %.0f years") % age, x=curves.depths_mm, y=contents_pct, mode="lines"
        )
    for name, below, symbol in (
        (_("Measured"), False, "circle"),
        (_("Under the limit"), True, "triangle-down-open"),
    ):
        if slices is not None and (shown := slices.is_below_limit == below).any():
            figure.add_scatter(
                name=name,
                x=slices.middle_mm[shown].tolist(),
                y=slices.content_pct[shown].tolist(),
                error_x={
                    "array": slices.half_thickness_mm[shown].tolist(),
                    "thickness": 1,
                    "width": 0,
                },
                mode="markers",
                marker={"symbol": symbol, "color": colours.INK, "size": 7},
            )
    top = max(max(trace.y) for trace in figure.data)
    figure.add_trace(_level(_("Threshold"), [0, curves.depths_mm[-1]], [threshold_pct] * 2))
    return figure.add_trace(
        _level(
            _("Cover"),
            [cover_mm] * 2,
            [0, max(top, threshold_pct)],
            color=colours.MUTED,
            dash="dot",
        )
    )


def front_chart(curves: IngressCurves) -> go.Figure:
    traces = [
        go.Scatter(name=_("Critical front"), x=curves.ages_years, y=curves.fronts_mm, mode="lines"),
        _level(_("Cover"), [0, curves.ages_years[-1]], [curves.cover_mm] * 2),
    ]
    if curves.measured and (band := curves.measured.front_band_mm):
        age = curves.measured.age_years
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


def probability_chart(curve: InitiationCurve, x_title: str) -> go.Figure:
    line = go.Scatter(
        x=list(curve.times),
        y=[100 * chance for chance in curve.chances],
        customdata=list(curve.reliability_indices),
        hovertemplate="%{x}: %{y:.0f} %, β = %{customdata:.2f}<extra></extra>",
        mode="lines",
    )
    return charts.figure(
        [line],
        xaxis={"title": x_title, "tickformat": "d"},
        yaxis={"title": _("Chance that corrosion has started (%)"), "range": [0, 102]},
    )


def flux_charts(faces: Sequence[StudiedFace], group_names: Mapping[str, str]) -> list[go.Figure]:
    """Plot the cored faces' flux against each exposure variable that they have."""
    cored = [(face, dict(face.exposure)) for face in faces if face.flux_source == "cores"]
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
            points = [
                (exposure[variable], face.flux)
                for face, exposure in cored
                if face.group == group and exposure[variable] is not None
            ]
            if points:
                figure.add_scatter(
                    name=charts.plain(name),
                    x=[exposure for exposure, _flux in points],
                    y=[flux for _exposure, flux in points],
                    mode="markers",
                    marker={"symbol": symbol, "size": 8, "color": colour},
                )
        if figure.data:
            figures.append(figure)
    return figures
