"""An inspection study's charts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from scenarios.questions.schema import Values
from scenarios.studies.inspection.services.model_inputs import PER_YEARS
from scenarios.studies.inspection.study import Study, cost_parts, endings

RISK = colours.BANDS[-1]
COST_COLOURS = (colours.ACCENT, colours.SPEND[1], RISK)
ENDING_COLOURS = (colours.SERIES[1], colours.SPEND[1], RISK)
HOVER = ",.4~r"


def _unit(study: Study, rows: Sequence[Values]) -> tuple[float, str]:
    unit, title = charts.money_unit(max(row["cost"] for row in rows), study.scenario.currency)
    return unit, _("%s a year") % title


def _simulated(rows: Sequence[Values], across: str, unit: float) -> list[go.Scatter]:
    """A dot for each estimate, and a stroke over its 95 % interval."""
    drawn = [(row[across], row["simulated"]) for row in rows if "simulated" in row]
    if not drawn:
        return []
    x = [place for place, _estimate in drawn]
    strokes = [
        charts.line(
            "",
            [place] * 2,
            [(each["cost"] + sign * each["margin"]) / unit for sign in (-1, 1)],
            colours.INK,
            width=2,
        ).update(showlegend=False, hoverinfo="skip")
        for place, each in drawn
    ]
    costs = [each["cost"] / unit for _place, each in drawn]
    return [*strokes, charts.dots(_("Simulated"), x, costs, colours.INK, 6)]


def _stacked(
    rows: Sequence[Values], parts: dict[str, str], palette: Sequence[str], factor: float
) -> list[go.Bar]:
    """Policies that a limit rules out are paler. The first bar gives the legend its colour."""
    return [
        go.Bar(
            name=label,
            x=[row["years"] for row in rows],
            y=[factor * row[name] for row in rows],
            marker_color=[
                colour if row["is_allowed"] else colours.translucent(colour, 0.4) for row in rows
            ],
        )
        for (name, label), colour in zip(parts.items(), palette, strict=True)
    ]


def _by_interval(traces: Sequence[Any], title: str) -> go.Figure:
    chart = charts.yearly_figure(traces, title, HOVER).update_layout(barmode="stack")
    return chart.update_xaxes(title=_("Interval (years)"))


def cost_by_interval(study: Study) -> go.Figure:
    rows = study.varying("years")
    unit, title = _unit(study, rows)
    bars = _stacked(rows, cost_parts(), COST_COLOURS, 1 / unit)
    return _by_interval([*bars, *_simulated(rows, "years", unit)], title)


def endings_by_interval(study: Study) -> go.Figure:
    bars = _stacked(study.varying("years"), endings(), ENDING_COLOURS, PER_YEARS)
    return _by_interval(bars, _("In 10,000 years"))


def cost_by_quality(study: Study) -> go.Figure:
    rows = study.outcome["qualities"]
    unit, title = _unit(study, rows)
    qualities = [row["quality"] for row in rows]
    exact = charts.line(
        _("Exact"), qualities, [row["cost"] / unit for row in rows], colours.ACCENT, width=2
    )
    return charts.figure(
        [exact, *_simulated(rows, "quality", unit)],
        showlegend=True,
        xaxis={
            "title": _("Quality"),
            "type": "log",
            "tickvals": [2**each for each in range(1, 10)],
        },
        yaxis={
            "title": title,
            "type": "log",
            "dtick": "D2",
            "hoverformat": HOVER,
            "tickformat": ",~r",
        },
    )


def cost_by_technique(study: Study) -> go.Figure:
    rows = study.varying("technique")
    unit, title = _unit(study, rows)
    names = [charts.plain(study.technique(row["technique"])) for row in rows]
    bars = [bar.update(x=names) for bar in _stacked(rows, cost_parts(), COST_COLOURS, 1 / unit)]
    return charts.yearly_figure(bars, title, HOVER).update_layout(barmode="stack")


def cost_against_failures(study: Study) -> go.Figure:
    """A logarithmic axis has no place for the policies that never fail."""
    unit, title = _unit(study, study.policies)
    groups = (
        (
            _("Ruled out"),
            [row for row in study.policies if not row["is_allowed"]],
            colours.UNKNOWN,
            6,
        ),
        (_("Allowed"), [row for row in study.policies if row["is_allowed"]], colours.ACCENT, 7),
        (_("Recommended"), [study.best], colours.SERIES[1], 13),
    )
    is_logarithmic = all(PER_YEARS * row["failures"] > 1e-6 for row in study.policies)
    traces = [
        charts.dots(
            name,
            [PER_YEARS * row["failures"] for row in rows],
            [row["cost"] / unit for row in rows],
            colour,
            size,
            hovertext=[charts.plain(study.in_words(row)) for row in rows],
        )
        for name, rows, colour, size in groups
        if rows
    ]
    across = {"title": _("Failures in 10,000 years"), "hoverformat": ",.3~r", "tickformat": ",~r"}
    return charts.figure(
        traces,
        showlegend=True,
        xaxis=across | ({"type": "log", "dtick": 1} if is_logarithmic else {}),
        yaxis={"title": title, "rangemode": "tozero", "hoverformat": HOVER},
    )


def history(study: Study) -> go.Figure:
    """Grades are drawn by their rank, 1 being the best."""
    drawn, shift = study.outcome["history"], 1 if study.labels else 0
    states = np.add(drawn["states"], shift).tolist()
    years = range(1, len(states) + 1)
    read = {
        year: each + shift
        for year, each in zip(years, drawn["readings"], strict=True)
        if each is not None
    }
    threshold = [study.best["threshold"] + shift] * 2
    traces = [
        charts.dots(_("Readings"), read, read.values(), colours.MUTED, 5),
        charts.line(
            _("True grade") if shift else _("True size"),
            years,
            states,
            colours.ACCENT,
            width=2,
            shape="hv",
        ),
        charts.limit_line(_("Threshold"), [1, len(states)], threshold),
        *(
            charts.dots(
                label, [i + 1 for i in drawn[name]], [states[i] for i in drawn[name]], colour, 11
            )
            for name, label, colour in (
                ("repaired", _("Repairs"), colours.SERIES[2]),
                ("failed", _("Failures"), RISK),
            )
            if drawn[name]
        ),
    ]
    upward: dict[str, Any] = {"title": _("Defect size"), "hoverformat": HOVER}
    if study.labels:
        ranks = list(range(1, len(study.labels) + 1))
        names = [charts.plain(each) for each in study.labels]
        upward = {"title": _("Grade"), "tickvals": ranks, "ticktext": names}
    return charts.figure(traces, showlegend=True, xaxis={"title": _("Year")}, yaxis=upward)
