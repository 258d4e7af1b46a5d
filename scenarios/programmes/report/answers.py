"""What a programme's result opens with: its answer, its warnings and its headline figures."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import Link, Notice, Tile, paragraph, sentence
from bridgeapp.ui.formats import number, percent, percent_ends, short_money
from scenarios.models import Scenario
from scenarios.programmes.models import Method
from scenarios.programmes.schema import Question
from scenarios.risk.models import CONTRACT, VIEWS

NOTICEABLE = 0.005
MOST_NAMED = 5


def high_risks_label(scenario: Scenario) -> str:
    return _("Off target") if scenario.inputs["stake"] == CONTRACT else _("High risks")


def mean_budget(scenario: Scenario) -> float:
    return float(np.mean(scenario.outcome["budgets"]))


def chance_met(scenario: Scenario, method: str = Method.OPTIMISED) -> dict[str, float] | None:
    return scenario.outcome[method].get("simulation", {}).get("chance")


def risk_gain(scenario: Scenario) -> float | None:
    """How much more of the objective the optimum removes than the ranking, if that is risk."""
    if scenario.inputs["question"] == Question.LEAST_COST:
        return None
    none, ranked, optimised = (scenario.outcome[each]["objective"] for each in Method)
    return (none - optimised) / (none - ranked) - 1 if none - ranked > 1e-9 * none else None


def answer(scenario: Scenario) -> str:
    outcome, inputs = scenario.outcome, scenario.inputs
    figures: dict[str, Any] = {
        "budget": short_money(mean_budget(scenario), scenario.currency),
        "first": outcome["years"][0],
        "last": outcome["years"][-1],
        "stake": str(dict(VIEWS)[inputs["stake"]]).lower(),
        **{each.value: number(outcome[each]["high_risks"][-1]) for each in Method},
    }
    if np.ptp(outcome["budgets"]):
        figures["budget"] = _("an average of %s") % figures["budget"]
    result = (
        _(
            "With %(budget)s a year from %(first)s, the optimised programme leaves an expected "
            "*%(optimised)s* components off their handback target in %(last)s, against %(ranking)s "
            "with a worst-first ranking and %(no_works)s with no works."
        )
        if inputs["stake"] == CONTRACT
        else _(
            "With %(budget)s a year from %(first)s, the optimised programme leaves an expected "
            "*%(optimised)s* components at high %(stake)s risk in %(last)s, against %(ranking)s "
            "with a worst-first ranking and %(no_works)s with no works."
        )
    )
    return paragraph(
        _least(scenario), sentence(result, **figures), _gain(scenario), _odds(scenario)
    )


def _least(scenario: Scenario) -> str:
    inputs, outcome, currency = scenario.inputs, scenario.outcome, scenario.currency
    if inputs["question"] == Question.LEAST_COST:
        cost = short_money(outcome[Method.OPTIMISED]["present_cost"], currency)
        return sentence(
            _("Meeting the targets on average costs *%(cost)s* in present value."), cost=cost
        )
    if inputs["question"] == Question.BEST:
        return ""
    average = short_money(outcome["search"]["on_average"], currency)
    if not inputs["confidence_pct"]:
        text = _("The least flat budget found to meet the targets on average is *%(sum)s a year*.")
        return sentence(text, sum=average)
    return sentence(
        _(
            "The least flat budget found to meet the targets with a chance of %(chance)s is "
            "*%(sum)s a year*; %(average)s meets them on average."
        ),
        chance=percent(inputs["confidence_pct"] / 100),
        sum=short_money(mean_budget(scenario), currency),
        average=average,
    )


def _gain(scenario: Scenario) -> str:
    outcome, currency, question = scenario.outcome, scenario.currency, scenario.inputs["question"]
    needs, gain, ranking = outcome["ranking_needs"], risk_gain(scenario), outcome[Method.RANKING]
    if question == Question.LEAST_COST:
        text = (
            _("The ranking meets them too, and spends %(cost)s.")
            if all(ranking["meets"])
            else _("The ranking spends %(cost)s, and misses them.")
        )
        return sentence(text, cost=short_money(ranking["present_cost"], currency))
    if question == Question.LEAST_BUDGET:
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
        if needs > mean_budget(scenario)
        else _("It removes *%(gain)s more risk* than the ranking.")
    )
    return sentence(text, gain=percent(gain), sum=short_money(needs or 0, currency))


def _odds(scenario: Scenario) -> str:
    chance, ranked = chance_met(scenario), chance_met(scenario, Method.RANKING)
    if not (chance and ranked):
        return ""
    text = (
        _(
            "On %(futures)s fresh futures, it meets the targets in *%(chance)s*; the ranking in "
            "%(ranked)s."
        )
        if scenario.inputs["confidence_pct"]
        else _(
            "It meets the targets in *%(chance)s* of %(futures)s simulated futures; the ranking "
            "in %(ranked)s."
        )
    )
    futures = number(scenario.inputs["futures"])
    return sentence(
        text, futures=futures, chance=percent(chance["value"]), ranked=percent(ranked["value"])
    )


def notices(scenario: Scenario, method: str) -> list[Notice]:
    found, network = [], scenario.network
    if urgent := scenario.outcome[method]["unfunded_urgent"]:
        text = ngettext(
            "%(count)s urgent component is left unfunded, as the budget cannot pay for it or no "
            "works suit its grade: %(names)s.",
            "%(count)s urgent components are left unfunded, as the budget cannot pay for them or "
            "no works suit their grade: %(names)s.",
            len(urgent),
        )
        names = [f"{each['number']} ({_(each['kind'])})" for each in urgent[:MOST_NAMED]]
        text %= {
            "count": len(urgent),
            "names": ", ".join(names + ["…"] * (len(urgent) > MOST_NAMED)),
        }
        found.append(Notice(text, Link(_("See the unfunded needs"), "#needs"), "danger"))
    chance, confidence = chance_met(scenario), scenario.inputs["confidence_pct"]
    if chance and confidence and 100 * chance["high"] < confidence:
        text = _("The fresh draws do not confirm this confidence. Simulate more futures.")
        found.append(Notice(text, level="danger"))
    if not all(each["is_confirmed"] for each in scenario.assumptions["actions"]):
        text = _("The amounts rest on placeholder costs that you have not confirmed.")
        found.append(Notice(text, Link(_("Review the costs"), network.url("costs"))))
    if borrowed := scenario.assumptions["borrowed_kinds"]:
        text = _(
            "Your inspections show too few changes of grade, so published rates stand in for: %s."
        )
        found.append(Notice(text % ", ".join(map(_, borrowed))))
    return found


def tiles(scenario: Scenario) -> list[Tile]:
    outcome, currency = scenario.outcome, scenario.currency
    result = outcome[Method.OPTIMISED]

    def amount(value: float) -> str:
        return short_money(value, currency)

    found = [
        Tile(
            _("Expected spend"),
            amount(sum(result["spend"])),
            _("of which %s is provision") % amount(sum(result["provision"])),
        ),
        Tile(
            _("Cost to reach the target state in %s") % outcome["years"][-1],
            amount(result["backlog"][-1]),
            _("%(preventive)s preventive, %(corrective)s corrective")
            % {
                name: amount(result[f"backlog_{name}"][-1]) for name in ("preventive", "corrective")
            },
        ),
        Tile(
            _("Proven gap"), percent(result["gap"], 3), _("at most this far from the best possible")
        ),
    ]
    if chance := chance_met(scenario):
        low, high = percent_ends(chance["low"], chance["high"])
        remark = _("%(low)s to %(high)s, allowing for sampling") % {"low": low, "high": high}
        found.insert(0, Tile(_("Chance of meeting the targets"), percent(chance["value"]), remark))
    return found
