"""A deck study's charts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from models_engine.studies.deck import Rule
from scenarios.models import Scenario
from scenarios.studies.deck.report import words
from scenarios.studies.deck.services.appraisal import CHARTED_RATES

DASHES = ("solid", "dash", "dot", "dashdot")
RULE_STYLES = {
    Rule.POLICY: (colours.ACCENT, "solid"),
    Rule.WORST_FIRST: (colours.PROGRAMMES["ranking"], "dash"),
    Rule.NO_WORKS: (colours.PROGRAMMES["no_works"], "dot"),
}


def _line(name: Any, x: Any, y: Any, colour: str, dash: str = "solid") -> go.Scatter:
    """A study of one year has a single point, which a line would not show."""
    return charts.line(name, x, y, colour, dash).update(mode="lines" if len(x) > 1 else "markers")


def _points(name: str, x: Sequence[float], y: Sequence[float]) -> go.Scatter:
    return charts.dots(name, x, y, colours.INK, 9)


def _series(number: int) -> tuple[str, str]:
    return colours.SERIES[number % len(colours.SERIES)], DASHES[number % len(DASHES)]


def _by_rate(traces: list[go.Scatter], scenario: Scenario, own: list[float]) -> go.Figure:
    rate = scenario.inputs["discount_pct"] / 100
    return charts.figure(
        [*traces, _points(_("This study"), [rate] * len(own), own)],
        showlegend=True,
        xaxis={"title": _("Discount rate"), "tickformat": ".0%", "hoverformat": ".1%"},
        yaxis={"rangemode": "tozero", "zeroline": True, "zerolinecolor": colours.UNKNOWN},
    )


def returns_chart(scenario: Scenario) -> go.Figure:
    labels = scenario.outcome["labels"]
    repairs = sorted(scenario.outcome["repairs"], key=lambda each: each["class"])
    traces = [
        _line(
            _("At %(grade)s") % {"grade": charts.plain(labels[each["class"]])},
            CHARTED_RATES,
            each["by_rate"],
            *_series(number),
        )
        for number, each in enumerate(repairs)
    ]
    chart = _by_rate(traces, scenario, [each["return"] for each in repairs])
    return chart.update_yaxes(title=_("Net gain ÷ cost"), tickformat=",.0%")


def overlay_chart(scenario: Scenario) -> go.Figure:
    overlay = scenario.outcome["lines"]["overlay"]
    names = {"rebuilt": _("Rebuilt"), "closed": _("Left to close")}
    traces = [
        _line(name, CHARTED_RATES, overlay[f"{code}_by_rate"], *_series(number))
        for number, (code, name) in enumerate(names.items())
    ]
    chart = _by_rate(traces, scenario, [overlay[code] for code in names])
    return chart.update_yaxes(title=words.in_currency(_("¤/m²"), scenario), tickformat=",.0f")


def ratings_chart(scenario: Scenario) -> go.Figure:
    lives = scenario.outcome["lines"]["lives"]
    ratings = {code: lives[code]["ratings"] for code in ("bare", "repaired", "overlaid")}
    traces = [
        _line(words.LIVES[code], range(len(each)), each, *_series(number))
        for number, (code, each) in enumerate(ratings.items())
    ]
    return charts.figure(
        traces,
        hovermode="x unified",
        xaxis={"title": _("Age (years)")},
        yaxis={"title": _("New York rating"), "range": [0.5, 7.2], "hoverformat": ".1f"},
    )


def flows_chart(scenario: Scenario) -> go.Figure:
    lives = [scenario.outcome["lines"]["lives"][code] for code in words.LIVES]
    names = [str(each) for each in words.LIVES.values()]
    parts = [
        ("benefits", _("Benefits"), 1, colours.ACCENT),
        ("construction", _("Construction"), -1, colours.UNKNOWN),
        ("works", _("Later works"), -1, colours.SERIES[2]),
        ("upkeep", _("Upkeep"), -1, colours.SERIES[1]),
    ]
    bars = [
        go.Bar(name=name, x=names, y=[sign * each[code] for each in lives], marker_color=colour)
        for code, name, sign, colour in parts
    ]
    balance = _points(_("Balance"), [], [each["balance"] for each in lives]).update(x=names)
    title = words.in_currency(_("Present value (¤/m²)"), scenario)
    return charts.figure(
        [*bars, balance], barmode="relative", yaxis={"title": title, "tickformat": ",.0f"}
    )


def budget_chart(scenario: Scenario) -> go.Figure:
    funding, currency = scenario.outcome["funding"], scenario.currency
    costs, gains = (np.array(funding["curve"][name]) for name in ("costs", "gains"))
    (x_unit, x_title), (y_unit, y_title) = (
        charts.money_unit(each[-1], currency) for each in (costs, gains)
    )
    traces = [
        _line(_("Net gain, funding by rank"), costs / x_unit, gains / y_unit, colours.ACCENT),
        _points(_("Funded"), [funding["cost"] / x_unit], [funding["gain"] / y_unit]),
    ]
    numbers = {"tickformat": ",~r", "hoverformat": ",.4~r", "rangemode": "tozero"}
    return charts.figure(
        traces,
        xaxis={"title": _("Spent: %(unit)s") % {"unit": x_title}, **numbers},
        yaxis={"title": y_title, **numbers},
    )


def backlog_chart(scenario: Scenario) -> go.Figure:
    rules, years = scenario.outcome["funding"]["rules"], list(words.years_of(scenario))
    largest = max(max(each["backlog"]) for each in rules.values())
    unit, title = charts.money_unit(largest, scenario.currency)
    low, high = np.divide(rules[Rule.POLICY]["backlog_range"], unit).tolist()
    traces = [
        _line(name, years, np.divide(rules[rule]["backlog"], unit), *RULE_STYLES[rule])
        for rule, name in words.RULES.items()
    ]
    band = charts.band(years, low, high, colours.ACCENT)
    return charts.yearly_figure([band, *traces], title, ",.4~r")


def areas_chart(scenario: Scenario, rule: str) -> go.Figure:
    areas = np.array(scenario.outcome["funding"]["rules"][rule]["areas_m2"])
    shares = areas.T / np.maximum(areas.sum(axis=1), 1)
    labels, indicators = words.state_labels(scenario), [*scenario.outcome["indicators"], 4]
    years = words.years_of(scenario)
    chart = charts.grade_shares(years, labels, indicators, shares, _("Share of deck area"))
    chart.data[0].marker.color = colours.INK
    return chart
