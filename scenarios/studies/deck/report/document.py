"""A deck study's result: for its page, its calculation note, its workbook and comparisons."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items
from bridgeapp.ui.formats import labelled, money, number, percent, short_money
from models_engine.studies.deck import Rule
from scenarios.models import Scenario
from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.studies.deck import figures
from scenarios.studies.deck.forms.question import DeckForm
from scenarios.studies.deck.report import answers, words
from scenarios.studies.deck.services.appraisal import CHARTED_RATES
from scenarios.studies.deck.services.ranking import MOST_OF_THE_GAIN
from scenarios.studies.deck.tables import decks as lists
from scenarios.studies.deck.tables import unit_area as tables


def document(scenario: Scenario, reading: Reading) -> Document:
    buttons = []
    if not words.is_of_network(scenario):
        panels = [*_repairs(scenario), *_typed_decks(scenario), *_new_deck(scenario)]
    else:
        panels = [*_programme(scenario), *_repairs(scenario), *_new_deck(scenario)]
        if scenario.outcome["handing"]["decks"] and Right.COMPUTE in reading.rights:
            url = f"{scenario.network.url('scenario-create')}?from={scenario.pk}"
            buttons.append(Link(_("Impose on a works programme"), url))
    return Document(
        answers.answer(scenario),
        list(answers.tiles(scenario)),
        [*panels, *_assumptions(scenario)],
        list(answers.notices(scenario)),
        buttons,
    )


def _typed_decks(scenario: Scenario) -> Iterator[Panel]:
    if not (funding := scenario.outcome["funding"]):
        return
    yield Panel(
        _("Decks by return"),
        figures.budget_chart(scenario) if funding["paying"] else None,
        table=lists.decks_table(scenario),
        note=_("Whole decks are funded by rank, passing over any that the money left cannot pay."),
        is_wide=True,
    )


def _programme(scenario: Scenario) -> Iterator[Panel]:
    funding, year = scenario.outcome["funding"], {"year": scenario.inputs["first_year"]}
    if funding["paying"]:
        note = _("The first %(cost)s bring at least %(share)s of all that can be gained.") % {
            "cost": short_money(funding["enough"], scenario.currency),
            "share": percent(MOST_OF_THE_GAIN),
        }
        title = _("Gain against budget in %(year)s") % year
        yield Panel(title, figures.budget_chart(scenario), note=note)
    note = _("Works that pay, on decks that get none. Nine futures in ten lie in the shaded range.")
    yield Panel(
        _("Backlog"), figures.backlog_chart(scenario), note=note, is_wide=not funding["paying"]
    )
    if funding["funded"]:
        yield Panel(
            _("Funded in %(year)s") % year,
            table=lists.decks_table(scenario, only_funded=True),
            note=answers.handing_note(scenario),
            is_wide=True,
        )
    if listed := funding["decks"]["rank"]:
        text = _(
            "Decks listed: %(listed)s of %(count)s; one that should wait has no rank. The rank "
            "follows the gain of acting now over waiting a year, for each unit spent. One repair's"
            " gain is over never repairing."
        )
        yield Panel(
            _("Decks by rank"),
            table=lists.decks_table(scenario),
            note=text % {"listed": number(len(listed)), "count": number(funding["count"])},
            is_wide=True,
            is_folded=funding["count"] > 1 and funding["funded"] > 0,
        )
    for rule in (Rule.POLICY, Rule.WORST_FIRST):
        title = _("Grades: %s") % words.RULES[rule]
        yield Panel(title, figures.areas_chart(scenario, rule))
    note = _("Present values over the years followed, as differences from doing no works in them.")
    yield Panel(
        _("Who pays, who gains"), table=lists.rules_table(scenario), note=note, is_wide=True
    )
    yield Panel(_("Year by year"), table=lists.years_table(scenario), is_wide=True, is_folded=True)
    yield Panel(_("If the assumptions are wrong"), table=lists.runs_table(scenario), is_wide=True)


def _rate_note(scenario: Scenario) -> str:
    if scenario.inputs["benefit"] is None and not words.is_of_network(scenario):
        return _("At each rate, the benefit is the least that repays a reconstruction.")
    text = _("The benefit stays at %(amount)s a m² and a year, whatever the rate.")
    return text % {"amount": money(scenario.outcome["benefit"], scenario.currency)}


def _repairs(scenario: Scenario) -> Iterator[Panel]:
    is_own = words.is_of_network(scenario)
    if scenario.outcome["repairs"]:
        note = (
            _("Present values for the median deck on the network's chain, with no later repair.")
            if is_own
            else _(
                "Present values for a deck that has just reached the grade, with no later repair."
            )
        )
        table = tables.repairs_table(scenario)
        yield Panel(_("What each repair gains"), table=table, note=note, is_wide=True)
        chart = figures.returns_chart(scenario)
        yield Panel(_("Return against the discount rate"), chart, note=_rate_note(scenario))
    yield Panel(
        _("An overlay's gain against the discount rate"),
        figures.overlay_chart(scenario),
        note=_(
            "Over a bare deck that is rebuilt, or left to close, at the end of its life. Both "
            "follow the paper's curves, with no local repairs."
        ),
        is_wide=not scenario.outcome["repairs"],
    )
    note = (
        _("For the median deck, not yet repaired. Each deck is counted under its own best action.")
        if is_own
        else _("For a deck not yet repaired, which loses each point by chance at the paper's pace.")
    )
    yield Panel(_("Optimal policy"), table=tables.policy_table(scenario), note=note, is_wide=True)


def _new_deck(scenario: Scenario) -> Iterator[Panel]:
    best = scenario.outcome["lines"]["sequences"][0]
    text = (
        _(
            "On the paper's curves, the best sequence repairs at %(ratings)s, and gains %(gain)s a"
            " m²."
        )
        if best["ratings"]
        else _("On the paper's curves, no sequence of repairs pays.")
    )
    ratings, gain = ", ".join(map(str, best["ratings"])), money(best["gain"], scenario.currency)
    note = text % {"ratings": ratings, "gain": gain}
    yield Panel(_("A new deck's rating with age"), figures.ratings_chart(scenario), note=note)
    note = _("Later works are repairs, renewals of the overlay, or reconstruction.")
    yield Panel(_("A new deck's discounted flows"), figures.flows_chart(scenario), note=note)
    for title, table in (
        (_("Balance of a new deck"), tables.lives_table(scenario)),
        (_("Sequences of repairs"), tables.sequences_table(scenario)),
    ):
        yield Panel(title, table=table, is_wide=True, is_folded=True)


def _assumptions(scenario: Scenario) -> Iterator[Panel]:
    evidence, currency = scenario.assumptions, scenario.currency
    fields = DeckForm(scenario.network, initial=scenario.inputs).fields
    context = {
        "scenario": scenario,
        "defaults": _("; ").join(str(fields[n].label) for n in evidence["defaults"] if n in fields),
        "floor": money(scenario.outcome["lines"]["floor"], currency),
    }
    if words.is_of_network(scenario):
        context |= {
            "kind": _(evidence["kind"]),
            "uniform": money(evidence["uniform"], currency),
            "gap": percent(scenario.outcome["funding"]["gap"], 2),
        }
        yield Panel(
            _("Mean years in each grade"),
            table=tables.ageing_table(scenario),
            note=_sample_note(scenario),
            is_wide=True,
        )
    lines = list_items("studies/deck/assumptions.html", context)
    yield Panel(_("Assumptions and limits"), lines=lines, is_wide=True)


def _sample_note(scenario: Scenario) -> str:
    evidence = scenario.assumptions
    seen = zip(scenario.outcome["labels"], evidence["departures"], strict=True)
    text = _(
        "Ageing model %(model)s rests on %(pairs)s pairs of inspections, all families together. "
        "Decks seen to leave each grade: %(counts)s. A grade marked † takes the paper's pace."
    )
    return text % {
        "model": scenario.ageing_model,
        "pairs": number(evidence["pairs"]),
        "counts": _("; ").join(labelled(label, number(n)) for label, n in seen if n is not None),
    }


def summary(scenario: Scenario) -> ScenarioSummary:
    outcome, funding = scenario.outcome, scenario.outcome["funding"]
    overlay, rates = outcome["lines"]["overlay"], (100 * CHARTED_RATES).round().tolist()
    is_own, across = words.is_of_network(scenario), _("Discount rate (%)")
    measures = [
        Measure(_("Discount rate"), scenario.inputs["discount_pct"] / 100, "percent", 1),
        Measure(_("Benefit of a m², a year"), outcome["benefit"], "money"),
        Measure(_("Gain of an overlay, a m²"), overlay["rebuilt"], "money"),
    ]
    title, unit = _("Gain of an overlay"), words.in_currency(_("¤/m²"), scenario)
    curves = [Curve(title, rates, overlay["rebuilt_by_rate"], unit, across)]
    for each in outcome["repairs"]:
        text = (
            _("Return of the repair at grade %(grade)s")
            if is_own
            else _("Return of the repair at New York rating %(grade)s")
        )
        label = text % {"grade": outcome["labels"][each["class"]]}
        measures.append(Measure(label, each["return"], "percent"))
        curves.append(Curve(label, rates, [100 * value for value in each["by_rate"]], "%", across))
    if funding:
        measures += [
            Measure(_("Full need"), funding["need"], "money"),
            Measure(_("Decks funded"), funding["funded"]),
            Measure(_("Their cost"), funding["cost"], "money"),
            Measure(_("Gain over waiting") if is_own else _("Net gain"), funding["gain"], "money"),
        ]
    if is_own:
        rules, years = funding["rules"], words.years_of(scenario)
        measures += [
            Measure(_("Decks funded in every run"), funding["firm"]),
            Measure(_("Gain over worst first"), rules[Rule.WORST_FIRST]["lead"], "money"),
        ]
        curves.insert(
            0, Curve(_("Backlog"), years, rules[Rule.POLICY]["backlog"], "", is_money=True)
        )
    return ScenarioSummary(answers.gist(scenario), measures, curves)
