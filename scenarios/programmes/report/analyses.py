"""The curve of budget against outcome, and the table of sensitivities."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import django_tables2 as tables
import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui import charts, colours
from bridgeapp.ui.documents import Link, Panel, Reading
from bridgeapp.ui.formats import labelled, percent
from bridgeapp.ui.tables import MoneyColumn, NetworkTable, NumberColumn, PercentColumn
from scenarios.models import Scenario
from scenarios.programmes.figures import method_line
from scenarios.programmes.models import Analysis, Method
from scenarios.programmes.report.answers import NOTICEABLE, high_risks_label
from scenarios.questions.tables import result_table

Trials = Sequence[dict[str, Any]]


def analysis_panels(scenario: Scenario, reading: Reading) -> Iterator[Panel]:
    done = {each.name: each.trials for each in scenario.analyses.all()}
    if curve := done.get(Analysis.Name.CURVE):
        yield from _curve_panels(scenario, curve, reading)
    if trials := done.get(Analysis.Name.SENSITIVITY):
        yield Panel(
            _("Sensitivity"),
            table=_table(scenario, trials, "sensitivity", [_case(each) for each in trials]),
            note=_("Each case is optimised afresh with the same budgets, on the same draws."),
            is_wide=True,
            anchor="sensitivity",
        )
    url = scenario.network.url("scenario-analyse", scenario.pk)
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
            if scenario.is_stale
            else _("Each plans and simulates the scenario again, seven or eight times.")
        )
        buttons = [] if scenario.is_stale else buttons
        yield Panel(_("What if?"), buttons=buttons, note=note, is_wide=True)


def _case(trial: dict[str, Any]) -> str:
    if not trial["changes"]:
        return _("As it stands")
    name, step = next(iter(trial["changes"])), trial["step"]
    if name == "discount_pct":
        return _("Discount rate of %s") % percent(step / 100, 1)
    change = f"{'+' if step > 0 else '−'}{percent(abs(step) / 100)}"
    return (_("Costs %s") if name == "cost_change_pct" else _("Ageing speed %s")) % change


def _curve_panels(scenario: Scenario, trials: Trials, reading: Reading) -> Iterator[Panel]:
    planned = [each for each in trials if Method.OPTIMISED in each]
    last = scenario.outcome["years"][-1]
    outcomes = {
        "high_risks": _("%(what)s in %(year)s")
        % {"what": high_risks_label(scenario), "year": last},
        "exposure": _("Exposure"),
        "backlog": _("Backlog in %s") % last,
    }
    chosen, links = reading.pick("outcome", outcomes, "curve")
    has_chances = "chance" in planned[0][Method.OPTIMISED]
    for name in [chosen] if reading.medium == "page" else outcomes:
        title = _("Budget against outcome")
        title = title if reading.medium == "page" else labelled(title, outcomes[name])
        chart = _curve(scenario, planned, name, outcomes[name])
        note = _setback(planned) if name == "exposure" else ""
        yield Panel(
            title, chart, choices=[links], note=note, anchor="curve", is_wide=not has_chances
        )
    if has_chances:
        yield Panel(
            _("Budget against the chance of meeting the targets"),
            _curve(scenario, planned, "chance", _("Chance")),
            note=_("The shaded range is the sampling error, at 95 %."),
        )
    cases = [percent(each["factor"]) for each in trials]
    table = _table(scenario, trials, "curve", cases)
    yield Panel(_("Budget against outcome, in figures"), table=table, is_wide=True, is_folded=True)


def _setback(trials: Trials) -> str:
    """Why more money can leave more exposure, where it does."""
    exposures = [each[Method.OPTIMISED]["exposure"] for each in trials]
    if all(richer <= poorer * (1 + NOTICEABLE) for poorer, richer in pairwise(exposures)):
        return ""
    return _(
        "A larger budget can leave more exposure. It pays first for urgent works that a smaller "
        "one cannot afford, and is held to the high risks of a ranking that has more to spend."
    )


def _curve(scenario: Scenario, trials: Trials, name: str, y_title: str) -> go.Figure:
    unit, x_title = charts.money_unit(trials[-1]["budget"], scenario.currency)
    budgets, traces, y_unit = [each["budget"] / unit for each in trials], [], 1.0
    if name == "backlog":
        y_unit, y_title = charts.money_unit(trials[0][Method.RANKING][name], scenario.currency)
    for method in (Method.RANKING, Method.OPTIMISED):
        values = [each[method][name] for each in trials]
        if name == "chance":
            low, high, values = ([v[end] for v in values] for end in ("low", "high", "value"))
            traces.append(charts.band(budgets, low, high, colours.PROGRAMMES[method]))
        traces.append(method_line(method, budgets, [each / y_unit for each in values]))
    chart = charts.yearly_figure(traces, y_title, ",.1f")
    chart.update_xaxes(type="linear", title=_("%s a year") % x_title, hoverformat=",.3~r")
    if name == "chance":
        chart.update_yaxes(tickformat=".0%", hoverformat=".0%", range=[0, 1.03])
    return chart.update_yaxes(rangemode="normal") if name == "exposure" else chart


def _table(scenario: Scenario, trials: Trials, name: str, cases: Sequence[str]) -> NetworkTable:
    high_risks = high_risks_label(scenario)
    columns = {
        "case": tables.Column(_("Case")),
        "budget": MoneyColumn(_("Yearly budget")),
        "present_cost": MoneyColumn(_("Present cost")),
        "exposure": NumberColumn(_("Exposure")),
        "high_risks": NumberColumn(_("%s at the end") % high_risks, decimals=1),
        "ranking_high_risks": NumberColumn(_("With the ranking"), decimals=1),
        "backlog": MoneyColumn(_("Backlog at the end")),
        "chance": PercentColumn(_("Chance of meeting the targets")),
        "ranking_chance": PercentColumn(_("With the ranking")),
        "remark": tables.Column(_("Remark")),
    }
    rows = []
    for case, trial in zip(cases, trials, strict=True):
        row = {"case": case, "budget": trial["budget"]}
        for method, prefix in ((Method.OPTIMISED, ""), (Method.RANKING, "ranking_")):
            for key, value in trial.get(method, {}).items():
                row[prefix + key] = value["value"] if key == "chance" else value
        if not trial["is_reachable"]:
            row["remark"] = (
                _("Targets out of reach on average; planned for the least risk")
                if Method.OPTIMISED in trial
                else _("The works ordered cannot be paid")
            )
        rows.append(row)
    used = {key: each for key, each in columns.items() if any(key in row for row in rows)}
    return result_table(scenario, name, used, rows, orderable=False)
