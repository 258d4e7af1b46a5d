"""An inspection study's document serves its page, its calculation note and its workbook."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items
from bridgeapp.ui.formats import number, significant
from inventory.models import ComponentKind
from scenarios.studies.inspection import figures, tables
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.report import answers
from scenarios.studies.inspection.schema.inputs import Ceiling


def document(study: SavedInspectionStudy, reading: Reading) -> Document:
    panels = [
        *_charts(study),
        *_workload(study, reading),
        Panel(
            _("How sure is this policy?"),
            lines=list(answers.certainty(study)),
            table=tables.price_sensitivity_table(study),
            is_wide=True,
        ),
        *_tables(study),
        *_assumptions(study),
    ]
    notices = list(answers.notices(study))
    return Document(answers.answer(study), answers.tiles(study), panels, notices)


def _charts(study: SavedInspectionStudy) -> Iterator[Panel]:
    notes = [_("With the recommended technique and threshold.")]
    if study.best.simulated:
        notes.append(_("Bars are exact; strokes are the simulation's 95 % intervals."))
    if not all(policy.is_allowed for policy in study.policies_by_interval):
        notes.append(_("A limit rules out the pale bars."))
    yield Panel(_("Cost against interval"), figures.cost_by_interval(study), note=" ".join(notes))
    note = _("A repair is premature when the true state has not reached the threshold.")
    yield Panel(_("How cycles end"), figures.endings_by_interval(study), note=note)
    if qualities := study.outcome.qualities:
        best = min(qualities, key=lambda trial: trial.cost)
        note = _(
            "At the recommended interval, quality %(quality)s is the cheapest: %(cost)s a year."
        )
        note %= {"quality": significant(best.quality, 4), "cost": study.amount(best.cost)}
        yield Panel(_("Cost against quality"), figures.cost_by_quality(study), note=note)
    else:
        note = _("At the recommended interval and threshold.")
        yield Panel(_("Cost against technique"), figures.cost_by_technique(study), note=note)
    note = _("Each dot is a technique, an interval and a threshold.")
    yield Panel(_("Cost against failures"), figures.cost_against_failures(study), note=note)
    note = _("Drawn at random under the recommended policy. It is not a forecast.")
    yield Panel(_("One history"), figures.history(study), note=note, is_wide=True)


def _workload(study: SavedInspectionStudy, reading: Reading) -> Iterator[Panel]:
    if not (workload := study.outcome.workload):
        return
    network, buttons = study.network, []
    counts = {
        "shortened": number(workload.shortened),
        "lengthened": number(workload.lengthened),
        "kept": number(workload.kept),
    }
    lines = [_("Intervals shortened: %(shortened)s. Lengthened: %(lengthened)s.") % counts]
    if workload.kept:
        text = _(
            "Kept on a shorter interval: %(kept)s. They have a component that is urgent or due "
            "for repair, or were given a shorter interval than the network's."
        )
        lines.append(text % counts)
    if study.inputs.ceiling == Ceiling.DETAILED:
        lines.append(_("Detailed inspections have one interval for the network, in Settings."))
        buttons.append(Link(_("Inspection intervals"), network.url("intervals")))
    elif workload.moves:
        may_adopt = Right.EDIT in reading.rights
        label = _("Review and adopt") if may_adopt else _("Structures concerned")
        buttons.append(Link(label, network.url("study-adopt", study.scenario.pk)))
    note = _(
        "Today's column takes each structure's interval, the first technique and the recommended "
        "threshold. Repairs and failures are modelled at the nearest whole years, and leave out "
        "the repairs that are due today."
    )
    table = tables.workload_table(study, workload)
    yield Panel(_("Workload"), lines=lines, table=table, note=note, buttons=buttons, is_wide=True)


def _tables(study: SavedInspectionStudy) -> Iterator[Panel]:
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
        note=note if study.inputs.cycles else "",
        is_wide=True,
        is_folded=True,
    )


def _assumptions(study: SavedInspectionStudy) -> Iterator[Panel]:
    component, grades = study.assumptions.component, study.outcome.grades
    context: dict[str, object] = {"study": study, "component": component}
    if component:
        context |= {"unit": ComponentKind.Unit(component.unit).label, "kind": _(component.kind)}
    if grades:
        context["restored"] = grades.labels[grades.start]
        context["failure_cost"] = study.amount(grades.failure_cost)
    if unattended := study.outcome.unattended:
        context["life"] = number(unattended.years, 1)
    lines = list_items("studies/inspection/assumptions.html", context)
    yield Panel(_("Assumptions and limits"), lines=lines, is_wide=True)
    if grades:
        table = tables.grades_table(study, grades)
        yield Panel(_("One year, by grade"), table=table, is_wide=True, is_folded=True)
