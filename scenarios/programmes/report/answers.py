"""A programme's result opens with its answer, its warnings and its headline figures."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import Link, Notice, Tile, paragraph, sentence
from bridgeapp.ui.formats import number, percent, percent_ends, short_money
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.inputs import (
    Goal,
)
from scenarios.programmes.schema.outcome import (
    Method,
)
from scenarios.risk.models import VIEWS

NOTICEABLE = 0.005
MOST_NAMED = 5


def high_risks_label(saved: SavedProgramme) -> str:
    return _("Off target") if saved.is_for_contract else _("High risks")


def risk_gain(saved: SavedProgramme) -> float | None:
    """Return how much more risk the optimum removes than the ranking, if risk is its aim."""
    if saved.inputs.question == Goal.LEAST_COST:
        return None
    none, ranked, optimised = (result.objective for result in saved.outcome.methods.values())
    return (none - optimised) / (none - ranked) - 1 if none - ranked > 1e-9 * none else None


def answer(saved: SavedProgramme) -> str:
    outcome, inputs = saved.outcome, saved.inputs
    figures: dict[str, Any] = {
        "budget": short_money(saved.outcome.mean_budget, saved.currency),
        "first": outcome.years[0],
        "last": outcome.years[-1],
        "stake": str(dict(VIEWS)[inputs.stake]).lower(),
        **{
            method.value: number(result.high_risks[-1])
            for method, result in outcome.methods.items()
        },
    }
    if np.ptp(outcome.budgets):
        figures["budget"] = _("an average of %s") % figures["budget"]
    result = (
        _(
            "With %(budget)s a year from %(first)s, the optimised programme leaves an expected "
            "*%(optimised)s* components off their handback target in %(last)s, against %(ranking)s "
            "with a worst-first ranking and %(no_works)s with no works."
        )
        if saved.is_for_contract
        else _(
            "With %(budget)s a year from %(first)s, the optimised programme leaves an expected "
            "*%(optimised)s* components at high %(stake)s risk in %(last)s, against %(ranking)s "
            "with a worst-first ranking and %(no_works)s with no works."
        )
    )
    return paragraph(_least(saved), sentence(result, **figures), _gain(saved), _odds(saved))


def _least(saved: SavedProgramme) -> str:
    inputs, outcome, currency = saved.inputs, saved.outcome, saved.currency
    if inputs.question == Goal.LEAST_COST:
        cost = short_money(outcome.optimised.present_cost, currency)
        return sentence(
            _("Meeting the targets on average costs *%(cost)s* in present value."), cost=cost
        )
    if inputs.question == Goal.BEST:
        return ""
    average = short_money(outcome.search.on_average or 0, currency)
    if not inputs.confidence_pct:
        text = _("The least flat budget found to meet the targets on average is *%(sum)s a year*.")
        return sentence(text, sum=average)
    return sentence(
        _(
            "The least flat budget found to meet the targets with a chance of %(chance)s is "
            "*%(sum)s a year*; %(average)s meets them on average."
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
        return sentence(text, cost=short_money(ranking.present_cost, currency))
    if question == Goal.LEAST_BUDGET:
        if needs is None:
            return _("The ranking does not meet them on average with ten times as much.")
        text = _("To meet them on average, the ranking would need %(sum)s a year.")
        return sentence(text, sum=short_money(needs, currency))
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
    return sentence(text, gain=percent(gain), sum=short_money(needs or 0, currency))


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


def notices(saved: SavedProgramme, method: Method) -> list[Notice]:
    found, network = [], saved.network
    if urgent := saved.outcome.methods[method].unfunded_urgent:
        text = ngettext(
            "%(count)s urgent component is left unfunded, as the budget cannot pay for it or no "
            "works suit its grade: %(names)s.",
            "%(count)s urgent components are left unfunded, as the budget cannot pay for them or "
            "no works suit their grade: %(names)s.",
            len(urgent),
        )
        names = [f"{part.number} ({_(part.kind)})" for part in urgent[:MOST_NAMED]]
        text %= {
            "count": len(urgent),
            "names": ", ".join(names + ["…"] * (len(urgent) > MOST_NAMED)),
        }
        found.append(Notice(text, Link(_("See the unfunded needs"), "#needs"), "danger"))
    chance, confidence = saved.outcome.optimised.chance, saved.inputs.confidence_pct
    if chance and confidence and 100 * chance.high < confidence:
        text = _("The fresh draws do not confirm this confidence. Simulate more futures.")
        found.append(Notice(text, level="danger"))
    if saved.assumptions.has_placeholder_costs:
        text = _("The amounts rest on placeholder costs that you have not confirmed.")
        found.append(Notice(text, Link(_("Review the costs"), network.url("costs"))))
    if borrowed := saved.assumptions.borrowed_kinds:
        text = _(
            "Your inspections show too few changes of grade, so published rates stand in for: %s."
        )
        found.append(Notice(text % ", ".join(map(_, borrowed))))
    return found


def tiles(saved: SavedProgramme) -> list[Tile]:
    outcome, currency = saved.outcome, saved.currency
    result = outcome.optimised

    def amount(value: float) -> str:
        return short_money(value, currency)

    found = [
        Tile(
            _("Expected spend"),
            amount(sum(result.spend)),
            _("of which %s is provision") % amount(sum(result.provision)),
        ),
        Tile(
            _("Cost to reach the target state in %s") % outcome.years[-1],
            amount(result.backlog[-1]),
            _("%(preventive)s preventive, %(corrective)s corrective")
            % {
                "preventive": amount(result.backlog_preventive[-1]),
                "corrective": amount(result.backlog_corrective[-1]),
            },
        ),
        Tile(_("Proven gap"), percent(result.gap, 3), _("at most this far from the best possible")),
    ]
    if chance := saved.outcome.optimised.chance:
        low, high = percent_ends(chance.low, chance.high)
        remark = _("%(low)s to %(high)s, allowing for sampling") % {"low": low, "high": high}
        found.insert(0, Tile(_("Chance of meeting the targets"), percent(chance.value), remark))
    return found
