"""The map of a programme shows its firm projects by type of work, over its watch list."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.formats import short_estimate
from bridgeapp.ui.maps import Layer, map_points, printed_map
from inventory.models import Treatment
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.schema.projects import Standing

WATCHED = "0"
CODES = {work_type.value: str(place) for place, work_type in enumerate(Treatment.WorkType, 1)}
FIELDS = ("pk", "standing", "year", "number", "title", "treatment", "work_type", "cost")


def mapped(saved: SavedProgramme, year: str = "") -> QuerySet[Project]:
    """Return the firm projects of one year or, with none, all of them and the watch list."""
    projects = saved.scenario.projects.exclude(standing=Standing.UNFUNDED)
    return projects.filter(standing=Standing.FIRM, year=year) if year else projects


def _rows(projects: QuerySet[Project]) -> pd.DataFrame:
    names = (*FIELDS, "latitude", "longitude")
    located = projects.exclude(latitude=None).values_list(*names)
    rows = pd.DataFrame(list(located), columns=names).astype(
        {"latitude": float, "longitude": float}
    )
    codes = rows["work_type"].map(CODES).where(rows["standing"] == Standing.FIRM, WATCHED)
    return rows.assign(code=codes)


def _layers(codes: Sequence[str]) -> list[Layer]:
    layers = [Layer(code=WATCHED, name=_("Watch list"), colour=colours.RESERVE, size=5)]
    layers += [
        Layer(
            code=CODES[work_type],
            name=str(work_type.label),
            colour=colours.WORK_TYPES[work_type],
            size=7 + place,
        )
        for place, work_type in enumerate(Treatment.WorkType)
    ]
    return [layer for layer in layers if layer["code"] in codes]


def points_of(projects: QuerySet[Project], saved: SavedProgramme) -> dict[str, Any]:
    """Return the points for the browser. Each is identified by the address of its page."""
    rows = _rows(projects)
    rows.index = pd.Index([saved.network.url("project", pk) for pk in rows["pk"]])
    texts = [
        "<br>".join(
            [
                f"<b>{charts.plain(row['number'])}</b> {charts.plain(row['title'])}",
                charts.plain(_works(row, saved.currency)),
            ]
        )
        for row in rows.to_dict("records")
    ]
    codes = "".join(rows["code"])
    return map_points(saved.network, rows, texts) | {"codes": codes, "layers": _layers(codes)}


def _works(row: dict[Any, Any], currency: str) -> str:
    if row["code"] == WATCHED:
        return _(row["treatment"])
    return f"{row['year']} · {_(row['treatment'])} · {short_estimate(row['cost'], currency)}"


def map_on_paper(projects: QuerySet[Project]) -> go.Figure:
    rows = _rows(projects)
    return printed_map(rows, _layers(rows["code"].tolist()))
