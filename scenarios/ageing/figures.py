"""Charts of a fitted model."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts


def years_in_grade(chain: Mapping[str, Any]) -> list[float]:
    return [-1 / row[state] for state, row in enumerate(chain["generator"][:-1])]


def years_in_grade_chart(chains: list[Mapping[str, Any]]) -> go.Figure:
    bars = [
        go.Bar(
            name=charts.plain(_(chain["name"])),
            x=[charts.plain(label) for label in chain["states"][:-1]],
            y=years_in_grade(chain),
            marker_pattern_shape=["/" if borrowed else "" for borrowed in chain["borrowed"]],
        )
        for chain in chains
    ]
    return charts.yearly_figure(bars, _("Mean years in the grade"), ",.1f").update_xaxes(
        title=_("Grade")
    )
