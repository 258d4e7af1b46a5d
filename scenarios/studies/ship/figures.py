"""The charts of a ship collision study. Each shows one method."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.formats import short_money
from scenarios.models import Scenario
from scenarios.studies.ship.choices import UNCERTAIN
from scenarios.studies.ship.report.answers import RAREST, letters, odds
from scenarios.studies.ship.services.outcomes import row_of

BED, DECK, TALLEST = -0.5, 0.5, 1.1
"""Heights in the drawing, above the water."""
LABEL_ROOM = 0.15
"""The share of the drawing's width that a pier's label takes."""
MOST_BARS = 7


def _boxes(spans: Sequence[tuple[float, ...]], colour: str) -> list[go.Scatter]:
    """Each span is left, right, bottom and top."""
    return [
        go.Scatter(
            x=[left, right, right, left, left],
            y=[bottom, bottom, top, top, bottom],
            fill="toself",
            fillcolor=colour,
            mode="lines",
            line_width=0,
            hoverinfo="skip",
            showlegend=False,
        )
        for left, right, bottom, top in spans
    ]


def channel(study: Scenario, method: str) -> go.Figure:
    """A section across the waterway, with a bar for each pier's risk."""
    piers, edge = study.inputs["piers"], study.inputs["edge_m"]
    if method == "aashto":
        risks = study.outcome[method]["piers"]
        texts = [odds(each) if each >= RAREST else "≈ 0" for each in risks]
    else:
        risks = [each["risk"] for each in study.outcome[method]["piers"]]
        texts = [short_money(each, study.currency) for each in risks]
    offsets = [each["offset_m"] for each in piers]
    span = max(*offsets, edge) - min(*offsets, -edge) or piers[0]["width_m"]
    left, right = min(*offsets, -edge) - span / 8, max(*offsets, edge) + span / 8
    halves = [max(each["width_m"] / 2, span / 200) for each in piers]
    foot = DECK + 0.12
    tops = [foot + TALLEST * each / (max(risks) or 1) for each in risks]
    labels = [f"{charts.plain(p['name'])}<br>{text}" for p, text in zip(piers, texts, strict=True)]
    named = _spaced(offsets, risks, LABEL_ROOM * (right - left))
    shafts = [(x - half, x + half, BED, DECK) for x, half in zip(offsets, halves, strict=True)]
    half_bar = span / max(60, 3 * len(piers))
    bars = [(x - half_bar, x + half_bar, foot, y) for x, y in zip(offsets, tops, strict=True)]
    traces = [
        *_boxes([(left, right, BED, 0)], colours.translucent(colours.BANDS[1], 0.5)),
        *_boxes([(-edge, edge, BED, 0)], colours.translucent(colours.ACCENT, 0.45)),
        *_boxes([(left, right, DECK, DECK + 0.07), *shafts], colours.MUTED),
        *_boxes(bars, colours.BANDS[3]),
        go.Scatter(
            x=[*offsets, 0],
            y=[*(each + 0.04 for each in tops), BED * 0.75],
            text=[*(each if n in named else "" for n, each in enumerate(labels)), _("Channel")],
            hovertext=[*labels, _("Channel")],
            hoverinfo="text",
            mode="text",
            textposition="top center",
            cliponaxis=False,
        ),
    ]
    return charts.figure(
        traces,
        showlegend=False,
        xaxis={"title": _("Metres from the sailing line"), "range": [left, right]},
        yaxis={"visible": False, "range": [BED, foot + TALLEST + 0.45]},
    )


def _spaced(offsets: Sequence[float], risks: Sequence[float], room: float) -> list[int]:
    """The piers to label: the riskiest first, then each clear of other labels and taller bars."""
    order = np.argsort(risks, kind="stable")[::-1].tolist()
    kept: list[int] = []
    for rank, place in enumerate(order):
        gaps = {other: abs(offsets[place] - offsets[other]) for other in order[:rank]}
        if all(gap >= (room if other in kept else room / 2) for other, gap in gaps.items()):
            kept.append(place)
    return kept


def costs(study: Scenario, method: str) -> go.Figure:
    """A set pays where its cost and its residual risk stack lower than the risk without it."""
    outcome = study.outcome[method]
    rows = [each for each in outcome["sets"] if each["options"]]
    lead = row_of(outcome, outcome["lead"]["options"])
    rows = rows[:MOST_BARS] if lead in rows[:MOST_BARS] else [*rows[: MOST_BARS - 1], lead]
    largest = max(max(each["risk"], each["cost"] + each["residual"]) for each in rows)
    unit, title = charts.money_unit(largest, study.currency)
    names = [letters(each["options"]).replace(" ", "") for each in rows]
    parts = [
        ("risk", _("Risk without"), colours.BANDS[3], "without"),
        ("cost", _("Protection"), colours.ACCENT, "with"),
        ("residual", _("Residual risk"), colours.BANDS[2], "with"),
    ]
    bars = [
        go.Bar(
            name=name,
            x=names,
            y=[each[key] / unit for each in rows],
            marker_color=colour,
            offsetgroup=group,
        )
        for key, name, colour, group in parts
    ]
    return charts.yearly_figure(bars, title, ",.2f").update_layout(barmode="stack")


def against_traffic(study: Scenario, method: str) -> go.Figure:
    lead = study.outcome[method]["lead"]
    row, transits = row_of(study.outcome[method], lead["options"]), lead["transits"]
    unit, title = charts.money_unit(max(map(abs, lead["nets"])), study.currency)
    points = [(_("Today"), study.outcome["transits"], row["net"] / unit, colours.INK)]
    if row["break_even"] is not None and row["break_even"] <= transits[-1]:
        points.append((_("Break-even"), row["break_even"], 0, colours.SERIES[1]))
    traces = [
        charts.limit_line("", [0, transits[-1]], [0, 0]).update(showlegend=False, hoverinfo="skip"),
        charts.line(_("Net benefit"), transits, np.divide(lead["nets"], unit), colours.ACCENT),
        *(charts.dots(name, [x], [y], colour, 11) for name, x, y, colour in points),
    ]
    return charts.figure(
        traces,
        xaxis={"title": _("Transits a year"), "tickformat": ",.0f"},
        yaxis={"title": title, "hoverformat": ",.2f"},
    )


def tornado(study: Scenario, method: str) -> go.Figure:
    """How far each input moves the net benefit, with the widest swing on top."""
    lead = study.outcome[method]["lead"]
    stated = row_of(study.outcome[method], lead["options"])["net"]
    changes = np.array(lead["swings"]) - stated
    order = np.argsort(np.ptp(changes, axis=1), kind="stable")
    unit, title = charts.money_unit(float(np.abs(changes).max()), study.currency)
    names = [str(each) for each in UNCERTAIN.values()]
    ends = [(_("At its low end"), colours.SERIES[1]), (_("At its high end"), colours.ACCENT)]
    bars = [
        go.Bar(
            name=name,
            y=[names[each] for each in order],
            x=(changes[order, end] / unit).tolist(),
            orientation="h",
            marker_color=colour,
        )
        for end, (name, colour) in enumerate(ends)
    ]
    return charts.figure(
        bars, barmode="relative", xaxis={"title": title, "hoverformat": "+,.2f", "showgrid": True}
    )
