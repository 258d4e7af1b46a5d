"""An inspection study's result: for its page, its calculation note and comparisons."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items
from bridgeapp.ui.formats import currency_symbol, number, significant
from inventory.models import ComponentKind
from scenarios.models import Scenario
from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.studies.inspection import figures, tables
from scenarios.studies.inspection.choices import Ceiling, own
from scenarios.studies.inspection.report import answers
from scenarios.studies.inspection.services.model_inputs import PER_YEARS
from scenarios.studies.inspection.study import Study, cost_parts


def document(scenario: Scenario, reading: Reading) -> Document:
    study = Study(scenario)
    panels = [
        *_charts(study),
        *_workload(study, reading),
        Panel(
            _("How sure is this policy?"),
            lines=list(answers.certainty(study)),
            table=tables.prices_table(study),
            is_wide=True,
        ),
        *_tables(study),
        *_assumptions(study),
    ]
    notices = list(answers.notices(study))
    return Document(answers.answer(study), answers.tiles(study), panels, notices)


def _charts(study: Study) -> Iterator[Panel]:
    notes = [_("With the recommended technique and threshold.")]
    if "simulated" in study.best:
        notes.append(_("Bars are exact; strokes are the simulation's 95 % intervals."))
    if not all(row["is_allowed"] for row in study.varying("years")):
        notes.append(_("A limit rules out the pale bars."))
    yield Panel(_("Cost against interval"), figures.cost_by_interval(study), note=" ".join(notes))
    note = _("A repair is premature when the true state has not reached the threshold.")
    yield Panel(_("How cycles end"), figures.endings_by_interval(study), note=note)
    if qualities := study.outcome["qualities"]:
        best = min(qualities, key=lambda row: row["cost"])
        note = _(
            "At the recommended interval, quality %(quality)s is the cheapest: %(cost)s a year."
        )
        note %= {"quality": significant(best["quality"], 4), "cost": study.amount(best["cost"])}
        yield Panel(_("Cost against quality"), figures.cost_by_quality(study), note=note)
    else:
        note = _("At the recommended interval and threshold.")
        yield Panel(_("Cost against technique"), figures.cost_by_technique(study), note=note)
    note = _("Each dot is a technique, an interval and a threshold.")
    yield Panel(_("Cost against failures"), figures.cost_against_failures(study), note=note)
    note = _("Drawn at random under the recommended policy. It is not a forecast.")
    yield Panel(_("One history"), figures.history(study), note=note, is_wide=True)


def _workload(study: Study, reading: Reading) -> Iterator[Panel]:
    if not (workload := study.outcome.get("workload")):
        return
    network, buttons = study.scenario.network, []
    counts = {name: number(workload[name]) for name in ("shortened", "lengthened", "kept")}
    lines = [_("Intervals shortened: %(shortened)s. Lengthened: %(lengthened)s.") % counts]
    if workload["kept"]:
        text = _(
            "Kept on a shorter interval: %(kept)s. They have a component that is urgent or due "
            "for repair, or were given a shorter interval than the network's."
        )
        lines.append(text % counts)
    if own(study.inputs, "ceiling") == Ceiling.DETAILED:
        lines.append(_("Detailed inspections have one interval for the network, in Settings."))
        buttons.append(Link(_("Inspection intervals"), network.url("intervals")))
    elif workload["moves"]:
        may_adopt = Right.EDIT in reading.rights
        label = _("Review and adopt") if may_adopt else _("Structures concerned")
        buttons.append(Link(label, network.url("study-adopt", study.scenario.pk)))
    note = _(
        "Today's column takes each structure's interval, the first technique and the recommended "
        "threshold. Repairs and failures are modelled at the nearest whole years, and leave out "
        "today's backlog."
    )
    table = tables.workload_table(study)
    yield Panel(_("Workload"), lines=lines, table=table, note=note, buttons=buttons, is_wide=True)


def _tables(study: Study) -> Iterator[Panel]:
    note = _("Costs are for one year. Repairs and failures are counted over 10,000 years.")
    table = tables.intervals_table(study)
    yield Panel(_("Interval by interval"), table=table, note=note, is_wide=True)
    note = _(
        "Costs are for one year. The excess is over the recommended policy, on the same draws; "
        "± is a 95 % margin. The cheapest allowed policies and those in the charts are simulated."
    )
    yield Panel(
        _("All the policies"),
        table=tables.policies_table(study),
        note=note if study.inputs["cycles"] else "",
        is_wide=True,
        is_folded=True,
    )


def _assumptions(study: Study) -> Iterator[Panel]:
    scenario, outcome = study.scenario, study.outcome
    context = {"scenario": scenario, **scenario.assumptions}
    if scenario.ageing_model_id:
        context["unit"] = ComponentKind.Unit(context["unit"]).label
        context["kind"] = _(context["kind"])
    if study.labels:
        context["restored"] = study.labels[outcome["start"]]
        context["failure_cost"] = study.amount(outcome["failure_cost"])
    else:
        context["life"] = number(outcome["unattended"]["years"], 1)
    lines = list_items("studies/inspection/assumptions.html", context)
    yield Panel(_("Assumptions and limits"), lines=lines, is_wide=True)
    if study.labels:
        table = tables.grades_table(study)
        yield Panel(_("One year, by grade"), table=table, is_wide=True, is_folded=True)


def summary(scenario: Scenario) -> ScenarioSummary:
    study = Study(scenario)
    best, symbol = study.best, currency_symbol(scenario.currency)
    costs = {"cost": _("Cost"), **cost_parts()}
    measures = [
        Measure(_("Interval (years)"), best["years"]),
        Measure(_("Technique"), study.technique(best["technique"])),
        Measure(_("Repair from"), study.threshold(best)),
        *(
            Measure(
                _("%(part)s (%(currency)s a year)") % {"part": label, "currency": symbol},
                best[name],
                decimals=study.decimals,
            )
            for name, label in costs.items()
        ),
        Measure(_("Failures in 10,000 years"), PER_YEARS * best["failures"], decimals=2),
        Measure(_("Mean cycle (years)"), best["cycle_years"], decimals=1),
    ]
    if workload := study.outcome.get("workload"):
        proposed = workload["proposed"]
        measures += [
            Measure(_("Inspections a year"), proposed["inspections"], decimals=1),
            Measure(_("Inspection budget"), proposed["inspection_cost"], "money"),
        ]
    rows, across = study.varying("years"), _("Interval (years)")
    years, failures = [row["years"] for row in rows], [PER_YEARS * row["failures"] for row in rows]
    curves = [
        Curve(_("Cost a year"), years, [row["cost"] for row in rows], "", across, is_money=True),
        Curve(_("Failures"), years, failures, _("In 10,000 years"), across),
    ]
    return ScenarioSummary(answers.gist(study), measures, curves)
