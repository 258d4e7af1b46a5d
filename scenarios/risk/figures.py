"""These figures show risk on the map, by year, along each road and for each component."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.maps import Layer
from bridgeapp.ui.units import Units
from inventory.figures import component_colours
from inventory.measures import label_in
from inventory.models import Structure
from models_engine.arrays import FloatArray
from scenarios.risk.bands import UNASSESSED, bands_of, describe_band
from scenarios.risk.services.cartography import Cartography

MARKER_SIZES = {UNASSESSED: 6, 0: 5, 1: 6, 2: 8, 3: 10}
ROADS_IN_STRIP, SECTIONS = 10, 90
NEAR_PIXELS = 4


def band_code(band: int) -> str:
    return str(band + 1)


def map_layers(stake: str) -> list[Layer]:
    """Return the layers of map.js, worst last. Sizes differ, so nothing relies on colour alone."""
    layers = []
    for band in (UNASSESSED, *bands_of(stake)):
        name, colour = describe_band(band, stake)
        layers.append(
            Layer(code=band_code(band), name=name, colour=colour, size=MARKER_SIZES[band])
        )
    return layers


def bands_chart(cartography: Cartography, weights: FloatArray, title: str) -> go.Figure:
    """Stack the bands by year. `weights` has one value a structure, and 0 for those left out."""
    years = list(cartography.years)
    bars = [
        go.Bar(
            name=str(name),
            x=years,
            y=((cartography.band == band) @ weights).tolist(),
            marker_color=colours.BANDS[band],
            meta=band,
        )
        for band, name in reversed(bands_of(cartography.stake).items())
    ]
    expected = go.Scatter(
        name=_("Expected: %s") % bars[0].name.lower(),
        x=years,
        y=(cartography.chance_high @ weights).tolist(),
        mode="lines+markers",
        line={"color": colours.INK, "width": 1.5, "dash": "dot"},
    )
    # Under one hover box for the year, a click would name every band at once.
    return charts.yearly_figure([*bars, expected], title).update_layout(
        barmode="stack", hovermode="closest", hoverdistance=NEAR_PIXELS
    )


def strip_chart(shown: pd.DataFrame, stake: str, units: Units) -> go.Figure | None:
    """Draw the worst band in each section of the roads that have the most structures."""
    placed = shown.loc[
        (shown["road"] != "") & shown["km"].notna() & (shown["band"] >= 0), ["road", "km", "band"]
    ]
    roads = placed["road"].value_counts().index[:ROADS_IN_STRIP]
    placed = placed.assign(km=placed["km"] / units.size("km"))[placed["road"].isin(roads)]
    if placed.empty:
        return None
    low, high = placed["km"].quantile([0.005, 0.995])
    width = max((high - low) / SECTIONS, 0.1)
    sections = (
        placed.assign(km=(placed["km"] / width).round() * width)
        .groupby(["road", "km"])["band"]
        .max()
        .reset_index()
    )
    traces = []
    for band, name in bands_of(stake).items():
        own = sections[sections["band"] == band]
        marker = {
            "symbol": "line-ns",
            "size": 4 + 2.5 * band,
            "line": {"width": 4, "color": colours.BANDS[band]},
        }
        traces.append(
            go.Scatter(
                name=str(name),
                x=own["km"].round(1).tolist(),
                y=list(map(charts.plain, own["road"])),
                mode="markers",
                marker=marker,
            )
        )
    title = capfirst(label_in(units, "kilometre_point", _("Kilometre point")))
    order = [charts.plain(road) for road in sorted(roads, reverse=True)]
    return charts.figure(
        traces,
        showlegend=True,
        xaxis={"title": title, "range": [low - 2 * width, high + 2 * width]},
        yaxis={"type": "category", "categoryorder": "array", "categoryarray": order},
    )


def add_forecast(history: go.Figure, cartography: Cartography, structure: Structure) -> None:
    """Continue each component's history with its median and its 5 to 95 % range."""
    arrays = cartography.assessment.arrays
    identifiers, quantiles = arrays.components.component, arrays.indicator_quantiles
    visible = {trace.legendgroup: trace.visible for trace in history.data}
    days = [f"{year}-07-01" for year in cartography.years]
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
