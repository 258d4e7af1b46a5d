"""A hindcast is put into words, drawn over its bands, and listed."""

from collections.abc import Sequence

import django_tables2 as tables
import plotly.graph_objects as go
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.networks.models import Network
from bridgeapp.ui import charts, colours
from bridgeapp.ui.documents import Link, Notice, paragraph, sentence
from bridgeapp.ui.formats import number, percent, significant
from bridgeapp.ui.tables import NetworkTable, NumberColumn, table_of
from scenarios.ageing.hindcast.schema import ERRATIC_DRIFT, Case, Findings, TrackRecord

NOTICEABLE_BIAS = 0.05


def answer(findings: Findings) -> str:
    """Say how often the bands held, how wide they were, and what simulations draw from that."""
    drift = significant(findings.drift, 2)
    if not findings.cases:
        text = _(
            "There is *too little history* to test the forecasts: that takes a hundred pairs of "
            "inspections to learn from, and later inspections to compare with. Until then, "
            "simulations let the pace of ageing drift by a usual %(drift)s."
        )
        return sentence(text, drift=drift)
    held = sentence(
        _(
            "Forecasts made from past years, on what was known then, held *%(held)s of %(cases)s* "
            "outcomes within their 90 %% bands (%(share)s). The median band is %(width)s as wide "
            "as its forecast."
        ),
        held=number(findings.held),
        cases=number(len(findings.cases)),
        share=percent(findings.coverage or 0),
        width=percent(findings.width or 0),
    )
    learnt = _("From their errors, every simulation lets the pace of ageing drift by *%(drift)s*.")
    erratic = _(
        "That is wide, because your history is erratic: inspectors, rules or weather have changed "
        "its pace from one period to the next."
    )
    return paragraph(
        held,
        _bias(findings.bias or 0),
        sentence(learnt, drift=drift),
        erratic if findings.drift > ERRATIC_DRIFT else "",
    )


def _bias(bias: float) -> str:
    if abs(bias) < NOTICEABLE_BIAS:
        return ""
    text = (
        _("Outcomes were typically %s higher.")
        if bias > 0
        else _("Outcomes were typically %s lower.")
    )
    return text % percent(abs(bias))


def record_notice(record: TrackRecord, network: Network) -> Notice:
    """Return what stands beside a simulated result's chances."""
    url = network.url("hindcast") + (f"?record={record.hindcast}" if record.hindcast else "")
    if record.cases:
        text = ngettext(
            "Tried on the network's past, %(held)s of %(cases)s forecast fell within its range; "
            "nine in ten should.",
            "Tried on the network's past, %(held)s of %(cases)s forecasts fell within their range; "
            "nine in ten should.",
            record.cases,
        ) % {"held": number(record.held), "cases": number(record.cases)}
    else:
        text = _("There is too little history to check these chances against.")
    if record.last_seen_year:
        unseen = _(
            "Half of the grades date from %s or before, and are aged as if no works had been done "
            "since but those recorded."
        )
        text = f"{text} {unseen % record.last_seen_year}"
    return Notice(text, Link(_("See the track record"), url), "info")


def bands_chart(cases: Sequence[Case]) -> go.Figure:
    """Draw what happened over the bands, for cases of one measure and one horizon."""
    years = [case.year for case in cases]
    medians = go.Scatter(
        name=_("Forecast, with its 90 % band"),
        x=years,
        y=[case.median for case in cases],
        customdata=[(case.low, case.high) for case in cases],
        hovertemplate="%{y:,} (%{customdata[0]:,} – %{customdata[1]:,})",
        mode="markers",
        marker={"color": colours.ACCENT, "symbol": "line-ew-open", "size": 16, "line_width": 2},
    )
    bands = go.Bar(
        x=years,
        y=[case.high - case.low for case in cases],
        base=[case.low for case in cases],
        width=0.4,
        marker_color=colours.translucent(colours.ACCENT, 0.2),
        showlegend=False,
        hoverinfo="skip",
    )
    traces = [bands, medians]
    for name, colour, held in (
        (_("Observed, within"), colours.INK, True),
        (_("Observed, outside"), colours.BANDS[-1], False),
    ):
        if own := [case for case in cases if case.held == held]:
            seen = [case.year for case in own], [case.observed for case in own]
            dots = charts.dots(name, *seen, colour, 9)
            traces.append(dots.update(marker_symbol="circle" if held else "x"))
    return charts.yearly_figure(traces, "")


def cases_table(findings: Findings, network: Network) -> NetworkTable:
    columns = {
        "measure": tables.Column(_("Measure")),
        "origin": tables.Column(_("Forecast from")),
        "year": tables.Column(_("For")),
        "low": NumberColumn(_("Low")),
        "median": NumberColumn(_("Median")),
        "high": NumberColumn(_("High")),
        "observed": NumberColumn(_("Observed")),
        "held": tables.Column(_("Within the band")),
        "drift": NumberColumn(_("Drift known then"), decimals=2),
    }
    rows = [
        case.model_dump()
        | {
            "measure": findings.label(case),
            "year": case.year,
            "held": _("yes") if case.held else _("no"),
        }
        for case in findings.cases
    ]
    return table_of("cases", columns, rows, network)
