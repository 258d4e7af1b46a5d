"""A ship collision study is listed and compared by these few figures and curves."""

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import short_money
from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.studies.ship.models import SavedShipStudy, odds
from scenarios.studies.ship.report.answers import titled
from scenarios.studies.ship.schema.outcome import CollisionMethod


def summary(study: SavedShipStudy) -> ScenarioSummary:
    measures, curves = _compliance_measures(study), []
    for method in CollisionMethod:
        found = study.outcome.by(method)
        net = found.set_of(found.best).net if found.best else 0
        measures.append(Measure(titled(method, _("Best set")), study.in_words(found.best)))
        measures.append(Measure(titled(method, _("Best net benefit")), net, "money", is_exact=True))
        if lead := found.lead:
            title = titled(method, _("Net benefit of the leading set"))
            across = _("Transits a year")
            curves.append(Curve(title, lead.transits, lead.nets, "", across, is_money=True))
    return ScenarioSummary(_gist(study), measures, curves)


def _compliance_measures(study: SavedShipStudy) -> list[Measure]:
    outcome, aashto = study.outcome, study.outcome.aashto
    frequency = aashto.unprotected.frequency
    measures = [
        Measure(_("Transits a year"), outcome.transits, is_exact=True),
        Measure(_("Cost of a year's closure"), outcome.closure_cost, "money", is_exact=True),
        Measure(
            _("Method II: collapses in 10,000 years"), 1e4 * frequency, decimals=2, is_exact=True
        ),
        Measure(
            _("Method II: limit, in 10,000 years"), 1e4 * outcome.limit, decimals=2, is_exact=True
        ),
    ]
    label = _("Method II: cheapest compliant set")
    if aashto.compliant is None:
        return [*measures, Measure(label, _("None"))]
    compliant = aashto.set_of(aashto.compliant)
    return [
        *measures,
        Measure(label, study.in_words(compliant.options)),
        Measure(_("Method II: cost of complying"), compliant.cost, "money", is_exact=True),
        Measure(_("Method II: chance of complying"), compliant.chance_meets, "percent"),
    ]


def _gist(study: SavedShipStudy) -> str:
    aashto = study.outcome.aashto
    if aashto.compliant is None:
        text = _("Collapse %(bare)s a year; no set of options meets the limit")
    elif aashto.compliant:
        text = _("Collapse %(bare)s a year; %(cost)s of protection meets the limit")
    else:
        text = _("Collapse %(bare)s a year, within the limit")
    cost = short_money(aashto.set_of(aashto.advised).cost, study.currency)
    gist = text % {"bare": odds(aashto.unprotected.frequency), "cost": cost}
    if study.assumptions.is_invented:
        return _("%(result)s (invented figures)") % {"result": gist}
    return gist
