"""Charts of a fitted chain."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.formats import number, percent
from models_engine import markov

FORECAST_YEARS = 30


def _labels(chain: Mapping[str, Any]) -> list[str]:
    return list(map(charts.plain, chain["states"]))


def matrix_cells(
    chain: Mapping[str, Any], fit: markov.ChainFit, years: float
) -> list[dict[str, Any]]:
    """The heat map's rows: each cell's probability over `years`, and the pairs seen in it."""
    matrix = markov.transition_matrices(fit.generator, np.array([years]))[0]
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
        for state, row, counts in zip(
            chain["states"], matrix.tolist(), chain["counts"], strict=True
        )
    ]


def years_in_grade_chart(
    chain: Mapping[str, Any], fits: Mapping[str, markov.ChainFit]
) -> go.Figure:
    """One series for each version compared. A grade that is never left has no bar."""
    bars = [
        go.Bar(
            name=name,
            x=_labels(chain)[:-1],
            y=[years if years < 1000 else None for years in fit.mean_years()[:-1].tolist()],
            marker_pattern_shape=[
                "/" if each and not position else "" for each in chain["borrowed"]
            ],
        )
        for position, (name, fit) in enumerate(fits.items())
    ]
    return charts.yearly_figure(bars, _("Mean years in the grade"), ",.1f").update_xaxes(
        title=_("Grade")
    )


def shares_chart(chain: Mapping[str, Any], fit: markov.ChainFit) -> go.Figure:
    seen = (
        np.array(chain["last_seen"], dtype=float)
        if any(chain["last_seen"])
        else np.eye(len(fit.allowed))[0]
    )
    years = list(range(0, FORECAST_YEARS + 1, 2))
    bands = 100 * fit.share_bands(
        seen / seen.sum(), np.array(years, dtype=float), np.random.default_rng(0)
    )
    figure = charts.figure(
        xaxis_title=_("Years after the last inspections"),
        yaxis={"title": _("% of components"), "rangemode": "tozero", "hoverformat": ".1f"},
        hovermode="x unified",
    )
    for state, (label, indicator) in enumerate(
        zip(_labels(chain), chain["indicators"], strict=True)
    ):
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


def calibration_chart(backtest: Mapping[str, Any]) -> go.Figure:
    forecast, happened, counts = np.array(backtest["calibration"]).T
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
