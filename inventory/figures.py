"""Charts of the inventory: structures by grade, inspections due, and one structure's history."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import cycle

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.formats import labelled
from inventory.models import Component, Rating, Scale, Structure
from inventory.summary import InventorySummary

MOST_SHOWN = 4
"""The overall grade and the worst components are drawn; the others wait in the legend."""

SYMBOLS = ("circle", "square-open", "diamond-open", "triangle-up", "cross", "star")


def _counts_chart(labels: list[str], counts: list[int], fills: list[str], title: str) -> go.Figure:
    bars = go.Bar(
        name=title,
        x=labels,
        y=counts,
        marker_color=fills,
        texttemplate="%{y:,}" if max(counts, default=0) < 10**6 else "%{y:.3~s}",
        textposition="outside",
        cliponaxis=False,
    )
    return charts.yearly_figure([bars], title).update_layout(showlegend=False, margin_t=24)


def grades_chart(summary: InventorySummary, measure: str) -> go.Figure:
    units = summary.network.units
    labels = [charts.plain(total.grade.code) for total in summary.grades]
    counts = [
        round(units.shown(total.deck_area_m2, "m²")) if measure == "area" else total.structures
        for total in summary.grades
    ]
    fills = [total.grade.colour for total in summary.grades]
    return _counts_chart(
        labels,
        counts,
        fills,
        units.worded(_("m² of deck")) if measure == "area" else _("Structures"),
    ).update_xaxes(title=_("Grade"))


def workload_chart(counts: Mapping[str, int]) -> go.Figure:
    """Draw inspections by when they are due; the first bar is those overdue."""
    fills = [colours.BANDS[-1], *[colours.ACCENT] * (len(counts) - 1)]
    return _counts_chart(list(counts), list(counts.values()), fills, _("Inspections"))


def component_colours(structure: Structure) -> dict[Component, str]:
    return dict(
        zip(structure.components.select_related("kind"), cycle(colours.SERIES), strict=False)
    )


def history_chart(structure: Structure) -> go.Figure:
    """Draw a structure's grades over time, at their indicators so that scales share the axis."""
    ratings: dict[int, list[Rating]] = defaultdict(list)
    seen = Rating.objects.filter(component__structure=structure).select_related(
        "inspection", "grade"
    )
    for rating in seen.order_by("inspection__inspected_on"):
        ratings[rating.component_id].append(rating)
    figure = charts.figure(showlegend=True, xaxis={"type": "date", "hoverformat": "%m/%Y"})
    components = component_colours(structure)

    def interest(component: Component) -> tuple[bool, float]:
        own = ratings[component.pk]
        return component.kind.is_overall, own[-1].grade.indicator if own else 0

    shown = sorted(components, key=interest)[-MOST_SHOWN:]
    for (component, colour), symbol in zip(components.items(), cycle(SYMBOLS), strict=False):
        own = ratings[component.pk]
        figure.add_scatter(
            name=charts.plain(component),
            legendgroup=str(component.pk),
            x=[rating.inspection.inspected_on for rating in own],
            y=[rating.grade.indicator for rating in own],
            text=[charts.plain(rating.grade) for rating in own],
            hovertemplate="%{x}: %{text}",
            visible=True if component in shown else "legendonly",
            mode="lines+markers",
            line={"color": colour, "width": 1.5},
            marker={
                "symbol": symbol,
                "size": 11 if "open" in symbol else 8,
                "line_width": 1.5 if "open" in symbol else 0,
            },
        )
    _mark_works(figure, structure)
    scales = Scale.objects.filter(pk__in={component.kind.scale_id for component in components})
    figure.update_yaxes(range=[4.15, 0.7], title=_("Grade"))
    ticks: dict[float, list[str]] = defaultdict(list)
    for scale in scales:
        for grade, label in zip(scale.states(), scale.state_labels(), strict=True):
            named = label if scale.grades_structures else _("index %s") % label
            ticks[grade.indicator].append(charts.plain(named))
    figure.update_yaxes(
        tickvals=list(ticks), ticktext=[" · ".join(names) for names in ticks.values()]
    )
    return figure


def _mark_works(figure: go.Figure, structure: Structure) -> None:
    works = list(structure.works.all())
    days = [work.day.isoformat() for work in works]
    if works:
        figure.add_scatter(
            name=_("Works"),
            x=days,
            y=[0.82] * len(works),
            text=[labelled(work.year, charts.plain(work)) for work in works],
            hovertemplate="%{text}<extra></extra>",
            mode="markers",
            marker={"symbol": "triangle-down", "size": 11, "color": colours.INK},
        )
    for day in days:
        line = {"color": colours.UNKNOWN, "width": 1, "dash": "dot"}
        figure.add_shape(type="line", x0=day, x1=day, y0=0, y1=0.95, yref="paper", line=line)
