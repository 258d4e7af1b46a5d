"""These charts show a deck study's returns, its new deck and its funded stock."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from scenarios.studies.deck.models import SavedDeckStudy, StockStudy
from scenarios.studies.deck.schema.choices import (
    CHARTED_RATES,
    RULE_LABELS,
    FundingRule,
    LifeCycleCase,
)
from scenarios.studies.deck.schema.outcome import FirstYearFunding

DASHES = ("solid", "dash", "dot", "dashdot")
RULE_STYLES = {
    FundingRule.POLICY: (colours.ACCENT, "solid"),
    FundingRule.WORST_FIRST: (colours.PROGRAMMES["ranking"], "dash"),
    FundingRule.NO_WORKS: (colours.PROGRAMMES["no_works"], "dot"),
}


def _line(name: Any, x: Any, y: Any, colour: str, dash: str = "solid") -> go.Scatter:
    """Draw a line, or a marker for the single point of a study of one year."""
    return charts.line(name, x, y, colour, dash).update(mode="lines" if len(x) > 1 else "markers")


def _points(name: str, x: Sequence[float], y: Sequence[float]) -> go.Scatter:
    return charts.dots(name, x, y, colours.INK, 9)


def _series(number: int) -> tuple[str, str]:
    return colours.SERIES[number % len(colours.SERIES)], DASHES[number % len(DASHES)]


def _by_rate(traces: list[go.Scatter], saved: SavedDeckStudy, own: list[float]) -> go.Figure:
    rate = saved.inputs.discount_pct / 100
    return charts.figure(
        [*traces, _points(_("This study"), [rate] * len(own), own)],
        showlegend=True,
        xaxis={"title": _("Discount rate"), "tickformat": ".0%", "hoverformat": ".1%"},
        yaxis={"rangemode": "tozero", "zeroline": True, "zerolinecolor": colours.UNKNOWN},
    )


def returns_chart(saved: SavedDeckStudy) -> go.Figure:
    labels = saved.outcome.labels
    repairs = sorted(saved.outcome.repairs, key=lambda repair: repair.condition_class)
    traces = [
        _line(
            _("At %(grade)s") % {"grade": charts.plain(labels[repair.condition_class])},
            CHARTED_RATES,
            repair.by_rate,
            *_series(number),
        )
        for number, repair in enumerate(repairs)
    ]
    chart = _by_rate(traces, saved, [repair.return_on_cost for repair in repairs])
    return chart.update_yaxes(title=_("Net gain ÷ cost"), tickformat=",.0%")


def overlay_chart(saved: SavedDeckStudy) -> go.Figure:
    overlay = saved.outcome.new_deck.overlay
    traces = [
        _line(_("Rebuilt"), CHARTED_RATES, overlay.rebuilt_by_rate, *_series(0)),
        _line(_("Left to close"), CHARTED_RATES, overlay.closed_by_rate, *_series(1)),
    ]
    chart = _by_rate(traces, saved, [overlay.rebuilt, overlay.closed])
    return chart.update_yaxes(title=saved.in_currency(_("¤/m²")), tickformat=",.0f")


def ratings_chart(saved: SavedDeckStudy) -> go.Figure:
    life_cycles = saved.outcome.new_deck.life_cycles
    cases = LifeCycleCase.BARE, LifeCycleCase.REPAIRED, LifeCycleCase.OVERLAID
    by_case = {case: life_cycles[case].ratings for case in cases}
    traces = [
        _line(case.label, range(len(ratings)), ratings, *_series(number))
        for number, (case, ratings) in enumerate(by_case.items())
    ]
    return charts.figure(
        traces,
        hovermode="x unified",
        xaxis={"title": _("Age (years)")},
        yaxis={"title": _("New York rating"), "range": [0.5, 7.2], "hoverformat": ".1f"},
    )


def flows_chart(saved: SavedDeckStudy) -> go.Figure:
    cycles = [saved.outcome.new_deck.life_cycles[case] for case in LifeCycleCase]
    names = [str(case.label) for case in LifeCycleCase]
    parts = [
        (_("Benefits"), [cycle.benefits for cycle in cycles], colours.ACCENT),
        (_("Construction"), [-cycle.construction for cycle in cycles], colours.UNKNOWN),
        (_("Later works"), [-cycle.works for cycle in cycles], colours.SERIES[2]),
        (_("Upkeep"), [-cycle.upkeep for cycle in cycles], colours.SERIES[1]),
    ]
    bars = [
        go.Bar(name=name, x=names, y=flows, marker_color=colour) for name, flows, colour in parts
    ]
    balance = _points(_("Balance"), [], [cycle.balance for cycle in cycles]).update(x=names)
    title = saved.in_currency(_("Present value (¤/m²)"))
    return charts.figure(
        [*bars, balance], barmode="relative", yaxis={"title": title, "tickformat": ",.0f"}
    )


def budget_chart(funding: FirstYearFunding, currency: str) -> go.Figure:
    costs, gains = np.array(funding.curve.costs), np.array(funding.curve.gains)
    x_unit, x_title = charts.money_unit(costs[-1], currency)
    y_unit, y_title = charts.money_unit(gains[-1], currency)
    traces = [
        _line(_("Net gain, funding by rank"), costs / x_unit, gains / y_unit, colours.ACCENT),
        _points(_("Funded"), [funding.cost / x_unit], [funding.gain / y_unit]),
    ]
    numbers = {"tickformat": ",~r", "hoverformat": ",.4~r", "rangemode": "tozero"}
    return charts.figure(
        traces,
        xaxis={"title": _("Spent: %(unit)s") % {"unit": x_title}, **numbers},
        yaxis={"title": y_title, **numbers},
    )


def backlog_chart(stock: StockStudy, currency: str) -> go.Figure:
    rules, years = stock.forecast.rules, list(stock.source.followed_years)
    largest = max(max(forecast.backlog) for forecast in rules.values())
    unit, title = charts.money_unit(largest, currency)
    low, high = np.divide(rules[FundingRule.POLICY].backlog_range, unit).tolist()
    traces = [
        _line(name, years, np.divide(rules[rule].backlog, unit), *RULE_STYLES[rule])
        for rule, name in RULE_LABELS.items()
    ]
    band = charts.band(years, low, high, colours.ACCENT)
    return charts.yearly_figure([band, *traces], title, ",.4~r")


def areas_chart(saved: SavedDeckStudy, stock: StockStudy, rule: FundingRule) -> go.Figure:
    areas = np.array(stock.forecast.rules[rule].areas_m2)
    shares = areas.T / np.maximum(areas.sum(axis=1), 1)
    labels, indicators = saved.state_labels, [*saved.outcome.indicators, 4]
    years = stock.source.followed_years
    chart = charts.grade_shares(years, labels, indicators, shares, _("Share of deck area"))
    chart.data[0].marker.color = colours.INK
    return chart
