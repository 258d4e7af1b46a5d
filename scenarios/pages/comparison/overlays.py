"""These charts overlay the curves that several results share, with those of their baselines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import plotly.graph_objects as go
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.documents import Panel, Reading
from scenarios.models import Scenario
from scenarios.questions.summaries import Curve, ScenarioSummary

DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star")
BASELINE_DASHES = {"no_works": "dot", "ranking": "dash", "benefit_cost": "dashdot"}
LONGEST_NAME = 24


@dataclass(frozen=True)
class Line:
    curve: Curve
    name: str
    place: int
    """This is the place of its scenario, whose colour it takes."""
    dash: str
    is_baseline: bool = False


def overlay_panels(
    scenarios: Sequence[Scenario], summaries: Sequence[ScenarioSummary], reading: Reading
) -> Iterator[Panel]:
    has_baselines = any(summary.baselines for summary in summaries)
    lines = [
        Line(curve, scenarios[place].title, place, "solid" if has_baselines else DASHES[place])
        for place, summary in enumerate(summaries)
        for curve in summary.curves
    ]
    baselines = list(_baseline_lines(scenarios, summaries))
    for title in dict.fromkeys(line.curve.title for line in lines):
        own = [line for line in lines if line.curve.title == title]
        currencies = {scenarios[line.place].currency for line in own}
        if own[1:] and not (own[0].curve.is_money and len(currencies) > 1):
            own += [line for line in baselines if line.curve.title == title]
            yield _panel(title, own, scenarios, reading)


def _baseline_lines(
    scenarios: Sequence[Scenario], summaries: Sequence[ScenarioSummary]
) -> Iterator[Line]:
    for place, summary in enumerate(summaries):
        owner = Truncator(scenarios[place].title).chars(LONGEST_NAME)
        for baseline in summary.baselines:
            name, dash = f"{baseline.label} · {owner}", BASELINE_DASHES[baseline.code]
            for curve in baseline.curves:
                yield Line(curve, name, place, dash, is_baseline=True)


def _panel(title: str, lines: list[Line], scenarios: Sequence[Scenario], reading: Reading) -> Panel:
    """Draw every baseline of two results. Of more, draw those of the one that the reader picks."""
    owners = {
        str(line.place + 1): Truncator(scenarios[line.place].title).chars(LONGEST_NAME)
        for line in lines
        if line.is_baseline
    }
    currency = scenarios[lines[0].place].currency
    if reading.medium == "xlsx":
        return Panel(title, _overlay(lines, currency))
    if len(owners) <= 2:
        return Panel(title, _overlay(_without_repeats(lines), currency), is_wide=bool(owners))
    chosen, links = reading.pick("baselines", owners, "")
    shown = [line for line in lines if not line.is_baseline or str(line.place + 1) == chosen]
    note = _("The thin lines are the baselines of “%s”.") % owners[chosen]
    return Panel(title, _overlay(shown, currency), note=note, choices=[links])


def _without_repeats(lines: Sequence[Line]) -> list[Line]:
    """Keep one of the baselines that coincide, such as no works, under its name alone."""
    kept: list[Line] = []
    for line in lines:
        twins = (
            place
            for place, other in enumerate(kept)
            if line.is_baseline and (other.dash, other.curve) == (line.dash, line.curve)
        )
        if (twin := next(twins, None)) is None:
            kept.append(line)
        else:
            kept[twin] = replace(kept[twin], name=line.name.partition(" · ")[0])
    return kept


def _overlay(lines: Sequence[Line], currency: str) -> go.Figure:
    first = lines[0].curve
    unit, title = 1.0, first.y_title
    if first.is_money:
        largest = max(abs(value or 0) for line in lines for value in line.curve.y)
        unit, title = charts.money_unit(largest, currency)
    figure = charts.yearly_figure([_trace(line, unit) for line in lines], title, ",.4~r")
    if first.x_title:
        return figure.update_xaxes(type="-", title=first.x_title)
    years = sorted({year for line in lines for year in line.curve.x})
    return figure.update_xaxes(categoryarray=years)


def _trace(line: Line, unit: float) -> go.Scatter:
    values = [None if value is None else value / unit for value in line.curve.y]
    colour = colours.SERIES[line.place]
    trace = charts.line(charts.plain(line.name), line.curve.x, values, colour, line.dash)
    if line.is_baseline:
        return trace.update(line_width=1.2)
    mode = "lines+markers" if len(values) < 30 else "lines"
    return trace.update(mode=mode, marker_symbol=SYMBOLS[line.place])
