"""A ship collision study's document serves its page, its calculation note and its workbook."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items
from bridgeapp.ui.formats import number
from scenarios.studies.ship import figures, tables
from scenarios.studies.ship.models import SavedShipStudy, letters
from scenarios.studies.ship.report.answers import notices, tiles, titled
from scenarios.studies.ship.schema.outcome import CollisionMethod, SetSensitivity
from scenarios.studies.ship.services import structures
from scenarios.studies.ship.services.recommendation import recommendation


def document(study: SavedShipStudy, reading: Reading) -> Document:
    reference = study.assumptions.structure
    structure = structures.follow(study.network, [reference])[0] if reference else None
    buttons = [Link(_("Its structure"), structure.get_absolute_url())] if structure else []
    panels = [*_risks(study), *_choices(study), *_sensitivities(study), *_workings(study)]
    warnings = list(notices(study, structure))
    return Document(recommendation(study), list(tiles(study)), panels, warnings, buttons)


def _leads(study: SavedShipStudy) -> dict[CollisionMethod, SetSensitivity]:
    """Return the leading set of each method that has options to compare."""
    return {method: lead for method in CollisionMethod if (lead := study.outcome.by(method).lead)}


def _risks(study: SavedShipStudy) -> Iterator[Panel]:
    notes = {
        CollisionMethod.FEASIBILITY: _(
            "Present cost of each pier's losses, unprotected and taken alone."
        ),
        CollisionMethod.AASHTO: _("Yearly chance that each pier collapses, unprotected."),
    }
    for method, note in notes.items():
        yield Panel(titled(method, _("Risk by pier")), figures.channel(study, method), note=note)


def _choices(study: SavedShipStudy) -> Iterator[Panel]:
    leads = _leads(study)
    if leads:
        yield Panel(_("Options"), table=tables.options(study), is_wide=True)
    notes = {
        CollisionMethod.FEASIBILITY: _(
            "Present values. Each set counts the risk of its own piers only."
        ),
        CollisionMethod.AASHTO: _("Present values. Each set counts the risk of the whole bridge."),
    }
    for method, lead in leads.items():
        chart, title = figures.costs(study, method, lead), titled(method, _("Costs"))
        yield Panel(title, chart, note=notes[method], is_wide=len(leads) == 1)
    for method in leads:
        note = _(
            "Sets compared: %(count)s. Listed: the leading ones, and each option alone. A set "
            "pays from its break-even traffic; with none shown, it never does."
        ) % {"count": number(study.outcome.by(method).count)}
        table = tables.sets(study, method)
        yield Panel(titled(method, _("Sets")), table=table, note=note, is_wide=True)


def _sensitivities(study: SavedShipStudy) -> Iterator[Panel]:
    leads = _leads(study)
    for method, lead in leads.items():
        break_even = study.outcome.by(method).set_of(lead.options).break_even
        text = _("%(options)s pays from %(even)s transits a year; there are %(today)s today.")
        if break_even is None:
            text = _("%(options)s pays at no level of traffic; there are %(today)s transits today.")
        note = text % {
            "options": letters(lead.options),
            "even": number(break_even or 0),
            "today": number(study.outcome.transits),
        }
        chart = figures.against_traffic(study, method, lead)
        yield Panel(titled(method, _("Traffic")), chart, note=note)
    for method, lead in leads.items():
        text = _("Change in the net benefit of %(options)s, with one input varied at a time.")
        note = text % {"options": letters(lead.options)}
        if method == CollisionMethod.FEASIBILITY:
            note += " " + _("Resistance is not a term of this method.")
        chart = figures.tornado(study, method, lead)
        yield Panel(titled(method, _("Sensitivity")), chart, note=note)
    for method in leads:
        text = _("Shares of the same %(count)s cases. Nine in ten lie between low and high.")
        note = text % {"count": number(study.inputs.draws)}
        table = tables.chances(study, method)
        yield Panel(titled(method, _("Uncertainty")), table=table, note=note, is_wide=True)


def _workings(study: SavedShipStudy) -> Iterator[Panel]:
    yield Panel(_("Pier by pier"), table=tables.piers(study), is_wide=True)
    lines = list_items("studies/ship/assumptions.html", {"study": study})
    yield Panel(_("Formulas, assumptions and limits"), lines=lines, is_wide=True)
    terms = {
        CollisionMethod.FEASIBILITY: tables.feasibility_terms(study),
        CollisionMethod.AASHTO: tables.aashto_terms(study),
    }
    for method, table in terms.items():
        if table.rows:
            yield Panel(titled(method, _("Terms")), table=table, is_wide=True, is_folded=True)
