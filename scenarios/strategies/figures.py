"""A strategy's charts."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from scenarios.models import Scenario
from scenarios.strategies.choices import Foresight, Measure
from scenarios.strategies.report.answers import period_labels

MOST_TICKS = 12


def share_title(scenario: Scenario) -> str:
    by_area = scenario.inputs["weigh"] == Measure.AREA
    return _("Share of deck area") if by_area else _("Share by number")


def other_label(scenario: Scenario) -> str:
    is_whole = scenario.inputs["foresight"] == Foresight.WHOLE
    return str((Foresight.YEARLY if is_whole else Foresight.WHOLE).label)


def grades_chart(scenario: Scenario, shares: Sequence[Sequence[float]]) -> go.Figure:
    outcome = scenario.outcome
    scale = outcome["years"], outcome["labels"], outcome["indicators"]
    chart = charts.grade_shares(*scale, np.transpose(shares), share_title(scenario))
    return chart.update_xaxes(nticks=MOST_TICKS)


def or_worse_chart(scenario: Scenario, grade: int) -> go.Figure:
    outcome, years = scenario.outcome, scenario.outcome["years"]
    paths = [
        (_("No works"), outcome["no_works"], colours.PROGRAMMES["no_works"], "dot"),
        (_("As maintained"), outcome["maintained"], colours.SERIES[2], "dash"),
        (_("This strategy"), outcome["strategy"], colours.ACCENT, "solid"),
    ]
    traces = [
        charts.line(name, years, np.array(path["shares"])[:, grade:].sum(axis=1), *style)
        for name, path, *style in paths
        if path
    ]
    if "simulation" in outcome:
        low, _median, high = np.array(outcome["simulation"]["or_worse"])[..., grade].tolist()
        traces.insert(0, charts.band(years, low, high, colours.ACCENT))
    for each in outcome["conditions"]:
        if each["grades"] == [grade, len(outcome["labels"]) - 1]:
            traces.append(charts.limit_line(_("Target"), each["years"], each["bounds"]))
    chart = charts.yearly_figure(traces, share_title(scenario), ".1%")
    return chart.update_yaxes(tickformat="~%").update_xaxes(nticks=MOST_TICKS)


def spend_chart(scenario: Scenario) -> go.Figure:
    outcome, labels = scenario.outcome, period_labels(scenario)
    unit, title = charts.money_unit(max(outcome["strategy"]["spend"]), scenario.currency)
    traces: list[go.Bar | go.Scatter] = [
        go.Bar(
            name=charts.plain(each["name"]),
            x=labels,
            y=np.divide(each["spend"], unit).tolist(),
            marker_color=colours.SERIES[number % len(colours.SERIES)],
        )
        for number, each in enumerate(outcome["families"])
    ]
    if outcome["budgets"]:
        traces.append(
            charts.limit_line(_("Budget"), labels, np.divide(outcome["budgets"], unit).tolist())
        )
    chart = charts.yearly_figure(traces, title, ",.4~r").update_layout(barmode="stack")
    return chart.update_xaxes(nticks=MOST_TICKS)


def foresight_chart(scenario: Scenario) -> go.Figure:
    outcome, labels = scenario.outcome, period_labels(scenario)
    own, other = np.array(outcome["strategy"]["spend"]), np.array(outcome["other"]["spend"])
    unit, title = charts.money_unit(max(own.max(), other.max()), scenario.currency)
    traces = [
        charts.line(
            str(Foresight(scenario.inputs["foresight"]).label), labels, own / unit, colours.ACCENT
        ),
        charts.line(other_label(scenario), labels, other / unit, colours.SERIES[1], "dash"),
    ]
    return charts.yearly_figure(traces, title, ",.4~r").update_xaxes(nticks=MOST_TICKS)


def curve_chart(scenario: Scenario, name: str) -> go.Figure:
    curve = scenario.outcome["curve"]
    unit, title = charts.money_unit(max(curve["budgets"]), scenario.currency)
    label = _("Mean grade") if name == "grades" else _("Points")
    values = np.multiply(curve[name], 1 if name == "grades" else 100)
    trace = charts.line(label, np.divide(curve["budgets"], unit).tolist(), values, colours.ACCENT)
    return charts.figure(
        [trace.update(mode="lines+markers")],
        showlegend=False,
        xaxis={"title": _("%s a year") % title, "hoverformat": ",.4~r"},
        yaxis={"title": label, "hoverformat": ".2f"},
    )
