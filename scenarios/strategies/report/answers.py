"""A strategy's result in sentences and headline figures."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Notice, Tile, paragraph, sentence
from bridgeapp.ui.formats import currency_symbol, number, percent, short_money, significant
from scenarios.models import Scenario
from scenarios.questions.schema import Values
from scenarios.strategies.choices import MEASURING, Foresight, Measure, Question
from scenarios.strategies.forms.grids import values_of
from scenarios.strategies.services.model_inputs import handback_of
from scenarios.strategies.services.outcomes import MET_WITHIN

MOST_NAMED_PERIODS = 5


def shares_in_words(percentages: Sequence[float]) -> str:
    return (
        " / ".join(significant(round(each, 1), 4) for each in percentages) + "\N{NO-BREAK SPACE}%"
    )


def _handback(inputs: Values) -> str:
    return shares_in_words(np.nan_to_num(values_of(handback_of(inputs))[0]).tolist())


def usual_name(inputs: Values) -> str:
    names = {
        Question.BEST: _("Best state by %s"),
        Question.BOUNDS: _("Within bounds to %s"),
        Question.TOP_UP: _("Budget topped up to %s"),
        Question.FLAT: _("Smallest flat budget to %s"),
        Question.GIVEN: _("Own rule to %s"),
    }
    if inputs["question"] == Question.TARGET:
        return _("Hand back %s") % _handback(inputs)
    return names[inputs["question"]] % inputs["last_year"]


def period_labels(scenario: Scenario) -> list[str]:
    years = scenario.outcome["years"]
    pairs = pairwise(years)
    return [str(end) if end == before + 1 else f"{before + 1}–{end}" for before, end in pairs]


def yearly_spend(scenario: Scenario) -> float:
    return float(np.mean(scenario.outcome["strategy"]["spend"]) / scenario.inputs["step_years"])


def extras(scenario: Scenario) -> list[float]:
    """By period, the spend above its budget."""
    spend, budgets = (
        np.array(e) for e in (scenario.outcome["strategy"]["spend"], scenario.outcome["budgets"])
    )
    return list(np.where(spend - budgets > 1e-5 * spend, spend - budgets, 0))


def answer(scenario: Scenario) -> str:
    inputs, outcome, currency = scenario.inputs, scenario.outcome, scenario.currency
    path, question = outcome["strategy"], inputs["question"]
    values = {
        "total": short_money(sum(path["spend"]), currency),
        "yearly": short_money(yearly_spend(scenario), currency),
        "flat": short_money(max(path["spend"]) / inputs["step_years"], currency),
        "first": inputs["first_year"],
        "last": inputs["last_year"],
        "grade": number(path["mean_grades"][-1], 2),
        "unaided": number(outcome["no_works"]["mean_grades"][-1], 2),
        "reached": shares_in_words([100 * each for each in path["shares"][-1]]),
        "labels": " / ".join(outcome["labels"]),
    }
    if question == Question.TARGET:
        text = (
            _(
                "Handing back %(wanted)s or better in %(last)s costs *%(total)s*: %(yearly)s a "
                "year on average."
            )
            if inputs["distance_pct"] is None
            else _(
                "Handing back close to %(wanted)s in %(last)s costs *%(total)s*: %(yearly)s a year"
                " on average."
            )
        )
        first = sentence(text, wanted=_handback(inputs), **values)
    elif question == Question.TOP_UP:
        first = _top_up(scenario)
    else:
        texts = {
            Question.BEST: _(
                "Spending %(yearly)s a year gives *a mean grade of %(grade)s* in %(last)s, against"
                " %(unaided)s with no works; 1 is the best."
            ),
            Question.BOUNDS: _(
                "Keeping within the bounds from %(first)s to %(last)s costs *%(total)s*: "
                "%(yearly)s a year on average."
            ),
            Question.FLAT: _(
                "The smallest flat budget that meets the targets is *%(flat)s a year*, from "
                "%(first)s to %(last)s."
            ),
            Question.GIVEN: _(
                "Your rule costs *%(total)s* from %(first)s to %(last)s: %(yearly)s a year on "
                "average."
            ),
        }
        first = sentence(texts[question], **values)
    reached = sentence(_("Grades %(labels)s end at %(reached)s."), **values)
    return paragraph(first, reached, *_how_surely(scenario))


def _top_up(scenario: Scenario) -> SafeString:
    above = extras(scenario)
    short = [label for label, each in zip(period_labels(scenario), above, strict=True) if each]
    if not short:
        return sentence(_("*The budget is enough* in every year."))
    text = (
        _("The budget falls short by *%(amount)s* in all, in %(periods)s.")
        if len(short) <= MOST_NAMED_PERIODS
        else _(
            "The budget falls short by *%(amount)s* in all, in %(count)s periods from %(first)s."
        )
    )
    amount = short_money(sum(above), scenario.currency)
    return sentence(text, amount=amount, periods=", ".join(short), count=len(short), first=short[0])


def _how_surely(scenario: Scenario) -> Iterator[str]:
    outcome = scenario.outcome
    if outcome["conditions"] and scenario.inputs["question"] in MEASURING:
        is_met = all(each["excess"] <= MET_WITHIN for each in outcome["conditions"])
        yield (
            _("On average it meets the targets.") if is_met else _("On average it misses a target.")
        )
    if chance := outcome.get("simulation", {}).get("chance"):
        yield sentence(
            _(
                "On whole structures, its rule meets the targets in *%(chance)s* of %(futures)s "
                "simulated futures."
            ),
            chance=percent(chance["value"]),
            futures=number(outcome["simulation"]["futures"]),
        )


def gist(scenario: Scenario) -> str:
    outcome = scenario.outcome
    text = _("%(yearly)s a year, mean grade %(grade)s in %(year)s") % {
        "yearly": short_money(yearly_spend(scenario), scenario.currency),
        "grade": number(outcome["strategy"]["mean_grades"][-1], 2),
        "year": outcome["years"][-1],
    }
    if chance := outcome.get("simulation", {}).get("chance"):
        text += ", " + _("%s chance of meeting the targets") % percent(chance["value"])
    return text


def tiles(scenario: Scenario) -> list[Tile]:
    inputs, outcome, currency = scenario.inputs, scenario.outcome, scenario.currency
    path, year = outcome["strategy"], outcome["years"][-1]
    each = path["present_cost"] / sum(family["quantity"] for family in outcome["families"])
    unit = _("%s a m² of deck") if inputs["cost_unit"] == Measure.AREA else _("%s each")
    grades = {"start": number(path["mean_grades"][0], 2)}
    grades["unaided"] = number(outcome["no_works"]["mean_grades"][-1], 2)
    shown = [
        Tile(
            _("Present cost, at %s") % percent(inputs["discount_pct"] / 100, 1),
            short_money(path["present_cost"], currency),
            unit % f"{number(each, 2)} {currency_symbol(currency)}",
        ),
        Tile(
            _("Mean grade in %s") % year,
            number(path["mean_grades"][-1], 2),
            _("%(start)s at the start; %(unaided)s with no works") % grades,
        ),
        Tile(
            _("Backlog in %s") % year,
            short_money(path["backlog"], currency),
            _("%s with no works") % short_money(outcome["no_works"]["backlog"], currency),
        ),
    ]
    if chance := outcome.get("simulation", {}).get("chance"):
        ends = {name: percent(chance[name]) for name in ("low", "high")}
        remark = _("%(low)s to %(high)s, allowing for sampling") % ends
        shown.append(Tile(_("Chance of meeting the targets"), percent(chance["value"]), remark))
    return shown


def notices(scenario: Scenario) -> Iterator[Notice]:
    inputs, assumptions = scenario.inputs, scenario.assumptions
    if assumptions["has_placeholders"]:
        yield Notice(_("The amounts rest on default costs. Copy the strategy, and type your own."))
    if assumptions["rates_are_borrowed"]:
        yield Notice(
            _("The network's history says little of its ageing, so the rates are mostly borrowed.")
        )
    chance = scenario.outcome.get("simulation", {}).get("chance")
    if (
        chance
        and chance["value"] < 0.8
        and inputs["question"] not in MEASURING
        and not inputs["confidence_pct"]
    ):
        text = _(
            "The cheapest strategy only just meets its targets on average, so chance often breaks "
            "one. For a margin, copy it and fill in “How surely”."
        )
        yield Notice(text, level="info")
    if inputs["foresight"] == Foresight.YEARLY and inputs["question"] != Question.GIVEN:
        text = _("Planned year by year: with no smoothing, and no value for the backlog left.")
        yield Notice(text, level="info")
