"""A board paper asks for a decision in a few pages, and leaves the whole result to its annexes."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Panel, Tile, as_text, paragraph
from bridgeapp.ui.formats import forecast, percent, short_amount, short_estimate, short_money
from scenarios.delivery.papers import sections
from scenarios.delivery.report.answers import delivery_answer
from scenarios.delivery.schema import Brief, DeliveryTotals, Option
from scenarios.delivery.services.briefs import SURE, brief_of, option_of, sure_option
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import (
    high_risks_label,
    method_label,
    opening_words,
    perimeter_label,
)
from scenarios.programmes.report.shares import leading_shares
from scenarios.programmes.schema.outcome import Method


def board_paper(saved: SavedProgramme, whole: Document) -> Document:
    brief, own = brief_of(saved), option_of(saved, saved)
    sure = sure_option([own, *brief.options])
    asked = sure if sure and brief.asks_for_sure_budget and sure.budget > own.budget else own
    charts = sections.taken_from(whole, _("Condition"), _("All classes, with this programme"))
    charts += sections.taken_from(whole, _("Spend against the budget"), _("Spend by work type"))
    largest = _("The largest projects, at %s a year") % short_money(asked.budget, saved.currency)
    technical = [tile for tile in whole.tiles if tile.label == _("Proven gap")]
    return Document(
        answer=_opening(saved, brief, own, sure, asked),
        notices=whole.notices,
        tiles=[
            Tile(_("Yearly budget"), short_money(own.budget, saved.currency), _years(saved)),
            *(tile for tile in whole.tiles if tile not in technical),
        ],
        panels=[
            Panel(
                _("Today's condition"),
                paragraphs=[*sections.condition_sentences(saved), _safety(saved)],
            ),
            *charts,
            *sections.targets_panels(saved),
            _options(saved, [own, *brief.options]),
            Panel(largest, table=sections.projects_table(saved, asked.largest)),
            *_delivery(brief.delivery, saved.currency),
            *(
                [Panel(_("The director's view"), paragraphs=_split(brief.text))]
                if brief.text
                else []
            ),
            Panel(
                _("Resolution"), paragraphs=_split(brief.resolution or _resolution(saved, asked))
            ),
        ],
        annexes=[
            Panel(
                _("The result in full"),
                paragraphs=[whole.answer],
                lines=[f"{tile.label} · {tile.value} · {tile.remark}" for tile in technical],
            ),
            *(panel for panel in whole.panels if all(panel is not chart for chart in charts)),
        ],
    )


def _safety(saved: SavedProgramme) -> str:
    outcome = saved.outcome
    text = _(
        "Structures expected at high %(stake)s risk go from %(start)s in %(first)s to %(end)s in "
        "%(last)s with this programme. Worst first would leave %(ranking)s, and no works %(idle)s."
    )
    counts = {
        "start": outcome.optimised.high_risks[0],
        "end": outcome.optimised.high_risks[-1],
        "ranking": outcome.ranking.high_risks[-1],
        "idle": outcome.no_works.high_risks[-1],
    }
    return text % (opening_words(saved) | {name: forecast(count) for name, count in counts.items()})


def _years(saved: SavedProgramme) -> str:
    years = f"{saved.outcome.years[0]}–{saved.outcome.years[-1]}"
    return " · ".join(filter(None, [years, perimeter_label(saved)]))


def _split(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.strip()]


def _opening(
    saved: SavedProgramme, brief: Brief, own: Option, sure: Option | None, asked: Option
) -> str:
    def amount(value: float) -> str:
        return short_money(value, saved.currency)

    said = [_standing(saved, own, amount(own.budget))]
    if sure and own.chance and own.chance.value < SURE:
        text = _("%(budget)s a year gives nine in ten or better, with the option “%(name)s”.")
        said.append(text % {"budget": amount(sure.budget), "name": sure.name})
    elif brief.no_sure_budget:
        said.append(_("No budget was found that gives nine in ten."))
    if asked is own:
        said.append(_("We ask the board to approve %s a year.") % amount(own.budget))
    else:
        more = short_amount(asked.budget) - short_amount(own.budget)
        said.append(_("We ask for %s a year more.") % amount(more))
    return paragraph(*said)


def _standing(saved: SavedProgramme, own: Option, budget: str) -> str:
    """Say what the budget achieves, and say plainly when it probably misses."""
    words = {"budget": budget, "year": saved.outcome.years[-1]}
    if own.chance:
        text = _("At %(budget)s a year, the chance of meeting the targets is %(chance)s.")
        miss = ""
        if own.chance.is_unlikely:
            miss = _("This budget will probably miss them.")
        elif own.chance.is_even:
            miss = _("It is about as likely to miss them as to meet them.")
        return paragraph(text % (words | {"chance": percent(own.chance.value)}), miss)
    if not saved.outcome.targets:
        text = _(
            "At %(budget)s a year, %(count)s structures are expected at high risk in %(year)s."
        )
        return text % (words | {"count": forecast(own.high_risks)})
    if all(saved.outcome.optimised.meets):
        return (
            _("At %(budget)s a year the targets are met on average; how surely was not simulated.")
            % words
        )
    return _("At %(budget)s a year the targets will probably be missed.") % words


def _options(saved: SavedProgramme, options: Sequence[Option]) -> Panel:
    outcome, shares = saved.outcome, leading_shares(saved)[:1]
    rules = [
        options[0].replace(
            name=method_label(saved, method),
            budget=0 if method == Method.NO_WORKS else outcome.mean_budget,
            spend=sum(result.spend),
            chance=result.chance,
            share=next((share.of(result)[-1] for share in shares), None),
            high_risks=result.high_risks[-1],
        )
        for method, result in reversed(outcome.methods.items())
        if method != Method.OPTIMISED
    ]
    headers = [_("Option"), _("Yearly budget"), _("Expected spend"), high_risks_label(saved)]
    headers += [*(share.label for share in shares), _("Chance of meeting the targets")]
    rows = [
        (
            option.name,
            short_money(option.budget, saved.currency),
            short_estimate(option.spend, saved.currency),
            forecast(option.high_risks),
            *(percent(option.share or 0, 1) for _share in shares),
            percent(option.chance.value) if option.chance else "",
        )
        for option in [*options, *rules]
    ]
    note = _(
        "Risk and condition are those expected in %s. The last three rows spend the same budget "
        "by a usual rule, or spend nothing."
    )
    table = sections.printed_table(saved, headers, rows)
    return Panel(_("The options compared"), table=table, note=note % outcome.years[-1])


def _delivery(totals: DeliveryTotals | None, currency: str) -> Iterator[Panel]:
    if totals is None:
        return
    others = _("Deferred: %(deferred)s. Cancelled: %(cancelled)s. Unplanned works: %(amount)s.")
    counts = {"deferred": totals.deferred, "cancelled": totals.cancelled}
    lines = [
        as_text(delivery_answer(totals, currency)),
        others % (counts | {"amount": short_money(totals.unplanned, currency)}),
    ]
    if totals.chance_now and totals.chance_at_approval:
        text = _(
            "Its chance of meeting its targets was %(then)s at approval, and %(now)s when last "
            "checked."
        )
        then, now = percent(totals.chance_at_approval.value), percent(totals.chance_now.value)
        lines.append(text % {"then": then, "now": now})
    yield Panel(_("Delivery of the plan before, “%s”") % totals.name, paragraphs=lines)


def _resolution(saved: SavedProgramme, asked: Option) -> str:
    text = _("The board approves the programme “%(name)s”, at %(budget)s a year (%(years)s).")
    budget = short_money(asked.budget, saved.currency)
    return text % {"name": asked.name, "budget": budget, "years": _years(saved)}
