"""A ship collision study's result: for its page, its note, its workbook and comparisons."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items
from bridgeapp.ui.formats import number
from scenarios.models import Scenario
from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.studies.ship import figures, tables
from scenarios.studies.ship.choices import METHODS
from scenarios.studies.ship.report import answers
from scenarios.studies.ship.services import subjects
from scenarios.studies.ship.services.outcomes import row_of


def document(study: Scenario, reading: Reading) -> Document:
    reference = study.assumptions["structure"]
    structure = subjects.follow(study.network, [reference])[0] if reference else None
    buttons = [Link(_("Its structure"), structure.get_absolute_url())] if structure else []
    panels = [*_risks(study), *_choices(study), *_doubts(study), *_workings(study)]
    notices = list(answers.notices(study, structure))
    return Document(answers.answer(study), list(answers.tiles(study)), panels, notices, buttons)


def _title(method: str, subject: str) -> str:
    return _("%(subject)s: %(method)s") % {"subject": subject, "method": METHODS[method]}


def _with_options(study: Scenario) -> list[str]:
    return [method for method in METHODS if study.outcome[method]["lead"]]


def _risks(study: Scenario) -> Iterator[Panel]:
    notes = {
        "feasibility": _("Present cost of each pier's losses, unprotected and taken alone."),
        "aashto": _("Yearly chance that each pier collapses, unprotected."),
    }
    for method, note in notes.items():
        yield Panel(_title(method, _("Risk by pier")), figures.channel(study, method), note=note)


def _choices(study: Scenario) -> Iterator[Panel]:
    methods = _with_options(study)
    if methods:
        yield Panel(_("Options"), table=tables.options(study), is_wide=True)
    notes = {
        "feasibility": _("Present values. Each set counts the risk of its own piers only."),
        "aashto": _("Present values. Each set counts the risk of the whole bridge."),
    }
    for method in methods:
        chart, title = figures.costs(study, method), _title(method, _("Costs"))
        yield Panel(title, chart, note=notes[method], is_wide=len(methods) == 1)
    for method in methods:
        note = _(
            "Sets compared: %(count)s. Listed: the leading ones, and each option alone. A set "
            "pays from its break-even traffic; with none shown, it never does."
        ) % {"count": number(study.outcome[method]["count"])}
        table = tables.sets(study, method)
        yield Panel(_title(method, _("Sets")), table=table, note=note, is_wide=True)


def _doubts(study: Scenario) -> Iterator[Panel]:
    methods = _with_options(study)
    leads = {
        each: row_of(study.outcome[each], study.outcome[each]["lead"]["options"])
        for each in methods
    }
    for method, row in leads.items():
        text = _("%(options)s pays from %(even)s transits a year; there are %(today)s today.")
        if row["break_even"] is None:
            text = _("%(options)s pays at no level of traffic; there are %(today)s transits today.")
        note = text % {
            "options": answers.letters(row["options"]),
            "even": number(row["break_even"] or 0),
            "today": number(study.outcome["transits"]),
        }
        yield Panel(_title(method, _("Traffic")), figures.against_traffic(study, method), note=note)
    for method, row in leads.items():
        text = _("Change in the net benefit of %(options)s, with one input varied at a time.")
        note = text % {"options": answers.letters(row["options"])}
        if method == "feasibility":
            note += " " + _("Resistance is not a term of this method.")
        yield Panel(_title(method, _("Sensitivity")), figures.tornado(study, method), note=note)
    for method in methods:
        text = _("Shares of the same %(count)s cases. Nine in ten lie between low and high.")
        note = text % {"count": number(study.inputs["draws"])}
        table = tables.chances(study, method)
        yield Panel(_title(method, _("Uncertainty")), table=table, note=note, is_wide=True)


def _workings(study: Scenario) -> Iterator[Panel]:
    yield Panel(_("Pier by pier"), table=tables.piers(study), is_wide=True)
    lines = list_items("studies/ship/assumptions.html", {"study": study})
    yield Panel(_("Formulas, assumptions and limits"), lines=lines, is_wide=True)
    terms = {"feasibility": tables.feasibility_terms(study), "aashto": tables.aashto_terms(study)}
    for method, table in terms.items():
        if table.rows:
            yield Panel(_title(method, _("Terms")), table=table, is_wide=True, is_folded=True)


def summary(study: Scenario) -> ScenarioSummary:
    outcome, method = study.outcome, study.outcome["aashto"]
    bare = row_of(method, [])
    measures = [
        Measure(_("Transits a year"), outcome["transits"]),
        Measure(_("Cost of a year's closure"), outcome["closure_cost"], "money"),
        Measure(_("Method II: collapses in 10,000 years"), 1e4 * bare["frequency"], decimals=2),
        Measure(_("Method II: limit, in 10,000 years"), 1e4 * outcome["limit"], decimals=2),
    ]
    label = _("Method II: cheapest compliant set")
    if method["compliant"] is None:
        measures.append(Measure(label, _("None")))
    else:
        row = row_of(method, method["compliant"])
        measures += [
            Measure(label, answers.in_words(study, row["options"])),
            Measure(_("Method II: cost of complying"), row["cost"], "money"),
            Measure(_("Method II: chance of complying"), row["chance_meets"], "percent"),
        ]
    curves = []
    for code in METHODS:
        best, lead = outcome[code]["best"], outcome[code]["lead"]
        net = row_of(outcome[code], best)["net"] if best else 0
        measures.append(Measure(_title(code, _("Best set")), answers.in_words(study, best)))
        measures.append(Measure(_title(code, _("Best net benefit")), net, "money"))
        if lead:
            title, across = _title(code, _("Net benefit of the leading set")), _("Transits a year")
            curves.append(Curve(title, lead["transits"], lead["nets"], "", across, is_money=True))
    return ScenarioSummary(answers.gist(study), measures, curves)
