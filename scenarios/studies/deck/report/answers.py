"""These functions give a deck study's recommendation, its headline figures and its warnings."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import Notice, Tile, paragraph, sentence
from bridgeapp.ui.formats import money, number, percent, short_money, significant
from scenarios.studies.deck.models import SavedDeckStudy, StockStudy
from scenarios.studies.deck.schema.choices import (
    DeckAction,
    FundingRule,
)
from scenarios.studies.deck.schema.outcome import StockForecast

OLD_GRADES_YEARS = 3
PRICES_APART = 1.5


def answer(saved: SavedDeckStudy) -> str:
    if stock := saved.stock:
        return paragraph(
            _funded(stock, saved.currency), _against_worst_first(stock, saved.currency)
        )
    return paragraph(_priority(saved), _overlay(saved))


def _paying(saved: SavedDeckStudy) -> list[str]:
    outcome = saved.outcome
    return [outcome.labels[repair.condition_class] for repair in outcome.repairs if repair.net > 0]


def _priority(saved: SavedDeckStudy) -> str:
    paying, currency = _paying(saved), saved.currency
    if not paying:
        return sentence(_("*No repair pays* at these costs and this discount rate."))
    best = saved.outcome.repairs[0]
    text = _(
        "*Repair the decks rated %(rating)s first*: %(cost)s a m² gains %(gain)s net, a return of "
        "%(share)s. The repairs that pay, in order, are those at %(order)s."
    )
    return sentence(
        text,
        rating=paying[0],
        cost=money(best.cost, currency),
        gain=money(best.net, currency),
        share=percent(best.return_on_cost),
        order=", ".join(paying),
    )


def _overlay(saved: SavedDeckStudy) -> str:
    gain = saved.outcome.new_deck.overlay.rebuilt
    text = (
        _(
            "On a new deck *an overlay pays*: it gains %(amount)s a m² over a bare one, rebuilt "
            "and never repaired."
        )
        if gain > 0
        else _("On a new deck *an overlay does not pay*: it loses %(amount)s a m².")
    )
    return sentence(text, amount=money(abs(gain), saved.currency))


def _funded(stock: StockStudy, currency: str) -> str:
    funding = stock.funding
    values = {
        "cost": short_money(funding.cost, currency),
        "gain": short_money(funding.gain, currency),
        "need": short_money(funding.need, currency),
        "year": stock.source.first_year,
        "count": number(funding.funded),
    }
    if not funding.paying:
        text = _("*Wait*: in %(year)s, no works gain more than putting them off.")
    elif not funding.funded:
        text = _("*The budget pays for no deck* in %(year)s. The works that pay cost %(need)s.")
    elif funding.count > 1:
        text = ngettext(
            "In %(year)s, *fund %(count)s deck for %(cost)s*: it gains %(gain)s over waiting a "
            "year.",
            "In %(year)s, *fund %(count)s decks for %(cost)s*: they gain %(gain)s over waiting a "
            "year.",
            funding.funded,
        )
    elif funding.decks.action == [DeckAction.REPAIR]:
        text = _(
            "In %(year)s, *repair this deck for %(cost)s*: it gains %(gain)s over waiting a year."
        )
    else:
        text = _(
            "In %(year)s, *rebuild this deck for %(cost)s*: it gains %(gain)s over waiting a year."
        )
    return sentence(text, **values)


def _against_worst_first(stock: StockStudy, currency: str) -> str:
    worst_first = stock.forecast.rules[FundingRule.WORST_FIRST]
    lead, margin = worst_first.lead, worst_first.margin
    if stock.funding.count == 1:
        return ""
    if abs(lead) <= margin:
        return sentence(_("The simulation cannot tell this rule from treating the worst first."))
    text = (
        _(
            "Followed until %(year)s, this rule is worth *%(lead)s more* (± %(margin)s) than "
            "treating the worst first."
        )
        if lead > 0
        else _(
            "But until %(year)s, *treating the worst first is worth %(lead)s more* (± %(margin)s) "
            "on this budget."
        )
    )
    return sentence(
        text,
        year=stock.source.followed_years[-1],
        lead=short_money(abs(lead), currency),
        margin=short_money(margin, currency),
    )


def gist(saved: SavedDeckStudy) -> str:
    if saved.stock:
        funding = saved.stock.funding
        text = ngettext(
            "%(count)s deck funded for %(cost)s",
            "%(count)s decks funded for %(cost)s",
            funding.funded,
        )
        cost = short_money(funding.cost, saved.currency)
        return text % {"count": number(funding.funded), "cost": cost}
    if not (paying := _paying(saved)):
        return _("No repair pays")
    return _("Repair in the order %(order)s") % {"order": ", ".join(paying)}


def tiles(saved: SavedDeckStudy) -> Iterator[Tile]:
    outcome, currency, funding = saved.outcome, saved.currency, saved.outcome.funding
    if funding:
        counts = {"paying": number(funding.paying), "count": number(funding.count)}
        remark = _("decks where works pay: %(paying)s of %(count)s") % counts
        yield Tile(_("Full need"), short_money(funding.need, currency), remark)
        remark = _("decks funded: %(funded)s") % {"funded": number(funding.funded)}
        yield Tile(_("Funded"), short_money(funding.cost, currency), remark)
    if saved.stock:
        remark = _("with the rate, benefits or costs changed by ± 25 %")
        yield Tile(_("Decks funded in every run"), number(saved.stock.forecast.firm), remark)
    else:
        overlay, remark = outcome.new_deck.overlay, _("a m²")
        if rate := overlay.break_even:
            remark = _("a m²; nil at a rate of %(rate)s") % {"rate": percent(rate, 1)}
        yield Tile(_("Gain of an overlay"), money(overlay.rebuilt, currency), remark)
    label = _("Median benefit") if saved.inputs.uses_traffic else _("Benefit to users")
    yield Tile(label, money(outcome.benefit, currency), _("a m² of sound deck, each year"))


def notices(saved: SavedDeckStudy) -> Iterator[Notice]:
    inputs, assumptions = saved.inputs, saved.assumptions
    if "ratings" in assumptions.defaults and inputs.price_factor == 1:
        yield Notice(
            _(
                "Costs that you have not changed are New York City's of about 1990, with no "
                "allowance for inflation or currency. Enter your own before committing money."
            )
        )
    if inputs.benefit is None and not inputs.uses_traffic:
        text = _("The benefit is the least that repays a reconstruction: gains are lower bounds.")
        yield Notice(text, level="info")
    if inputs.uses_traffic:
        text = _(
            "These gains suppose that a worn deck sends part of its traffic on the detour, every "
            "day "
            "until it is mended. On a busy road that is millions a year, whatever the repair costs."
        )
        yield Notice(text)
    if saved.stock:
        yield from _stock_warnings(saved.stock, saved.currency)


def _stock_warnings(stock: StockStudy, currency: str) -> Iterator[Notice]:
    evidence, funding, forecast = stock.evidence, stock.funding, stock.forecast
    if funding.funded:
        yield Notice(_cash_apart(forecast, currency))
    if forecast.imposable.price > PRICES_APART * funding.cost:
        yield Notice(conversion_note(stock, currency))
    if evidence.years_unseen > OLD_GRADES_YEARS:
        text = _(
            "Decks are taken at their last grade, typically %(years)s years old by the first year. "
            "Inspect them before letting works."
        )
        yield Notice(text % {"years": significant(evidence.years_unseen, 2)}, level="info")
    if evidence.no_detour or evidence.unknown_benefit:
        counts = {
            "no_detour": number(evidence.no_detour),
            "unknown": number(evidence.unknown_benefit),
        }
        text = _(
            "Decks whose benefit needs your judgement, flagged in the lists: %(no_detour)s with no "
            "detour, and %(unknown)s with no known traffic or detour."
        )
        yield Notice(text % counts, level="info")
    if forecast.too_dear and stock.source.yearly_budget:
        text = _(
            "Decks whose works cost more than a year's budget, and are never funded: %(count)s."
        )
        yield Notice(text % {"count": number(forecast.too_dear)})


def _cash_apart(forecast: StockForecast, currency: str) -> str:
    own, idle = (
        forecast.rules[rule].present for rule in (FundingRule.POLICY, FundingRule.NO_WORKS)
    )
    amounts = {
        "works": own.works,
        "upkeep": idle.upkeep - own.upkeep,
        "users": own.user_benefit - idle.user_benefit,
    }
    text = _(
        "Gains are not all cash. Over the years followed, the owner spends %(works)s and saves "
        "%(upkeep)s of upkeep. Users gain %(users)s, provided that poor decks lose the shares of "
        "their benefit given under “Optimal policy”."
    )
    return text % {name: short_money(amount, currency) for name, amount in amounts.items()}


def conversion_note(stock: StockStudy, currency: str) -> str:
    imposable = stock.forecast.imposable
    text = _(
        "A works programme can take %(count)s of the funded decks, with this study's works and "
        "prices. The works listed in Settings would cost about %(price)s on them, against %(cost)s "
        "here."
    )
    return text % {
        "count": number(len(imposable.decks)),
        "price": short_money(imposable.price, currency),
        "cost": short_money(stock.funding.cost, currency),
    }
