"""The risk map, the count by band, and a component's forecast."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui import charts, colours
from inventory.figures import component_colours
from inventory.models import Structure
from scenarios.risk.bands import BAND_NAMES, UNASSESSED, describe_band
from scenarios.risk.cartography import Cartography
from scenarios.risk.models import Assessment

MARKER_SIZES = {UNASSESSED: 6, 0: 5, 1: 6, 2: 8, 3: 10}


def risk_map(network: Network, shown: pd.DataFrame, everything: pd.DataFrame) -> dict[str, Any]:
    """For map.js. The worst band draws last, and the view fits the whole network."""
    layers = []
    for band, size in MARKER_SIZES.items():
        points = shown[(shown["band"] == band) & shown["latitude"].notna()]
        label, colour = describe_band(band)
        if band == UNASSESSED and points.empty:
            continue
        texts = zip(points["number"], points["title"], strict=True)
        layers.append(
            {
                "name": label,
                "colour": colour,
                "size": size,
                "lat": points["latitude"].astype(float).round(5).tolist(),
                "lon": points["longitude"].astype(float).round(5).tolist(),
                "ids": points["pk"].tolist(),
                "text": [
                    f"<b>{charts.plain(number)}</b><br>{charts.plain(title)}"
                    for number, title in texts
                ],
            }
        )
    located = everything.dropna(subset="latitude")
    return {
        "layers": layers,
        "bounds": [
            located[axis].agg(["min", "max"]).tolist() for axis in ("longitude", "latitude")
        ],
        "roads": network.road_lines,
        "link": network.url("structures"),
        "layout": charts.figure().layout.to_plotly_json(),
    }


def bands_chart(cartography: Cartography) -> go.Figure:
    years = list(cartography.years)
    bars = [
        go.Bar(name=str(name), x=years, y=counts.tolist(), marker_color=colour)
        for name, colour, counts in zip(
            BAND_NAMES, colours.BANDS, cartography.band_counts, strict=True
        )
    ]
    expected = go.Scatter(
        name=_("Expected high"),
        x=years,
        y=cartography.chance_high.sum(axis=1).tolist(),
        mode="lines+markers",
        line={"color": colours.INK, "width": 1.5, "dash": "dot"},
    )
    return charts.yearly_figure([*reversed(bars), expected], _("Structures")).update_layout(
        barmode="stack"
    )


def add_forecast(history: go.Figure, assessment: Assessment, structure: Structure) -> None:
    """Continue each component's history with its median and its 5 to 95 % range."""
    identifiers, quantiles = (
        assessment.arrays["component"],
        assessment.arrays["indicator_quantiles"],
    )
    visible = {trace.legendgroup: trace.visible for trace in history.data}
    days = [f"{year}-07-01" for year in assessment.years]
    for component, colour in component_colours(structure).items():
        for column in np.flatnonzero(identifiers == component.pk):
            low, median, high = quantiles[:, :, column].tolist()
            shared = {"legendgroup": str(component.pk), "visible": visible[str(component.pk)]}
            history.add_trace(charts.band(days, low, high, colour, **shared))
            line = {"color": colour, "dash": "dash"}
            history.add_scatter(
                x=days,
                y=median,
                mode="lines",
                line=line,
                showlegend=False,
                hoverinfo="skip",
                **shared,
            )
