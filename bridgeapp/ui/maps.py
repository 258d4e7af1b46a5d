"""A map is drawn in the browser from these points, or on paper as a plain chart."""

from collections.abc import Iterable, Sequence
from typing import Any, TypedDict

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from django.conf import settings

from bridgeapp.networks.models import Network
from bridgeapp.ui import charts


class Layer(TypedDict):
    """A layer holds the points that have its one-character code."""

    code: str
    name: str
    colour: str
    size: int


def _unbroken(longitudes: "pd.Series[float]") -> "pd.Series[float]":
    """Count longitudes beyond 180° if that keeps together a network across that meridian."""
    eastward = longitudes % 360
    is_closer = eastward.max() - eastward.min() < longitudes.max() - longitudes.min() - 1
    return eastward if is_closer else longitudes


def map_points(network: Network, rows: pd.DataFrame, texts: Iterable[str]) -> dict[str, Any]:
    """Return what `map.js` draws, for rows that have a latitude and a longitude, indexed by id."""
    axes = _unbroken(rows["longitude"]), rows["latitude"]
    longitudes, latitudes = (
        axis.round(5).astype(object).where(axis.notna(), None).tolist() for axis in axes
    )
    bounds = [axis.agg(["min", "max"]).tolist() for axis in axes]
    return {
        "state": network.state,
        "ids": rows.index.tolist(),
        "lat": latitudes,
        "lon": longitudes,
        "text": list(texts),
        "bounds": bounds if rows["latitude"].notna().any() else None,
        "roads": network.road_lines,
        "tiles": settings.MAP_TILES_URL,
        "credit": settings.MAP_TILES_CREDIT,
        "layout": charts.themed(charts.figure())["layout"],
    }


def printed_map(located: pd.DataFrame, layers: Sequence[Layer]) -> go.Figure:
    """Draw rows that have a position and a `code`, the last layer on top."""
    located = located.assign(longitude=_unbroken(located["longitude"]))
    traces = [
        go.Scatter(
            name=layer["name"],
            x=own["longitude"].tolist(),
            y=own["latitude"].tolist(),
            mode="markers",
            marker={"color": layer["colour"], "size": layer["size"] - 3 * (len(located) > 1500)},
        )
        for layer in layers
        if len(own := located[located["code"] == layer["code"]])
    ]
    ratio = 1 / max(np.cos(np.radians(located["latitude"].mean())), 0.1)
    return charts.figure(
        traces,
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x", "scaleratio": ratio},
    )
