"""A board paper maps the last year with no works, and with the programme."""

from collections.abc import Iterator

import django_tables2 as tables
import numpy as np
import pandas as pd
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts
from bridgeapp.ui.documents import Panel
from bridgeapp.ui.tables import table_of
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.outcome import (
    Method,
)
from scenarios.risk.bands import describe_band
from scenarios.risk.models import CONTRACT
from scenarios.risk.services.cartography import Cartography, structures_of


def cartography_panels(saved: SavedProgramme) -> Iterator[Panel]:
    stake, year = saved.inputs.stake, saved.outcome.years[-1]
    structures, grids = structures_of(saved.network), []
    for method in (Method.NO_WORKS, Method.OPTIMISED):
        cartography = Cartography(saved.scenario.assessments.get(method=method), stake)
        rows = cartography.joined(structures, year)
        located = rows.dropna(subset=["latitude", "longitude"])
        title = _("%(method)s: structures in %(year)s") % {"method": method.label, "year": year}
        note = _("Each at its median risk; the whole network. Unlocated, and not drawn: %s.")
        if len(located):
            yield Panel(title, _map(located, stake), note=note % (len(rows) - len(located)))
        grids.append((method, cartography.cells(rows.assign(weight=1))))

    is_contract = stake == CONTRACT
    across = _("Target %s") if is_contract else _("Gravity %s")
    columns = {
        "method": tables.Column(_("Works")),
        "danger": tables.Column(_("Index") if is_contract else _("Danger")),
    }
    for cell in grids[0][1][0]:
        columns[f"gravity_{cell['gravity']}"] = tables.Column(across % cell["gravity"])
    cells = [
        {"method": str(method.label), "danger": line[0]["danger"]}
        | {
            f"gravity_{cell['gravity']}": f"{cell['count']} ({cell['band']})"
            for cell in line
            if cell["count"]
        }
        for method, lines in grids
        for line in lines
    ]
    table = table_of("matrix", columns, cells, saved.network, orderable=False)
    yield Panel(_("Structures in each cell of the matrix in %s") % year, table=table, is_wide=True)


def _map(rows: pd.DataFrame, stake: str) -> go.Figure:
    """Draw the structures by band, the worst last and larger."""
    longitude = rows["longitude"]
    if longitude.max() - longitude.min() > 180:
        rows = rows.assign(longitude=longitude % 360)
    size = 7 if len(rows) < 1500 else 4
    traces = []
    for band in sorted(rows["band"].unique()):
        own, (label, colour) = rows[rows["band"] == band], describe_band(band, stake)
        traces.append(
            go.Scatter(
                name=f"{label} ({len(own)})",
                x=own["longitude"].tolist(),
                y=own["latitude"].tolist(),
                mode="markers",
                marker={"color": colour, "size": size + max(band, 0)},
            )
        )
    ratio = 1 / max(np.cos(np.radians(rows["latitude"].mean())), 0.1)
    return charts.figure(
        traces,
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x", "scaleratio": ratio},
    )
