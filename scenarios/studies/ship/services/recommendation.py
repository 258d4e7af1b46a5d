"""A study's recommendation is worded here, for its own report and for its structure's page."""

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import paragraph, sentence
from bridgeapp.ui.formats import short_money
from scenarios.studies.ship.models import SavedShipStudy, odds
from scenarios.studies.ship.schema.outcome import CollisionMethod


def recommendation(study: SavedShipStudy) -> str:
    return paragraph(_on_safety(study), _on_money(study), _by_feasibility(study))


def _on_safety(study: SavedShipStudy) -> str:
    aashto = study.outcome.aashto
    advised = aashto.set_of(aashto.advised)
    if aashto.compliant == []:
        text = _(
            "*AASHTO's limit calls for no protection*: by Method II the yearly chance of collapse "
            "is %(bare)s, within the limit of %(limit)s."
        )
    elif aashto.compliant:
        text = _(
            "*Adopt %(options)s*, for *%(cost)s* over the life: by AASHTO Method II it is the "
            "cheapest way to bring the yearly chance of collapse from %(bare)s within the limit "
            "of %(limit)s, to %(after)s."
        )
    elif aashto.safest:
        text = _(
            "*Look for stronger protection*: by AASHTO Method II the yearly chance of collapse is "
            "%(bare)s, and no set of these options meets the limit of %(limit)s. The safest, "
            "%(options)s, costs %(cost)s and reaches %(after)s."
        )
    else:
        text = _(
            "*Look for protection*: by AASHTO Method II the yearly chance of collapse is %(bare)s, "
            "beyond the limit of %(limit)s, and no option in this study lowers it."
        )
    return sentence(
        text,
        options=study.in_words(advised.options),
        cost=short_money(advised.cost, study.currency),
        bare=odds(aashto.unprotected.frequency),
        after=odds(advised.frequency),
        limit=odds(study.outcome.limit),
    )


def _gain(study: SavedShipStudy, method: CollisionMethod, text: str) -> str:
    best = study.outcome.by(method).best
    net = short_money(study.outcome.by(method).set_of(best).net, study.currency)
    return sentence(text, options=study.in_words(best), net=net)


def _on_money(study: SavedShipStudy) -> str:
    aashto = study.outcome.aashto
    if not aashto.best:
        return _("On money alone, Method II finds no option that pays.") if aashto.lead else ""
    text = _("On money alone, Method II favours %(options)s, with a net benefit of *%(net)s*.")
    return _gain(study, CollisionMethod.AASHTO, text)


def _by_feasibility(study: SavedShipStudy) -> str:
    feasibility = study.outcome.feasibility
    if not feasibility.best:
        return _("By the 1983 method, no island or fender pays.") if feasibility.lead else ""
    text = _("The 1983 method favours %(options)s, with a net benefit of *%(net)s*.")
    return _gain(study, CollisionMethod.FEASIBILITY, text)
