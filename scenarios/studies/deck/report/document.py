"""One document gives a deck study's page, its calculation note and its workbook."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items
from bridgeapp.ui.formats import labelled, money, number, percent, short_money
from scenarios.studies.deck import figures
from scenarios.studies.deck.forms.question import DeckForm
from scenarios.studies.deck.models import SavedDeckStudy, StockStudy
from scenarios.studies.deck.report import answers
from scenarios.studies.deck.schema.assumptions import DeckEvidence
from scenarios.studies.deck.schema.choices import (
    MOST_OF_THE_GAIN,
    RULE_LABELS,
    FundingRule,
)
from scenarios.studies.deck.tables import decks, unit_area


def document(saved: SavedDeckStudy, reading: Reading) -> Document:
    buttons = []
    if not (stock := saved.stock):
        panels = [*_repairs(saved), *_typed_decks(saved), *_new_deck(saved)]
    else:
        panels = [*_stock(saved, stock), *_repairs(saved), *_new_deck(saved)]
        if stock.forecast.imposable.decks and Right.COMPUTE in reading.rights:
            url = f"{saved.network.url('scenario-create')}?from={saved.scenario.pk}"
            buttons.append(Link(_("Impose on a works programme"), url))
    return Document(
        answers.answer(saved),
        list(answers.tiles(saved)),
        [*panels, *_assumptions(saved)],
        list(answers.notices(saved)),
        buttons,
    )


def _typed_decks(saved: SavedDeckStudy) -> Iterator[Panel]:
    if not (funding := saved.outcome.funding):
        return
    yield Panel(
        _("Decks by return"),
        figures.budget_chart(funding, saved.currency) if funding.paying else None,
        table=decks.decks_table(saved, funding.decks),
        note=_("Whole decks are funded by rank, passing over any that the money left cannot pay."),
        is_wide=True,
    )


def _stock(saved: SavedDeckStudy, stock: StockStudy) -> Iterator[Panel]:
    funding, year = stock.funding, {"year": stock.source.first_year}
    if funding.paying:
        note = _("The first %(cost)s bring at least %(share)s of all that can be gained.") % {
            "cost": short_money(funding.enough, saved.currency),
            "share": percent(MOST_OF_THE_GAIN),
        }
        title = _("Gain against budget in %(year)s") % year
        yield Panel(title, figures.budget_chart(funding, saved.currency), note=note)
    note = _("Works that pay, on decks that get none. Nine futures in ten lie in the shaded range.")
    yield Panel(
        _("Unfunded works"),
        figures.backlog_chart(stock, saved.currency),
        note=note,
        is_wide=not funding.paying,
    )
    if funding.funded:
        yield Panel(
            _("Funded in %(year)s") % year,
            table=decks.decks_table(saved, funding.decks, only_funded=True),
            note=answers.conversion_note(stock, saved.currency),
            is_wide=True,
        )
    if listed := funding.decks.rank:
        text = _(
            "Decks listed: %(listed)s of %(count)s; one that should wait has no rank. The rank "
            "follows the gain of acting now over waiting a year, for each unit spent. One repair's"
            " gain is over never repairing."
        )
        yield Panel(
            _("Decks by rank"),
            table=decks.decks_table(saved, funding.decks),
            note=text % {"listed": number(len(listed)), "count": number(funding.count)},
            is_wide=True,
            is_folded=funding.count > 1 and funding.funded > 0,
        )
    for rule in (FundingRule.POLICY, FundingRule.WORST_FIRST):
        title = _("Grades: %s") % RULE_LABELS[rule]
        yield Panel(title, figures.areas_chart(saved, stock, rule))
    note = _("Present values over the years followed, as differences from doing no works in them.")
    yield Panel(
        _("Who pays, who gains"),
        table=decks.rules_table(saved, stock.forecast),
        note=note,
        is_wide=True,
    )
    yield Panel(
        _("Year by year"), table=decks.years_table(saved, stock), is_wide=True, is_folded=True
    )
    yield Panel(
        _("If the assumptions are wrong"),
        table=decks.runs_table(saved, stock.forecast),
        is_wide=True,
    )


def _rate_note(saved: SavedDeckStudy) -> str:
    if saved.inputs.benefit is None and not saved.stock:
        return _("At each rate, the benefit is the least that repays a reconstruction.")
    text = _("The benefit stays at %(amount)s a m² and a year, whatever the rate.")
    return text % {"amount": money(saved.outcome.benefit, saved.currency)}


def _repairs(saved: SavedDeckStudy) -> Iterator[Panel]:
    is_own = saved.stock is not None
    if saved.outcome.repairs:
        note = (
            _("Present values for the median deck on the network's chain, with no later repair.")
            if is_own
            else _(
                "Present values for a deck that has just reached the grade, with no later repair."
            )
        )
        table = unit_area.repairs_table(saved)
        yield Panel(_("What each repair gains"), table=table, note=note, is_wide=True)
        chart = figures.returns_chart(saved)
        yield Panel(_("Return against the discount rate"), chart, note=_rate_note(saved))
    yield Panel(
        _("An overlay's gain against the discount rate"),
        figures.overlay_chart(saved),
        note=_(
            "Over a bare deck that is rebuilt, or left to close, at the end of its life. Both "
            "follow the paper's curves, with no local repairs."
        ),
        is_wide=not saved.outcome.repairs,
    )
    note = (
        _("For the median deck, not yet repaired. Each deck is counted under its own best action.")
        if is_own
        else _("For a deck not yet repaired, which loses each point by chance at the paper's pace.")
    )
    yield Panel(_("Optimal policy"), table=unit_area.policy_table(saved), note=note, is_wide=True)


def _new_deck(saved: SavedDeckStudy) -> Iterator[Panel]:
    best = saved.outcome.new_deck.sequences[0]
    text = (
        _(
            "On the paper's curves, the best sequence repairs at %(ratings)s, and gains %(gain)s a"
            " m²."
        )
        if best.ratings
        else _("On the paper's curves, no sequence of repairs pays.")
    )
    ratings, gain = ", ".join(map(str, best.ratings)), money(best.gain, saved.currency)
    note = text % {"ratings": ratings, "gain": gain}
    yield Panel(_("A new deck's rating with age"), figures.ratings_chart(saved), note=note)
    note = _("Later works are repairs, renewals of the overlay, or reconstruction.")
    yield Panel(_("A new deck's discounted flows"), figures.flows_chart(saved), note=note)
    for title, table in (
        (_("Balance of a new deck"), unit_area.life_cycles_table(saved)),
        (_("Sequences of repairs"), unit_area.sequences_table(saved)),
    ):
        yield Panel(title, table=table, is_wide=True, is_folded=True)


def _assumptions(saved: SavedDeckStudy) -> Iterator[Panel]:
    currency = saved.currency
    fields = DeckForm(saved.network, initial=saved.inputs.to_values()).fields
    defaults = [str(fields[name].label) for name in saved.assumptions.defaults if name in fields]
    context = {
        "saved": saved,
        "defaults": _("; ").join(defaults),
        "floor": money(saved.outcome.new_deck.floor, currency),
    }
    if stock := saved.stock:
        context |= {
            "kind": _(stock.evidence.kind),
            "uniform": money(stock.evidence.uniform_benefit, currency),
            "gap": percent(stock.forecast.gap, 2),
        }
        yield Panel(
            _("Mean years in each grade"),
            table=unit_area.ageing_table(saved, stock.evidence),
            note=_sample_note(saved, stock.evidence),
            is_wide=True,
        )
    lines = list_items("studies/deck/assumptions.html", context)
    yield Panel(_("Assumptions and limits"), lines=lines, is_wide=True)


def _sample_note(saved: SavedDeckStudy, evidence: DeckEvidence) -> str:
    seen = zip(saved.outcome.labels, evidence.departures, strict=True)
    text = _(
        "Ageing model %(model)s rests on %(pairs)s pairs of inspections, all families together. "
        "Decks seen to leave each grade: %(counts)s. A grade marked † takes the paper's pace."
    )
    return text % {
        "model": saved.scenario.ageing_model,
        "pairs": number(evidence.pairs),
        "counts": _("; ").join(
            labelled(label, number(count)) for label, count in seen if count is not None
        ),
    }
