"""These charts show a strategy's grades, its spend and its alternatives."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.schema.choices import SizeUnit
from scenarios.strategies.schema.outcome import BudgetCurve, Trajectory

MOST_TICKS = 12


def share_title(saved: SavedStrategy) -> str:
    by_area = saved.inputs.weigh == SizeUnit.AREA
    return _("Share of deck area") if by_area else _("Share by number")


def grades_chart(saved: SavedStrategy, shares: Sequence[Sequence[float]]) -> go.Figure:
    outcome = saved.outcome
    scale = outcome.years, outcome.labels, outcome.indicators
    chart = charts.grade_shares(*scale, np.transpose(shares), share_title(saved))
    return chart.update_xaxes(nticks=MOST_TICKS)


def or_worse_chart(saved: SavedStrategy, grade: int) -> go.Figure:
    outcome, years = saved.outcome, saved.outcome.years
    trajectories = [
        (_("No works"), outcome.no_works, colours.PROGRAMMES["no_works"], "dot"),
        (_("As maintained"), outcome.maintained, colours.SERIES[2], "dash"),
        (_("This strategy"), outcome.strategy, colours.ACCENT, "solid"),
    ]
    traces = [
        charts.line(name, years, np.array(trajectory.shares)[:, grade:].sum(axis=1), *style)
        for name, trajectory, *style in trajectories
        if trajectory
    ]
    if outcome.simulation:
        low, _median, high = np.array(outcome.simulation.or_worse)[..., grade].tolist()
        traces.insert(0, charts.band(years, low, high, colours.ACCENT))
    for constraint in outcome.constraints:
        if constraint.grades == (grade, len(outcome.labels) - 1):
            traces.append(charts.limit_line(_("Target"), constraint.years, constraint.bounds))
    chart = charts.yearly_figure(traces, share_title(saved), ".1%")
    return chart.update_yaxes(tickformat="~%").update_xaxes(nticks=MOST_TICKS)


def spend_chart(saved: SavedStrategy) -> go.Figure:
    outcome, labels = saved.outcome, saved.outcome.period_labels
    unit, title = charts.money_unit(max(outcome.strategy.spend), saved.currency)
    traces: list[go.Bar | go.Scatter] = [
        go.Bar(
            name=charts.plain(family.name),
            x=labels,
            y=np.divide(family.spend, unit).tolist(),
            marker_color=colours.SERIES[number % len(colours.SERIES)],
        )
        for number, family in enumerate(outcome.families)
    ]
    if outcome.budgets:
        traces.append(
            charts.limit_line(_("Budget"), labels, np.divide(outcome.budgets, unit).tolist())
        )
    chart = charts.yearly_figure(traces, title, ",.4~r").update_layout(barmode="stack")
    return chart.update_xaxes(nticks=MOST_TICKS)


def foresight_chart(saved: SavedStrategy, other: Trajectory) -> go.Figure:
    labels, foresight = saved.outcome.period_labels, saved.inputs.foresight
    own_spend, other_spend = np.array(saved.outcome.strategy.spend), np.array(other.spend)
    unit, title = charts.money_unit(max(own_spend.max(), other_spend.max()), saved.currency)
    traces = [
        charts.line(str(foresight.label), labels, own_spend / unit, colours.ACCENT),
        charts.line(
            str(foresight.other.label), labels, other_spend / unit, colours.SERIES[1], "dash"
        ),
    ]
    return charts.yearly_figure(traces, title, ",.4~r").update_xaxes(nticks=MOST_TICKS)


def grade_by_budget_chart(curve: BudgetCurve, currency: str) -> go.Figure:
    return _by_budget(curve.budgets, curve.grades, _("Mean grade"), currency)


def miss_by_budget_chart(curve: BudgetCurve, currency: str) -> go.Figure:
    return _by_budget(curve.budgets, [100 * miss for miss in curve.misses], _("Points"), currency)


def _by_budget(
    budgets: Sequence[float], values: Sequence[float], label: str, currency: str
) -> go.Figure:
    unit, title = charts.money_unit(max(budgets), currency)
    trace = charts.line(label, np.divide(budgets, unit).tolist(), values, colours.ACCENT)
    return charts.figure(
        [trace.update(mode="lines+markers")],
        showlegend=False,
        xaxis={"title": _("%s a year") % title, "hoverformat": ",.4~r"},
        yaxis={"title": label, "hoverformat": ".2f"},
    )
