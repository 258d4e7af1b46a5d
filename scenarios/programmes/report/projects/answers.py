"""A programme of projects answers with what it leaves, and whether it meets its targets."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import sentence
from bridgeapp.ui.formats import forecast, number, percent
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.chances import how_chosen
from scenarios.programmes.report.names import opening_words
from scenarios.programmes.report.shares import leading_shares

NOTABLY_FEWER = 0.9


def project_sentences(saved: SavedProgramme) -> list[str]:
    return [_result(saved), _targets(saved), _odds(saved), how_chosen(saved), _trade_off(saved)]


def _result(saved: SavedProgramme) -> str:
    planned, untouched = saved.outcome.optimised, saved.outcome.no_works
    words = opening_words(saved) | {
        "count": forecast(planned.high_risk_structures[-1]),
        "count_untouched": forecast(untouched.high_risk_structures[-1]),
    }
    if not (shares := leading_shares(saved)):
        text = _(
            "%(where)s, %(budget)s a year from %(first)s leaves an expected *%(count)s* structures "
            "at high %(stake)s risk in %(last)s, against %(count_untouched)s with no works."
        )
        return sentence(text, **words)
    return sentence(
        _(
            "%(where)s, %(budget)s a year from %(first)s leaves *%(share)s of deck area "
            "%(rating)s* in %(last)s, against %(share_untouched)s with no works. Structures "
            "expected at high %(stake)s risk: *%(count)s*, against %(count_untouched)s."
        ),
        rating=shares[0].rating,
        share=percent(shares[0].of(planned)[-1], 1),
        share_untouched=percent(shares[0].of(untouched)[-1], 1),
        **words,
    )


def _targets(saved: SavedProgramme) -> str:
    meets = saved.outcome.optimised.meets
    if not meets:
        return ""
    if all(meets):
        text = ngettext(
            "The target is met on average.", "The targets are met on average.", len(meets)
        )
    elif not any(meets):
        text = ngettext(
            "*The target is missed* on average.", "*The targets are missed* on average.", len(meets)
        )
    else:
        text = _("On average, *it misses %(missed)s of its %(all)s targets*.")
    return sentence(text, missed=meets.count(False), all=len(meets))


def _odds(saved: SavedProgramme) -> str:
    chances = {
        method.value: percent(result.chance.value)
        for method, result in saved.outcome.methods.items()
        if result.chance
    }
    if not chances:
        return ""
    text = _(
        "The chance of success is *%(optimised)s* in %(futures)s simulated futures, against "
        "%(ranking)s for worst first and %(benefit_cost)s for benefit/cost."
    )
    return sentence(text, futures=number(saved.inputs.futures), **chances)


def _trade_off(saved: SavedProgramme) -> str:
    """Say so where a rule leaves notably fewer high risks, as targets and deck areas can cause."""
    counts = {
        method.value: result.high_risk_structures[-1]
        for method, result in saved.outcome.methods.items()
    }
    if min(counts["ranking"], counts["benefit_cost"]) + 1 > NOTABLY_FEWER * counts["optimised"]:
        return ""
    text = _(
        "It puts the targets and large decks first, so by count a rule leaves fewer high risks: "
        "%(ranking)s for worst first, and %(benefit_cost)s for benefit/cost."
    )
    return sentence(text, **{name: forecast(count) for name, count in counts.items()})
