"""These charts show an inspection study's costs and failures, and one sample history."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.schema.inputs import PER_YEARS
from scenarios.studies.inspection.schema.outcome import (
    CostPart,
    CycleEnding,
    TriedPolicy,
    YearlyPerformance,
)

RISK = colours.BANDS[-1]
COST_COLOURS = dict(zip(CostPart, (colours.ACCENT, colours.SPEND[1], RISK), strict=True))
ENDING_COLOURS = dict(zip(CycleEnding, (colours.SERIES[1], colours.SPEND[1], RISK), strict=True))
HOVER = ",.4~r"


def _unit(study: SavedInspectionStudy, shown: Sequence[YearlyPerformance]) -> tuple[float, str]:
    unit, title = charts.money_unit(max(performance.cost for performance in shown), study.currency)
    return unit, _("%s a year") % title


def _simulated(
    positions: Sequence[float], shown: Sequence[YearlyPerformance], unit: float
) -> list[go.Scatter]:
    """Draw a dot for each simulated cost, and a stroke over its 95 % interval."""
    estimates = {
        position: performance.simulated
        for position, performance in zip(positions, shown, strict=True)
        if performance.simulated
    }
    if not estimates:
        return []
    strokes = [
        charts.line(
            "",
            [position] * 2,
            [(estimate.cost + sign * estimate.margin) / unit for sign in (-1, 1)],
            colours.INK,
            width=2,
        ).update(showlegend=False, hoverinfo="skip")
        for position, estimate in estimates.items()
    ]
    costs = [estimate.cost / unit for estimate in estimates.values()]
    return [*strokes, charts.dots(_("Simulated"), list(estimates), costs, colours.INK, 6)]


def _bars(name: str, policies: Sequence[TriedPolicy], heights: list[float], colour: str) -> go.Bar:
    """Draw a bar for each policy, paler where a limit rules the policy out."""
    return go.Bar(
        name=name,
        x=[policy.years for policy in policies],
        y=heights,
        marker_color=[
            colour if policy.is_allowed else colours.translucent(colour, 0.4) for policy in policies
        ],
    )


def _cost_bars(policies: Sequence[TriedPolicy], unit: float) -> list[go.Bar]:
    return [
        _bars(
            str(part.label),
            policies,
            [1 / unit * policy.cost_parts[part] for policy in policies],
            colour,
        )
        for part, colour in COST_COLOURS.items()
    ]


def _by_interval(traces: Sequence[go.Bar | go.Scatter], title: str) -> go.Figure:
    chart = charts.yearly_figure(traces, title, HOVER).update_layout(barmode="stack")
    return chart.update_xaxes(title=_("Interval (years)"))


def cost_by_interval(study: SavedInspectionStudy) -> go.Figure:
    policies = study.policies_by_interval
    unit, title = _unit(study, policies)
    simulated = _simulated([policy.years for policy in policies], policies, unit)
    return _by_interval([*_cost_bars(policies, unit), *simulated], title)


def endings_by_interval(study: SavedInspectionStudy) -> go.Figure:
    policies = study.policies_by_interval
    bars = [
        _bars(
            str(ending.label),
            policies,
            [PER_YEARS * policy.endings[ending] for policy in policies],
            colour,
        )
        for ending, colour in ENDING_COLOURS.items()
    ]
    return _by_interval(bars, _("In 10,000 years"))


def cost_by_quality(study: SavedInspectionStudy) -> go.Figure:
    trials = study.outcome.qualities
    unit, title = _unit(study, trials)
    qualities = [trial.quality for trial in trials]
    costs = [trial.cost / unit for trial in trials]
    exact = charts.line(_("Exact"), qualities, costs, colours.ACCENT, width=2)
    return charts.figure(
        [exact, *_simulated(qualities, trials, unit)],
        showlegend=True,
        xaxis={
            "title": _("Quality"),
            "type": "log",
            "tickvals": [2**power for power in range(1, 10)],
        },
        yaxis={
            "title": title,
            "type": "log",
            "dtick": "D2",
            "hoverformat": HOVER,
            "tickformat": ",~r",
        },
    )


def cost_by_technique(study: SavedInspectionStudy) -> go.Figure:
    policies = study.policies_by_technique
    unit, title = _unit(study, policies)
    names = [charts.plain(study.technique_name(policy)) for policy in policies]
    bars = [bar.update(x=names) for bar in _cost_bars(policies, unit)]
    return charts.yearly_figure(bars, title, HOVER).update_layout(barmode="stack")


def cost_against_failures(study: SavedInspectionStudy) -> go.Figure:
    """Plot every policy, with failures on a logarithmic axis unless some policy never fails."""
    policies = study.outcome.policies
    unit, title = _unit(study, policies)
    allowed = [policy for policy in policies if policy.is_allowed]
    ruled_out = [policy for policy in policies if not policy.is_allowed]
    groups = (
        (_("Ruled out"), ruled_out, colours.UNKNOWN, 6),
        (_("Allowed"), allowed, colours.ACCENT, 7),
        (_("Recommended"), [study.best], colours.SERIES[1], 13),
    )
    is_logarithmic = all(PER_YEARS * policy.failures > 1e-6 for policy in policies)
    traces = [
        charts.dots(
            name,
            [PER_YEARS * policy.failures for policy in group],
            [policy.cost / unit for policy in group],
            colour,
            size,
            hovertext=[charts.plain(study.in_words(policy)) for policy in group],
        )
        for name, group, colour, size in groups
        if group
    ]
    across = {"title": _("Failures in 10,000 years"), "hoverformat": ",.3~r", "tickformat": ",~r"}
    return charts.figure(
        traces,
        showlegend=True,
        xaxis=across | ({"type": "log", "dtick": 1} if is_logarithmic else {}),
        yaxis={"title": title, "rangemode": "tozero", "hoverformat": HOVER},
    )


def history(study: SavedInspectionStudy) -> go.Figure:
    """Plot the sample history. Grades are drawn by their rank, 1 being the best."""
    drawn, labels = study.outcome.history, study.grade_labels
    shift = 1 if labels else 0
    states = np.add(drawn.states, shift).tolist()
    years = range(1, len(states) + 1)
    readings = {
        year: reading + shift
        for year, reading in zip(years, drawn.readings, strict=True)
        if reading is not None
    }
    events = (
        (_("Repairs"), drawn.repaired, colours.SERIES[2]),
        (_("Failures"), drawn.failed, RISK),
    )
    traces = [
        charts.dots(_("Readings"), readings, readings.values(), colours.MUTED, 5),
        charts.line(
            _("True grade") if labels else _("True size"),
            years,
            states,
            colours.ACCENT,
            width=2,
            shape="hv",
        ),
        charts.limit_line(_("Threshold"), [1, len(states)], [study.best.threshold + shift] * 2),
        *(
            charts.dots(
                name,
                [years[place] for place in places],
                [states[place] for place in places],
                colour,
                11,
            )
            for name, places, colour in events
            if places
        ),
    ]
    upward: dict[str, object] = {"title": _("Defect size"), "hoverformat": HOVER}
    if labels:
        ranks = list(range(1, len(labels) + 1))
        names = [charts.plain(label) for label in labels]
        upward = {"title": _("Grade"), "tickvals": ranks, "ticktext": names}
    return charts.figure(traces, showlegend=True, xaxis={"title": _("Year")}, yaxis=upward)
