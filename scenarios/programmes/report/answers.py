"""A programme's result opens with its answer, in a few sentences."""

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import paragraph, sentence
from bridgeapp.ui.formats import forecast, number, percent, short_estimate, short_money
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import opening_words
from scenarios.programmes.report.projects.answers import project_sentences
from scenarios.programmes.schema.inputs import (
    Goal,
)

NOTICEABLE = 0.005


def risk_gain(saved: SavedProgramme) -> float | None:
    """Return how much more risk the optimum removes than the ranking, if risk is its aim."""
    if saved.inputs.question == Goal.LEAST_COST:
        return None
    outcome = saved.outcome
    none, ranked = outcome.no_works.objective, outcome.ranking.objective
    optimised = outcome.optimised.objective
    return (none - optimised) / (none - ranked) - 1 if none - ranked > 1e-9 * none else None


def answer(saved: SavedProgramme) -> str:
    found = project_sentences(saved) if saved.is_of_projects else _component_sentences(saved)
    return paragraph(_least(saved), *found)


def _component_sentences(saved: SavedProgramme) -> list[str]:
    counts = {
        method.value: forecast(result.high_risks[-1])
        for method, result in saved.outcome.methods.items()
    }
    text = (
        _(
            "%(where)s, with %(budget)s a year from %(first)s, the optimised programme leaves an "
            "expected *%(optimised)s* components off their handback target in %(last)s, against "
            "%(ranking)s with a worst-first ranking and %(no_works)s with no works."
        )
        if saved.is_for_contract
        else _(
            "%(where)s, with %(budget)s a year from %(first)s, the optimised programme leaves an "
            "expected *%(optimised)s* components at high %(stake)s risk in %(last)s, against "
            "%(ranking)s with a worst-first ranking and %(no_works)s with no works."
        )
    )
    result = sentence(text, **opening_words(saved), **counts)
    return [result, _whole_structures(saved), _gain(saved), _odds(saved)]


def _whole_structures(saved: SavedProgramme) -> str:
    planned, untouched = saved.outcome.optimised, saved.outcome.no_works
    if not planned.high_risk_structures:
        return ""
    return sentence(
        _(
            "Counted in whole structures, as on the overview, it leaves *%(optimised)s*, against "
            "%(no_works)s with no works."
        ),
        optimised=forecast(planned.high_risk_structures[-1]),
        no_works=forecast(untouched.high_risk_structures[-1]),
    )


def _least(saved: SavedProgramme) -> str:
    inputs, outcome, currency = saved.inputs, saved.outcome, saved.currency
    if inputs.question == Goal.LEAST_COST:
        cost = short_estimate(outcome.optimised.present_cost, currency)
        return sentence(
            _("Meeting the targets on average costs *%(cost)s* in present value."), cost=cost
        )
    if inputs.question != Goal.LEAST_BUDGET:
        return ""
    average = short_money(outcome.search.on_average or 0, currency)
    if not inputs.confidence_pct:
        text = _("The least flat budget found to meet the targets on average is *%(sum)s a year*.")
        return sentence(text, sum=average)
    return sentence(
        _(
            "The least flat budget found to meet the targets with a chance of %(chance)s is "
            "*%(sum)s a year*; %(average)s meets them on average. The search keeps a margin for "
            "sampling, so a few per cent less may also do."
        ),
        chance=percent(inputs.confidence_pct / 100),
        sum=short_money(saved.outcome.mean_budget, currency),
        average=average,
    )


def _gain(saved: SavedProgramme) -> str:
    outcome, currency, question = saved.outcome, saved.currency, saved.inputs.question
    needs, gain, ranking = outcome.ranking_needs, risk_gain(saved), outcome.ranking
    if question == Goal.LEAST_COST:
        text = (
            _("The ranking meets them too, and spends %(cost)s.")
            if all(ranking.meets)
            else _("The ranking spends %(cost)s, and misses them.")
        )
        return sentence(text, cost=short_estimate(ranking.present_cost, currency))
    if question == Goal.LEAST_BUDGET:
        if needs is None:
            return _("The ranking does not meet them on average with ten times as much.")
        text = _("To meet them on average, the ranking would need %(sum)s a year.")
        return sentence(text, sum=short_estimate(needs, currency))
    if gain is None or abs(gain) < NOTICEABLE:
        return ""
    if gain < 0:
        text = _("It removes %(gain)s less risk than the ranking, which misses the targets.")
        return sentence(text, gain=percent(-gain))
    text = (
        _(
            "It removes *%(gain)s more risk* than the ranking, which ten times the budget would "
            "not bring level."
        )
        if needs is None
        else _(
            "It removes *%(gain)s more risk* than the ranking, which would need *%(sum)s a year* "
            "to do as well."
        )
        if needs > saved.outcome.mean_budget
        else _("It removes *%(gain)s more risk* than the ranking.")
    )
    return sentence(text, gain=percent(gain), sum=short_estimate(needs or 0, currency))


def _odds(saved: SavedProgramme) -> str:
    chance, ranked = saved.outcome.optimised.chance, saved.outcome.ranking.chance
    if not (chance and ranked):
        return ""
    text = (
        _(
            "On %(futures)s fresh futures, it meets the targets in *%(chance)s*; the ranking in "
            "%(ranked)s."
        )
        if saved.inputs.confidence_pct
        else _(
            "It meets the targets in *%(chance)s* of %(futures)s simulated futures; the ranking "
            "in %(ranked)s."
        )
    )
    futures = number(saved.inputs.futures)
    return sentence(
        text, futures=futures, chance=percent(chance.value), ranked=percent(ranked.value)
    )
