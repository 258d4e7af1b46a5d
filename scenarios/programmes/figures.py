"""A scenario's spend and risk over the years."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.formats import currency_symbol
from scenarios.models import Scenario
from scenarios.programmes.models import Method

STROKES = {
    Method.NO_WORKS: ("dot", "x-thin-open"),
    Method.RANKING: ("dash", "square-open"),
    Method.OPTIMISED: ("solid", "circle"),
}


def trajectory_chart(outcome: Mapping[str, Any], series: str, y_title: str) -> go.Figure:
    lines = [
        go.Scatter(
            name=str(method.label),
            x=outcome["years"],
            y=outcome[method][series],
            mode="lines+markers",
            line={"color": colours.PROGRAMMES[method], "dash": dash, "width": 2.5},
            marker={"symbol": symbol, "size": 11 if method == Method.RANKING else 7},
        )
        for method, (dash, symbol) in STROKES.items()
    ]
    return charts.yearly_figure(lines, y_title)


def spend_chart(scenario: Scenario) -> go.Figure:
    """Each programme's bar is its named works, with its provision hatched on top."""
    outcome, years = scenario.outcome, scenario.outcome["years"]
    budget = scenario.inputs["budget"]
    unit, title = (1e6, _("Millions of %s")) if budget >= 2e6 else (1e3, _("Thousands of %s"))
    traces = []
    for method in (Method.RANKING, Method.OPTIMISED):
        provision = np.array(outcome[method]["provision"]) / unit
        named = np.array(outcome[method]["spend"]) / unit - provision
        colour = colours.PROGRAMMES[method]
        bar = {"x": years, "offsetgroup": method.value, "marker_color": colour}
        traces += [
            go.Bar(name=_("%s: named works") % method.label, y=named.tolist(), **bar),
            go.Bar(
                name=_("%s: provision") % method.label,
                y=provision.tolist(),
                marker_pattern={"shape": "/", "solidity": 0.35, "size": 6},
                **bar,
            ),
        ]
    line = {"color": colours.INK, "width": 1.5, "dash": "dash"}
    traces.append(
        go.Scatter(
            name=_("Budget"), x=years, y=[budget / unit] * len(years), mode="lines", line=line
        )
    )
    figure = charts.yearly_figure(traces, title % currency_symbol(scenario.currency), ",.2f")
    return figure.update_layout(barmode="stack")
