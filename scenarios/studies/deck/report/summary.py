"""A deck study is listed, and compared with others, by these figures and curves."""

from django.utils.translation import gettext as _

from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.studies.deck.models import SavedDeckStudy
from scenarios.studies.deck.report import answers
from scenarios.studies.deck.schema.choices import (
    CHARTED_RATES,
    FundingRule,
)


def summary(saved: SavedDeckStudy) -> ScenarioSummary:
    outcome, funding = saved.outcome, saved.outcome.funding
    overlay, rates = outcome.new_deck.overlay, (100 * CHARTED_RATES).round().tolist()
    is_own, across = saved.stock is not None, _("Discount rate (%)")
    measures = [
        Measure(_("Discount rate"), saved.inputs.discount_pct / 100, "percent", 1),
        Measure(_("Benefit of a m², a year"), outcome.benefit, "money", is_exact=True),
        Measure(_("Gain of an overlay, a m²"), overlay.rebuilt, "money", is_exact=True),
    ]
    title, unit = _("Gain of an overlay"), saved.in_currency(_("¤/m²"))
    curves = [Curve(title, rates, overlay.rebuilt_by_rate, unit, across)]
    for repair in outcome.repairs:
        text = (
            _("Return of the repair at grade %(grade)s")
            if is_own
            else _("Return of the repair at New York rating %(grade)s")
        )
        label = text % {"grade": outcome.labels[repair.condition_class]}
        measures.append(Measure(label, repair.return_on_cost, "percent"))
        curves.append(Curve(label, rates, [100 * value for value in repair.by_rate], "%", across))
    if funding:
        measures += [
            Measure(_("Full need"), funding.need, "money", is_exact=True),
            Measure(_("Decks funded"), funding.funded, is_exact=True),
            Measure(_("Their cost"), funding.cost, "money", is_exact=True),
            Measure(
                _("Gain over waiting") if is_own else _("Net gain"),
                funding.gain,
                "money",
                is_exact=True,
            ),
        ]
    if stock := saved.stock:
        rules, years = stock.forecast.rules, stock.source.followed_years
        measures += [
            Measure(_("Decks funded in every run"), stock.forecast.firm, is_exact=True),
            Measure(
                _("Gain over worst first"),
                rules[FundingRule.WORST_FIRST].lead,
                "money",
                is_exact=True,
            ),
        ]
        curves.insert(
            0,
            Curve(_("Unfunded works"), years, rules[FundingRule.POLICY].backlog, "", is_money=True),
        )
    return ScenarioSummary(answers.gist(saved), measures, curves)
