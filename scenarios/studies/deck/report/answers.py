"""A deck study's recommendation in words, its headline figures and its warnings."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import Notice, Tile, paragraph, sentence
from bridgeapp.ui.formats import money, number, percent, short_money, significant
from models_engine.studies.deck import Action, Rule
from scenarios.models import Scenario
from scenarios.studies.deck.report.words import budget_of, is_of_network
from scenarios.studies.deck.services.stock import NO_DETOUR, UNKNOWN

OLD_GRADES_YEARS = 3
PRICES_APART = 1.5


def answer(scenario: Scenario) -> str:
    if is_of_network(scenario):
        return paragraph(_funded(scenario), _against_worst_first(scenario))
    return paragraph(_priority(scenario), _overlay(scenario))


def _paying(scenario: Scenario) -> list[str]:
    outcome = scenario.outcome
    return [outcome["labels"][each["class"]] for each in outcome["repairs"] if each["net"] > 0]


def _priority(scenario: Scenario) -> str:
    paying, currency = _paying(scenario), scenario.currency
    if not paying:
        return sentence(_("*No repair pays* at these costs and this discount rate."))
    best = scenario.outcome["repairs"][0]
    text = _(
        "*Repair the decks rated %(rating)s first*: %(cost)s a m² gains %(gain)s net, a return of "
        "%(share)s. The repairs that pay, in order, are those at %(order)s."
    )
    return sentence(
        text,
        rating=paying[0],
        cost=money(best["cost"], currency),
        gain=money(best["net"], currency),
        share=percent(best["return"]),
        order=", ".join(paying),
    )


def _overlay(scenario: Scenario) -> str:
    gain = scenario.outcome["lines"]["overlay"]["rebuilt"]
    text = (
        _(
            "On a new deck *an overlay pays*: it gains %(amount)s a m² over a bare one, rebuilt "
            "and never repaired."
        )
        if gain > 0
        else _("On a new deck *an overlay does not pay*: it loses %(amount)s a m².")
    )
    return sentence(text, amount=money(abs(gain), scenario.currency))


def _funded(scenario: Scenario) -> str:
    funding, currency = scenario.outcome["funding"], scenario.currency
    values = {name: short_money(funding[name], currency) for name in ("cost", "gain", "need")}
    values |= {"year": scenario.inputs["first_year"], "count": number(funding["funded"])}
    if not funding["paying"]:
        text = _("*Wait*: in %(year)s, no works gain more than putting them off.")
    elif not funding["funded"]:
        text = _("*The budget pays for no deck* in %(year)s. The works that pay cost %(need)s.")
    elif funding["count"] > 1:
        text = ngettext(
            "In %(year)s, *fund %(count)s deck for %(cost)s*: it gains %(gain)s over waiting a "
            "year.",
            "In %(year)s, *fund %(count)s decks for %(cost)s*: they gain %(gain)s over waiting a "
            "year.",
            funding["funded"],
        )
    elif funding["decks"]["action"] == [Action.REPAIR]:
        text = _(
            "In %(year)s, *repair this deck for %(cost)s*: it gains %(gain)s over waiting a year."
        )
    else:
        text = _(
            "In %(year)s, *rebuild this deck for %(cost)s*: it gains %(gain)s over waiting a year."
        )
    return sentence(text, **values)


def _against_worst_first(scenario: Scenario) -> str:
    funding, currency = scenario.outcome["funding"], scenario.currency
    lead, margin = (funding["rules"][Rule.WORST_FIRST][name] for name in ("lead", "margin"))
    if funding["count"] == 1:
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
        year=scenario.inputs["first_year"] + scenario.inputs["years"] - 1,
        lead=short_money(abs(lead), currency),
        margin=short_money(margin, currency),
    )


def gist(scenario: Scenario) -> str:
    funding, paying = scenario.outcome["funding"], _paying(scenario)
    if is_of_network(scenario):
        text = ngettext(
            "%(count)s deck funded for %(cost)s",
            "%(count)s decks funded for %(cost)s",
            funding["funded"],
        )
        cost = short_money(funding["cost"], scenario.currency)
        return text % {"count": number(funding["funded"]), "cost": cost}
    if not paying:
        return _("No repair pays")
    return _("Repair in the order %(order)s") % {"order": ", ".join(paying)}


def tiles(scenario: Scenario) -> Iterator[Tile]:
    outcome, currency, funding = scenario.outcome, scenario.currency, scenario.outcome["funding"]
    if funding:
        counts = {name: number(funding[name]) for name in ("paying", "count", "funded")}
        remark = _("decks where works pay: %(paying)s of %(count)s") % counts
        yield Tile(_("Full need"), short_money(funding["need"], currency), remark)
        remark = _("decks funded: %(funded)s") % counts
        yield Tile(_("Funded"), short_money(funding["cost"], currency), remark)
    if is_of_network(scenario):
        remark = _("with the rate, benefits or costs changed by ± 25 %")
        yield Tile(_("Decks funded in every run"), number(funding["firm"]), remark)
    else:
        overlay, remark = outcome["lines"]["overlay"], _("a m²")
        if rate := overlay["break_even"]:
            remark = _("a m²; nil at a rate of %(rate)s") % {"rate": percent(rate, 1)}
        yield Tile(_("Gain of an overlay"), money(overlay["rebuilt"], currency), remark)
    label = _("Median benefit") if scenario.inputs.get("uses_traffic") else _("Benefit to users")
    yield Tile(label, money(outcome["benefit"], currency), _("a m² of sound deck, each year"))


def notices(scenario: Scenario) -> Iterator[Notice]:
    inputs, assumptions = scenario.inputs, scenario.assumptions
    if "ratings" in assumptions["defaults"] and inputs["price_factor"] == 1:
        yield Notice(
            _(
                "Costs that you have not changed are New York City's of about 1990, with no "
                "allowance for inflation or currency. Enter your own before committing money."
            )
        )
    if inputs["benefit"] is None and not inputs.get("uses_traffic"):
        text = _("The benefit is the least that repays a reconstruction: gains are lower bounds.")
        yield Notice(text, level="info")
    if is_of_network(scenario):
        yield from _on_the_decks(scenario)


def _on_the_decks(scenario: Scenario) -> Iterator[Notice]:
    assumptions, funding = scenario.assumptions, scenario.outcome["funding"]
    if funding["funded"]:
        yield Notice(_cash_apart(scenario))
    if scenario.outcome["handing"]["price"] > PRICES_APART * funding["cost"]:
        yield Notice(handing_note(scenario))
    if assumptions["years_unseen"] > OLD_GRADES_YEARS:
        text = _(
            "Decks are taken at their last grade, typically %(years)s years old by the first year. "
            "Inspect them before letting works."
        )
        yield Notice(text % {"years": significant(assumptions["years_unseen"], 2)}, level="info")
    counts = {name: number(assumptions[name]) for name in (NO_DETOUR, UNKNOWN)}
    if assumptions[NO_DETOUR] or assumptions[UNKNOWN]:
        text = _(
            "Decks whose benefit needs your judgement, flagged in the lists: %(no_detour)s with no "
            "detour, and %(unknown)s with no known traffic or detour."
        )
        yield Notice(text % counts, level="info")
    if funding["too_dear"] and budget_of(scenario):
        text = _(
            "Decks whose works cost more than a year's budget, and are never funded: %(count)s."
        )
        yield Notice(text % {"count": number(funding["too_dear"])})


def _cash_apart(scenario: Scenario) -> str:
    rules = scenario.outcome["funding"]["rules"]
    own, idle = (rules[rule]["present"] for rule in (Rule.POLICY, Rule.NO_WORKS))
    amounts = {
        "works": own["works"],
        "upkeep": idle["upkeep"] - own["upkeep"],
        "users": own["user_benefit"] - idle["user_benefit"],
    }
    text = _(
        "Gains are not all cash. Over the years followed, the owner spends %(works)s and saves "
        "%(upkeep)s of upkeep. Users gain %(users)s, provided that poor decks lose the shares of "
        "their benefit given under “Optimal policy”."
    )
    return text % {name: short_money(each, scenario.currency) for name, each in amounts.items()}


def handing_note(scenario: Scenario) -> str:
    funding, handing = scenario.outcome["funding"], scenario.outcome["handing"]
    text = _(
        "A works programme can impose %(count)s of the funded decks. It does the works listed in "
        "Settings, at "
        "their prices: about %(price)s, against %(cost)s here."
    )
    return text % {
        "count": number(len(handing["decks"])),
        "price": short_money(handing["price"], scenario.currency),
        "cost": short_money(funding["cost"], scenario.currency),
    }
