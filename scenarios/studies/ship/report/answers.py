"""These functions word a ship collision study's headline figures and warnings."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Notice, Tile
from bridgeapp.ui.formats import percent, short_money, significant
from inventory.models import Structure
from scenarios.studies.ship.forms.question import ShipForm
from scenarios.studies.ship.models import SavedShipStudy, letters, odds
from scenarios.studies.ship.schema.outcome import FREQUENT_LOSS, CollisionMethod
from scenarios.studies.ship.services.structures import closure_figures

SURE_ENOUGH = 0.9


def titled(method: CollisionMethod, subject: str) -> str:
    return _("%(subject)s: %(method)s") % {"subject": subject, "method": method.label}


def tiles(study: SavedShipStudy) -> Iterator[Tile]:
    aashto, currency = study.outcome.aashto, study.currency
    bare = aashto.unprotected
    low, high = map(odds, bare.frequency_spread)
    remark = _("Nine cases in ten: %(low)s to %(high)s") % {"low": low, "high": high}
    yield Tile(_("Method II: collapse a year, unprotected"), odds(bare.frequency), remark)
    label = _("Method II: cheapest compliant set")
    if aashto.compliant is None:
        yield Tile(label, _("None"), _("No set meets the limit"))
    else:
        compliant = aashto.set_of(aashto.compliant)
        remark = _("%(options)s; meets the limit in %(share)s of cases")
        values = {"options": letters(compliant.options), "share": percent(compliant.chance_meets)}
        yield Tile(label, short_money(compliant.cost, currency), remark % values)
    labels = {
        CollisionMethod.AASHTO: _("Method II: best net benefit"),
        CollisionMethod.FEASIBILITY: _("1983 method: best net benefit"),
    }
    for method, label in labels.items():
        found = study.outcome.by(method)
        if not (best := found.best):
            yield Tile(label, short_money(0, currency), letters(best))
            continue
        scored = found.set_of(best)
        remark = _("%(options)s; pays in %(share)s of cases")
        values = {"options": letters(best), "share": percent(scored.chance_pays or 0)}
        yield Tile(label, short_money(scored.net, currency), remark % values)


def notices(study: SavedShipStudy, structure: Structure | None) -> Iterator[Notice]:
    if study.assumptions.is_invented:
        text = _(
            "Vessels or piers are still those of the invented example, so this result assesses "
            "no real bridge. Copy it, and enter your own."
        )
        yield Notice(text, level="danger" if structure else "warning")
    reference = study.assumptions.structure
    if structure and reference and closure_figures(structure) != reference.figures:
        yield Notice(_("The structure's traffic, detour or value has changed since this study."))
    width = structure.navigation_clearance_m if structure else None
    if width and (beam := max(vessel.beam_m for vessel in study.inputs.vessels)) > width:
        text = _("A vessel class is %(beam)s m wide, but the navigable width is %(width)s m.")
        yield Notice(text % {"beam": significant(beam, 4), "width": significant(width, 4)})
    yield from _warnings(study)
    yield Notice(_disclaimer(study), level="info")


def _disclaimer(study: SavedShipStudy) -> str:
    text = _("This study screens; it does not design. Check the governing code before any design.")
    if unconfirmed := study.assumptions.unconfirmed:
        fields = ShipForm(study.network, initial={"currency": study.currency}).fields
        names = _("; ").join(str(fields[name].label) for name in unconfirmed)
        text += " " + _("Defaults that you have not confirmed: %(names)s.") % {"names": names}
    return text


def _warnings(study: SavedShipStudy) -> Iterator[Notice]:
    aashto, feasibility = study.outcome.aashto, study.outcome.feasibility
    if feasibility.is_strained:
        text = _(
            "The 1983 method is strained here: it gives a chance of %(chance)s of a loss within "
            "one rebuilding time. Above %(most)s, its shortcuts can distort the choice."
        )
        chance = feasibility.bare.window_chance
        yield Notice(text % {"chance": percent(chance, 1), "most": percent(FREQUENT_LOSS)})
    if not aashto.unprotected.frequency:
        text = _(
            "Method II counts no collapse, since each pier resists every class or lies beyond "
            "three vessel lengths. The real risk is not zero: check that no large vessel is "
            "missing."
        )
        yield Notice(text)
    if aashto.compliant is None:
        return
    compliant = aashto.set_of(aashto.compliant)
    name = letters(compliant.options)
    if compliant.chance_meets < SURE_ENOUGH:
        text = _(
            "The margin is thin: “%(options)s” meets the limit in only %(share)s of the cases."
        )
        yield Notice(text % {"options": name, "share": percent(compliant.chance_meets)})
    years = range(1, study.inputs.years + 1)
    growth = 1 + study.inputs.growth_pct / 100
    frequency, limit = compliant.frequency, study.outcome.limit
    if late := [year for year in years if frequency * growth**year > limit]:
        text = _("As traffic grows, “%(options)s” ceases to meet the limit in year %(year)s.")
        yield Notice(text % {"options": name, "year": late[0]})
