"""These charts show the shares of all the classes, and those watched against their target."""

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.formats import labelled
from scenarios.risk.shares.series import ConditionShares

FORECAST_OPACITY = 0.7
MOST_TICKS = 8


def shares_chart(shares: ConditionShares) -> go.Figure:
    """Draw the share of the classes watched: as observed, under each forecast, and as targeted."""
    watched, history, traces = shares.watched, shares.history, []
    if history:
        seen = [watched.total(found.shares) for found in history]
        line = charts.line(_("Observed"), [found.year for found in history], seen, colours.INK)
        traces.append(line.update(mode="lines+markers", marker={"size": 6, "color": colours.INK}))
    for forecast in reversed(shares.forecasts):
        by_year = forecast.by_year(shares.by_area)
        totals = [watched.total(found.shares) for found in by_year.values()]
        traces.append(
            charts.line(charts.plain(forecast.label), [*by_year], totals, forecast.colour)
        )
    if goals := shares.goals_on(watched):
        limits = [goal.percent for goal in goals.values()]
        target = charts.dots(_("Target"), goals, limits, colours.BANDS[-1], 10)
        traces.append(target.update(marker_symbol="diamond"))
    title = labelled(charts.plain(watched.label), shares.unit)
    years = [year for trace in traces for year in trace.x]
    is_short = max(years, default=0) - min(years, default=0) <= MOST_TICKS
    return charts.yearly_figure(traces, title, ".1f").update_xaxes(
        type="linear", tickformat="d", hoverformat="d", dtick=1 if is_short else None
    )


def classes_chart(shares: ConditionShares) -> go.Figure:
    """Stack the classes from the worst up, in a few past years and then in each year forecast."""
    past = shares.brief_history
    years = [*past, *shares.future]
    labels = [_("Last seen") if found in past[-1:] else str(found.year) for found in years]
    bars = []
    for condition in reversed(shares.observed.classes):
        colour = colours.grade_colour(condition.indicator)
        paler = colours.translucent(colour, FORECAST_OPACITY)
        bars.append(
            go.Bar(
                name=charts.plain(condition.label),
                x=labels,
                y=[found.shares.get(condition.key, 0) for found in years],
                marker_color=[colour if found.is_observed else paler for found in years],
            )
        )
    chart = charts.yearly_figure(bars, shares.unit, ".1f").update_layout(barmode="stack")
    return chart.update_xaxes(nticks=len(labels) + 1).update_yaxes(range=[0, 100])
