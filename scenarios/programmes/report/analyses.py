"""These panels show the curve of budget against outcome, and the table of sensitivities."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import django_tables2 as tables
import plotly.graph_objects as go
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui import charts, colours
from bridgeapp.ui.documents import Document, Link, Panel, Reading, paragraph
from bridgeapp.ui.formats import labelled, percent, short_date
from bridgeapp.ui.tables import (
    EstimateColumn,
    ForecastColumn,
    MoneyColumn,
    NetworkTable,
    PercentColumn,
)
from scenarios.programmes.figures import method_line
from scenarios.programmes.models import Analysis, SavedProgramme
from scenarios.programmes.report.answers import NOTICEABLE
from scenarios.programmes.report.names import high_risks_label, method_label, risk_points_in_words
from scenarios.programmes.schema.analyses import Trial, TrialFigures, Trials
from scenarios.programmes.schema.outcome import (
    Method,
)
from scenarios.programmes.schema.targets import unit_of
from scenarios.questions.tables import result_table

Figure = Callable[[TrialFigures], float]
COMPARED = (Method.RANKING, Method.OPTIMISED)


def analysis_panels(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    """Yield the analyses that belong to the result; those made after its approval stand apart."""
    for analysis in saved.scenario.analyses.order_by("name"):
        if not analysis.is_after_approval:
            yield from _panels_of(analysis, saved, reading)
    if not saved.scenario.approved_at:
        yield from _offers(saved, reading)


def later_analyses(saved: SavedProgramme, reading: Reading) -> Document:
    panels = []
    for analysis in saved.scenario.analyses.order_by("name"):
        if analysis.is_after_approval:
            day = short_date(timezone.localdate(analysis.created_at))
            own = _panels_of(analysis, saved, reading)
            panels += [replace(panel, title=f"{panel.title} ({day})") for panel in own]
    answer = _("Analyses made after the approval stand here, and are no part of the approved plan.")
    return Document(answer, panels=[*panels, *_offers(saved, reading)])


def _panels_of(analysis: Analysis, saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    trials = Trials.from_stored(analysis.trials).trials
    if analysis.name == Analysis.Name.CURVE:
        yield from _curve_panels(saved, trials, reading)
    else:
        yield Panel(
            _("Sensitivity"),
            table=_table(saved, trials, "sensitivity", list(map(_case, trials))),
            note=paragraph(
                _("Each case is optimised afresh with the same budgets, on the same draws."),
                risk_points_in_words(),
            ),
            is_wide=True,
            anchor="sensitivity",
        )


def _offers(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    done = set(saved.scenario.analyses.values_list("name", flat=True))
    url = saved.network.url("scenario-analyse", saved.scenario.pk)
    offers = {
        Analysis.Name.CURVE: _("Draw the curve of budget against outcome"),
        Analysis.Name.SENSITIVITY: _("Try other costs, ageing and discount rates"),
    }
    buttons = [
        Link(label, f"{url}?name={name}", posts=True)
        for name, label in offers.items()
        if name not in done
    ]
    if buttons and reading.medium == "page" and Right.COMPUTE in reading.rights:
        note = (
            _("The data has changed since; copy this scenario, and analyse the copy.")
            if saved.scenario.is_stale
            else _("Each plans and simulates the scenario again, seven or eight times.")
        )
        buttons = [] if saved.scenario.is_stale else buttons
        yield Panel(_("What if?"), buttons=buttons, note=note, is_wide=True)


def _case(trial: Trial) -> str:
    change = f"{'+' if trial.step > 0 else '−'}{percent(abs(trial.step) / 100)}"
    if trial.changes.discount_pct is not None:
        return _("Discount rate of %s") % percent(trial.step / 100, 1)
    if trial.changes.cost_change_pct is not None:
        return _("Costs %s") % change
    if trial.changes.ageing_change_pct is not None:
        return _("Ageing speed %s") % change
    return _("As it stands")


def _curve_panels(
    saved: SavedProgramme, trials: Sequence[Trial], reading: Reading
) -> Iterator[Panel]:
    planned, last = [trial for trial in trials if trial.optimised], saved.outcome.years[-1]
    high_risks = _("%(what)s in %(year)s") % {"what": high_risks_label(saved), "year": last}
    outcomes: dict[str, tuple[str, Figure]] = {
        "high_risks": (high_risks, lambda figures: figures.high_risks),
        "exposure": (_("Risk points"), lambda figures: figures.exposure),
        "backlog": (
            _("Cost to reach the target state in %s") % last,
            lambda figures: figures.backlog,
        ),
    }
    if planned[0].methods[Method.OPTIMISED].target is not None:
        label = labelled(_("Target %s") % 1, unit_of(saved.outcome.targets[0]))
        outcomes = {"target": (label, lambda figures: figures.target or 0), **outcomes}
    labels = {name: label for name, (label, _figure) in outcomes.items()}
    chosen, links = reading.pick("outcome", labels, "curve")
    has_chances = planned[0].methods[Method.OPTIMISED].chance is not None
    for name in [chosen] if reading.medium == "page" else outcomes:
        (label, figure), title, note = outcomes[name], _("Budget against outcome"), ""
        chart = _curve(saved, planned, figure, "" if name == "backlog" else label)
        if name == "exposure":
            chart.update_yaxes(rangemode="normal")
            note = paragraph(risk_points_in_words(), _setback(planned))
        title = title if reading.medium == "page" else labelled(title, label)
        yield Panel(
            title, chart, choices=[links], note=note, anchor="curve", is_wide=not has_chances
        )
    if has_chances:
        yield Panel(
            _("Budget against the chance of meeting the targets"),
            _chance_curve(saved, planned),
            note=_("The shaded range is the sampling error, at 95 %."),
        )
    cases = [percent(trial.factor) for trial in trials]
    table = _table(saved, trials, "curve", cases)
    yield Panel(_("Budget against outcome, in figures"), table=table, is_wide=True, is_folded=True)


def _setback(trials: Sequence[Trial]) -> str:
    """Say why more money can leave more exposure, where it does."""
    exposures = [trial.optimised.exposure for trial in trials if trial.optimised]
    if all(richer <= poorer * (1 + NOTICEABLE) for poorer, richer in pairwise(exposures)):
        return ""
    return _(
        "A larger budget can leave more risk. It pays first for urgent works that a smaller "
        "one cannot afford, and is held to the high risks of a ranking that has more to spend."
    )


def _budget_axis(
    saved: SavedProgramme, trials: Sequence[Trial]
) -> tuple[list[float], dict[str, str]]:
    unit, title = charts.money_unit(trials[-1].budget, saved.currency)
    axis = {"type": "linear", "title": _("%s a year") % title, "hoverformat": ",.3~r"}
    return [trial.budget / unit for trial in trials], axis


def _curve(
    saved: SavedProgramme, trials: Sequence[Trial], figure: Figure, y_title: str
) -> go.Figure:
    """Draw one figure of both methods against the budget. With no title, it is money."""
    (budgets, axis), unit = _budget_axis(saved, trials), 1.0
    if not y_title:
        unit, y_title = charts.money_unit(figure(trials[0].methods[Method.RANKING]), saved.currency)
    traces = [
        method_line(
            saved, method, budgets, [figure(trial.methods[method]) / unit for trial in trials]
        )
        for method in COMPARED
    ]
    return charts.yearly_figure(traces, y_title, ",.1f").update_xaxes(axis)


def _chance_curve(saved: SavedProgramme, trials: Sequence[Trial]) -> go.Figure:
    (budgets, axis), traces = _budget_axis(saved, trials), []
    for method in COMPARED:
        chances = [chance for trial in trials if (chance := trial.methods[method].chance)]
        low, high = [chance.low for chance in chances], [chance.high for chance in chances]
        traces.append(charts.band(budgets, low, high, colours.PROGRAMMES[method]))
        traces.append(method_line(saved, method, budgets, [chance.value for chance in chances]))
    chart = charts.yearly_figure(traces, _("Chance"), ",.1f").update_xaxes(axis)
    return chart.update_yaxes(tickformat=".0%", hoverformat=".0%", range=[0, 1.03])


def _table(
    saved: SavedProgramme, trials: Sequence[Trial], name: str, cases: Sequence[str]
) -> NetworkTable:
    high_risks, ranking = high_risks_label(saved), method_label(saved, Method.RANKING)
    ranked = ranking if saved.is_of_projects else _("With the ranking")
    columns = {
        "case": tables.Column(_("Case")),
        "budget": MoneyColumn(_("Yearly budget")),
        "present_cost": EstimateColumn(_("Present cost")),
        "exposure": ForecastColumn(_("Risk points"), exported_as=_("Exposure")),
        "high_risks": ForecastColumn(_("%s at the end") % high_risks, decimals=1),
        "ranking_high_risks": ForecastColumn(ranked, decimals=1),
        "backlog": EstimateColumn(_("Cost to reach the target state")),
        "chance": PercentColumn(_("Chance of meeting the targets")),
        "ranking_chance": PercentColumn(ranked),
        "remark": tables.Column(_("Remark")),
    }
    rows = []
    for case, trial in zip(cases, trials, strict=True):
        row: dict[str, object] = {"case": case, "budget": trial.budget}
        if trial.optimised and trial.ranking:
            row |= trial.optimised.model_dump(exclude={"chance"})
            row["ranking_high_risks"] = trial.ranking.high_risks
            if trial.optimised.chance and trial.ranking.chance:
                row["chance"] = trial.optimised.chance.value
                row["ranking_chance"] = trial.ranking.chance.value
        if not trial.is_reachable:
            row["remark"] = (
                _("Targets out of reach on average; planned for the least risk")
                if trial.optimised
                else _("The works ordered cannot be paid")
            )
        rows.append(row)
    used = {key: column for key, column in columns.items() if any(key in row for row in rows)}
    return result_table(saved.scenario, name, used, rows, orderable=False)
