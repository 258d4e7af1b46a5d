"""These charts show a fitted chain and its back-test."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.formats import number, percent
from models_engine.arrays import FloatArray
from scenarios.ageing.schema import FORECAST_YEARS, StoredBacktest, StoredChain


def _labels(chain: StoredChain) -> list[str]:
    return list(map(charts.plain, chain.states))


def matrix_cells(chain: StoredChain, matrix: FloatArray) -> list[dict[str, Any]]:
    """Return the heat map's rows: the probabilities, shaped (from, to), over the pairs seen."""
    return [
        {
            "state": state,
            "cells": [
                {
                    "chance": percent(chance, 1) if chance >= 5e-4 or count else "",
                    "count": number(count) if count else "",
                    "colour": colours.translucent(colours.ACCENT, round(0.55 * chance**0.5, 2)),
                }
                for chance, count in zip(row, counts, strict=True)
            ],
        }
        for state, row, counts in zip(chain.states, matrix.tolist(), chain.counts, strict=True)
    ]


def years_in_grade_chart(
    chain: StoredChain, stays_by_version: Mapping[str, FloatArray]
) -> go.Figure:
    """Plot each version's mean stays, shaped (state,). A grade that is never left has no bar."""
    bars = [
        go.Bar(
            name=name,
            x=_labels(chain)[:-1],
            y=[years if years < 1000 else None for years in stays[:-1].tolist()],
            marker_pattern_shape=[
                "/" if is_borrowed and not position else "" for is_borrowed in chain.borrowed
            ],
        )
        for position, (name, stays) in enumerate(stays_by_version.items())
    ]
    return charts.yearly_figure(bars, _("Mean years in the grade"), ",.1f").update_xaxes(
        title=_("Grade")
    )


def shares_chart(chain: StoredChain, share_bands: FloatArray) -> go.Figure:
    """Plot the forecast shares, whose low, middle and high points are (point, year, state)."""
    years, bands = list(FORECAST_YEARS), 100 * share_bands
    figure = charts.figure(
        xaxis_title=_("Years after the last inspections"),
        yaxis={"title": _("% of components"), "rangemode": "tozero", "hoverformat": ".1f"},
        hovermode="x unified",
    )
    for state, (label, indicator) in enumerate(zip(_labels(chain), chain.indicators, strict=True)):
        low, middle, high = bands[:, :, state].tolist()
        colour = colours.grade_colour(indicator)
        figure.add_trace(charts.band(years, low, high, colour, legendgroup=label))
        figure.add_scatter(
            name=label,
            legendgroup=label,
            x=years,
            y=middle,
            mode="lines",
            line={"color": colour, "width": 2.5},
        )
    return figure


def calibration_chart(backtest: StoredBacktest) -> go.Figure:
    forecast, happened, counts = np.array(backtest.calibration).T
    margin = 196 * np.sqrt(happened * (1 - happened) / counts)
    top = float(100 * max(forecast.max(), happened.max()) + 3)
    traces = [
        go.Scatter(
            name=_("Perfect"),
            x=[0, top],
            y=[0, top],
            mode="lines",
            line={"color": colours.UNKNOWN, "dash": "dash"},
        ),
        go.Scatter(
            name=_("Components, grouped by forecast"),
            x=(100 * forecast).tolist(),
            y=(100 * happened).tolist(),
            error_y={"array": margin.tolist(), "thickness": 1},
            mode="markers",
            marker={"color": colours.ACCENT, "size": 8},
        ),
    ]
    return charts.figure(
        traces,
        xaxis={"title": _("Forecast chance of getting worse (%)"), "hoverformat": ".1f"},
        yaxis={"title": _("Share that did (%)"), "hoverformat": ".1f"},
    )
