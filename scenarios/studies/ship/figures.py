"""Each chart of a ship collision study shows the results of one method."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.formats import short_money
from scenarios.studies.ship.models import RAREST, SavedShipStudy, letters, odds
from scenarios.studies.ship.schema.inputs import UNCERTAIN_INPUTS
from scenarios.studies.ship.schema.outcome import CollisionMethod, SetSensitivity

BED, DECK, TALLEST = -0.5, 0.5, 1.1
"""These heights in the drawing are measured from the water."""
LABEL_ROOM = 0.15
"""A pier's label takes this share of the drawing's width."""
MOST_BARS = 7


def _boxes(spans: Sequence[tuple[float, ...]], colour: str) -> list[go.Scatter]:
    """Draw a filled rectangle for each span, given as left, right, bottom and top."""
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


def channel(study: SavedShipStudy, method: CollisionMethod) -> go.Figure:
    """Draw a section across the waterway, with a bar for each pier's risk."""
    piers, edge = study.inputs.piers, study.inputs.edge_m
    if method == CollisionMethod.AASHTO:
        risks = study.outcome.aashto.piers
        texts = [odds(risk) if risk >= RAREST else "≈ 0" for risk in risks]
    else:
        risks = [pier.risk for pier in study.outcome.feasibility.piers]
        texts = [short_money(risk, study.currency) for risk in risks]
    offsets = [pier.offset_m for pier in piers]
    span = max(*offsets, edge) - min(*offsets, -edge) or piers[0].width_m
    left, right = min(*offsets, -edge) - span / 8, max(*offsets, edge) + span / 8
    halves = [max(pier.width_m / 2, span / 200) for pier in piers]
    foot = DECK + 0.12
    tops = [foot + TALLEST * risk / (max(risks) or 1) for risk in risks]
    labels = [
        f"{charts.plain(pier.name)}<br>{text}" for pier, text in zip(piers, texts, strict=True)
    ]
    named = _spaced(offsets, risks, LABEL_ROOM * (right - left))
    shafts = [
        (offset - half, offset + half, BED, DECK)
        for offset, half in zip(offsets, halves, strict=True)
    ]
    half_bar = span / max(60, 3 * len(piers))
    bars = [
        (offset - half_bar, offset + half_bar, foot, top)
        for offset, top in zip(offsets, tops, strict=True)
    ]
    traces = [
        *_boxes([(left, right, BED, 0)], colours.translucent(colours.BANDS[1], 0.5)),
        *_boxes([(-edge, edge, BED, 0)], colours.translucent(colours.ACCENT, 0.45)),
        *_boxes([(left, right, DECK, DECK + 0.07), *shafts], colours.MUTED),
        *_boxes(bars, colours.BANDS[3]),
        go.Scatter(
            x=[*offsets, 0],
            y=[*(top + 0.04 for top in tops), BED * 0.75],
            text=[
                *(label if place in named else "" for place, label in enumerate(labels)),
                _("Channel"),
            ],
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
    """Choose the piers to label: the riskiest, then those clear of other labels and taller bars."""
    order = np.argsort(risks, kind="stable")[::-1].tolist()
    kept: list[int] = []
    for rank, place in enumerate(order):
        gaps = {other: abs(offsets[place] - offsets[other]) for other in order[:rank]}
        if all(gap >= (room if other in kept else room / 2) for other, gap in gaps.items()):
            kept.append(place)
    return kept


def costs(study: SavedShipStudy, method: CollisionMethod, lead: SetSensitivity) -> go.Figure:
    """Stack each set's cost on its residual risk. It pays where that is below the risk without."""
    found = study.outcome.by(method)
    sets = [scored for scored in found.sets if scored.options][:MOST_BARS]
    if (leading := found.set_of(lead.options)) not in sets:
        sets[-1] = leading
    largest = max(max(scored.risk, scored.cost + scored.residual) for scored in sets)
    unit, title = charts.money_unit(largest, study.currency)
    names = [letters(scored.options).replace(" ", "") for scored in sets]
    parts = [
        (_("Risk without"), [scored.risk for scored in sets], colours.BANDS[3], "without"),
        (_("Protection"), [scored.cost for scored in sets], colours.ACCENT, "with"),
        (_("Residual risk"), [scored.residual for scored in sets], colours.BANDS[2], "with"),
    ]
    bars = [
        go.Bar(
            name=name,
            x=names,
            y=[amount / unit for amount in amounts],
            marker_color=colour,
            offsetgroup=group,
        )
        for name, amounts, colour, group in parts
    ]
    return charts.yearly_figure(bars, title, ",.2f").update_layout(barmode="stack")


def against_traffic(
    study: SavedShipStudy, method: CollisionMethod, lead: SetSensitivity
) -> go.Figure:
    scored, transits = study.outcome.by(method).set_of(lead.options), lead.transits
    unit, title = charts.money_unit(max(map(abs, lead.nets)), study.currency)
    points = [(_("Today"), study.outcome.transits, scored.net / unit, colours.INK)]
    if scored.break_even is not None and scored.break_even <= transits[-1]:
        points.append((_("Break-even"), scored.break_even, 0, colours.SERIES[1]))
    traces = [
        charts.limit_line("", [0, transits[-1]], [0, 0]).update(showlegend=False, hoverinfo="skip"),
        charts.line(_("Net benefit"), transits, np.divide(lead.nets, unit), colours.ACCENT),
        *(charts.dots(name, [traffic], [net], colour, 11) for name, traffic, net, colour in points),
    ]
    return charts.figure(
        traces,
        xaxis={"title": _("Transits a year"), "tickformat": ",.0f"},
        yaxis={"title": title, "hoverformat": ",.2f"},
    )


def tornado(study: SavedShipStudy, method: CollisionMethod, lead: SetSensitivity) -> go.Figure:
    """Show how far each uncertain input moves the net benefit, with the widest swing on top."""
    stated = study.outcome.by(method).set_of(lead.options).net
    changes = np.array(lead.swings) - stated
    order = np.argsort(np.ptp(changes, axis=1), kind="stable")
    unit, title = charts.money_unit(float(np.abs(changes).max()), study.currency)
    names = [str(label) for label in UNCERTAIN_INPUTS]
    ends = [(_("At its low end"), colours.SERIES[1]), (_("At its high end"), colours.ACCENT)]
    bars = [
        go.Bar(
            name=name,
            y=[names[place] for place in order],
            x=(changes[order, end] / unit).tolist(),
            orientation="h",
            marker_color=colour,
        )
        for end, (name, colour) in enumerate(ends)
    ]
    return charts.figure(
        bars, barmode="relative", xaxis={"title": title, "hoverformat": "+,.2f", "showgrid": True}
    )
