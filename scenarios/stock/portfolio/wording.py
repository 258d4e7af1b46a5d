"""A treatment's terms are put into words here, for Settings and for results alike."""

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number
from bridgeapp.ui.units import Units
from inventory.measures import metric_unit
from inventory.models import ComponentKind, Structure, TreatedPart
from scenarios.stock.portfolio.schema import GradeCost, PartTerms, TreatmentTerms


def need_in_words(terms: TreatmentTerms) -> str:
    """Say which structures may receive a treatment, apart from each part's own range."""
    if not terms.triggers:
        return _("Only when imposed.")
    sentences = [_("Worst part seen at %s or worse.") % terms.triggers[0]]
    if terms.families:
        sentences.append(_("Families: %s.") % ", ".join(map(_, terms.families)))
    if terms.types:
        names = (str(Structure.Type(code).label) for code in terms.types)
        sentences.append(_("Types: %s.") % ", ".join(names))
    return " ".join(sentences)


def effect_in_words(part: PartTerms, currency: str, units: Units) -> str:
    """Say what is done to a part in each grade found, and at what unit cost, a line for each."""
    if not part.costs:
        return _("Left as it is")
    if part.effect == TreatedPart.Effect.PROTECTED:
        return _("Ages at %(pace)s %% of its pace for %(years)s years: %(cost)s") % {
            "pace": f"{part.ageing_pct:g}",
            "years": part.protected_years,
            "cost": _priced(part.costs[0], part, currency, units),
        }
    if part.effect == TreatedPart.Effect.NEW:
        return _("Made new: %s") % _priced(part.costs[0], part, currency, units)
    return "\n".join(
        _("%(found)s → %(left)s: %(cost)s")
        % {"found": cost.found, "left": cost.leaves, "cost": _priced(cost, part, currency, units)}
        for cost in part.costs
    )


def mark_ups_in_words(terms: TreatmentTerms) -> str:
    """List the mark-ups and the families whose unit costs differ."""
    mark_ups = [
        (_("design +%s %%"), terms.design_pct),
        (_("traffic management +%s %%"), terms.traffic_pct),
    ]
    phrases = [text % _plain(pct) for text, pct in mark_ups if pct]
    if terms.price_pct != 100:
        phrases.append(_("prices at %s %%") % _plain(terms.price_pct))
    phrases += [
        _("%(family)s at %(share)s %%") % {"family": _(name), "share": _plain(pct)}
        for name, pct in terms.family_cost_pct.items()
    ]
    return ", ".join(phrases)


def _plain(value: float) -> str:
    return number(value, 0 if value == round(value) else 2)


def _priced(cost: GradeCost, part: PartTerms, currency: str, units: Units) -> str:
    if cost.unit_cost is None:
        return _("the structure's replacement value")
    amount = cost.unit_cost * units.size(metric_unit(part.unit))
    return f"{_plain(amount)} {currency}/{units.worded(ComponentKind.Unit(part.unit).label)}"
