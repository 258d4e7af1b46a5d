"""These functions put a strategy's result into sentences and headline figures."""

from collections.abc import Iterator

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Notice, Tile, paragraph, sentence
from bridgeapp.ui.formats import (
    currency_symbol,
    number,
    percent,
    short_estimate,
    short_money,
    significant,
)
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.schema.choices import MEASURING, Foresight, SizeUnit, StrategyQuestion
from scenarios.strategies.schema.grades import shares_in_words
from scenarios.strategies.schema.outcome import MET_WITHIN, in_points

MOST_NAMED_PERIODS = 5


def _yearly_spend(saved: SavedStrategy) -> float:
    return float(np.mean(saved.outcome.strategy.spend) / saved.inputs.step_years)


def answer(saved: SavedStrategy) -> str:
    inputs, outcome, currency = saved.inputs, saved.outcome, saved.currency
    trajectory, question = outcome.strategy, inputs.question
    values = {
        "total": short_estimate(sum(trajectory.spend), currency),
        "yearly": short_estimate(_yearly_spend(saved), currency),
        "flat": short_estimate(max(trajectory.spend) / inputs.step_years, currency),
        "first": inputs.first_year,
        "last": inputs.last_year,
        "grade": number(trajectory.mean_grades[-1], 2),
        "unaided": number(outcome.no_works.mean_grades[-1], 2),
        "reached": shares_in_words(100 * share for share in trajectory.shares[-1]),
        "labels": " / ".join(outcome.labels),
    }
    if question == StrategyQuestion.TARGET:
        text = (
            _(
                "Handing back %(wanted)s or better in %(last)s costs *%(total)s*: %(yearly)s a "
                "year on average."
            )
            if inputs.distance_pct is None
            else _(
                "Handing back close to %(wanted)s in %(last)s costs *%(total)s*: %(yearly)s a year"
                " on average."
            )
        )
        first = sentence(text, wanted=inputs.handback_in_words(), **values)
    elif question == StrategyQuestion.TOP_UP:
        first = _top_up(saved)
    else:
        texts = {
            StrategyQuestion.BEST: _(
                "Spending %(yearly)s a year gives *a mean grade of %(grade)s* in %(last)s, against"
                " %(unaided)s with no works; 1 is the best."
            ),
            StrategyQuestion.BOUNDS: _(
                "Keeping within the bounds from %(first)s to %(last)s costs *%(total)s*: "
                "%(yearly)s a year on average."
            ),
            StrategyQuestion.FLAT: _(
                "The smallest flat budget that meets the targets is *%(flat)s a year*, from "
                "%(first)s to %(last)s."
            ),
            StrategyQuestion.GIVEN: _(
                "Your rule costs *%(total)s* from %(first)s to %(last)s: %(yearly)s a year on "
                "average."
            ),
        }
        first = sentence(texts[question], **values)
    reached = sentence(_("Grades %(labels)s end at %(reached)s."), **values)
    return paragraph(first, reached, *_how_surely(saved))


def _top_up(saved: SavedStrategy) -> SafeString:
    labels, shortfalls = saved.outcome.period_labels, saved.outcome.shortfalls
    short = [label for label, shortfall in zip(labels, shortfalls, strict=True) if shortfall]
    if not short:
        return sentence(_("*The budget is enough* in every year."))
    text = (
        _("The budget falls short by *%(amount)s* in all, in %(periods)s.")
        if len(short) <= MOST_NAMED_PERIODS
        else _(
            "The budget falls short by *%(amount)s* in all, in %(count)s periods from %(first)s."
        )
    )
    amount = short_estimate(sum(shortfalls), saved.currency)
    return sentence(text, amount=amount, periods=", ".join(short), count=len(short), first=short[0])


def _how_surely(saved: SavedStrategy) -> Iterator[str]:
    outcome = saved.outcome
    if outcome.constraints and saved.inputs.question in MEASURING:
        is_met = all(constraint.excess <= MET_WITHIN for constraint in outcome.constraints)
        yield (
            _("On average it meets the targets.") if is_met else _("On average it misses a target.")
        )
    if outcome.simulation and (chance := outcome.chance):
        yield sentence(
            _(
                "On whole structures, its rule meets the targets in *%(chance)s* of %(futures)s "
                "simulated futures."
            ),
            chance=percent(chance.value),
            futures=number(outcome.simulation.futures),
        )


def gist(saved: SavedStrategy) -> str:
    outcome = saved.outcome
    text = _("%(yearly)s a year, mean grade %(grade)s in %(year)s") % {
        "yearly": short_estimate(_yearly_spend(saved), saved.currency),
        "grade": number(outcome.strategy.mean_grades[-1], 2),
        "year": outcome.years[-1],
    }
    if chance := outcome.chance:
        text += ", " + _("%s chance of meeting the targets") % percent(chance.value)
    return text


def tiles(saved: SavedStrategy) -> list[Tile]:
    inputs, outcome, currency = saved.inputs, saved.outcome, saved.currency
    trajectory, year = outcome.strategy, outcome.years[-1]
    unit_cost = trajectory.present_cost / sum(family.quantity for family in outcome.families)
    unit = _("%s a m² of deck") if inputs.cost_unit == SizeUnit.AREA else _("%s each")
    grades = {"start": number(trajectory.mean_grades[0], 2)}
    grades["unaided"] = number(outcome.no_works.mean_grades[-1], 2)
    shown = [
        Tile(
            _("Present cost, at %s") % percent(inputs.discount_pct / 100, 1),
            short_estimate(trajectory.present_cost, currency),
            unit % f"{number(unit_cost, 2)} {currency_symbol(currency)}",
        ),
        Tile(
            _("Mean grade in %s") % year,
            number(trajectory.mean_grades[-1], 2),
            _("%(start)s at the start; %(unaided)s with no works") % grades,
        ),
        Tile(
            _("Cost to restore in %s") % year,
            short_estimate(trajectory.backlog, currency),
            _("%s with no works") % short_estimate(outcome.no_works.backlog, currency),
        ),
    ]
    if chance := outcome.chance:
        ends = {"low": percent(chance.low), "high": percent(chance.high)}
        remark = _("%(low)s to %(high)s, allowing for sampling") % ends
        shown.append(Tile(_("Chance of meeting the targets"), percent(chance.value), remark))
    return shown


def what_more_money_buys(saved: SavedStrategy) -> list[str]:
    """Say what a little more money buys, by the duals of the linear programme."""
    question, outcome = saved.inputs.question, saved.outcome
    mean_spend, duals = np.mean(outcome.strategy.spend), outcome.budget_duals
    more = 10 ** np.floor(np.log10(max(mean_spend / 5, 1)))
    amount, lines = short_money(more, saved.currency), []
    if duals and max(duals) * mean_spend > 1e-3 and question != StrategyQuestion.FLAT:
        best = int(np.argmax(duals))
        if question == StrategyQuestion.BEST:
            text = _(
                "%(amount)s more does most in %(period)s: it takes %(gain)s off the mean grade."
            )
            gain = significant(more * duals[best], 2)
        else:
            text = _(
                "%(amount)s more of budget does most in %(period)s: it saves %(gain)s in present "
                "cost."
            )
            gain = short_estimate(more * duals[best], saved.currency)
        lines.append(text % {"amount": amount, "period": outcome.period_labels[best], "gain": gain})
    text = (
        _("%(amount)s more a year tightens “%(target)s” by %(points)s.")
        if question == StrategyQuestion.FLAT
        else _("%(amount)s more tightens “%(target)s” by %(points)s.")
    )
    for constraint in outcome.constraints:
        shadow_price = constraint.shadow_price
        if shadow_price and shadow_price > more and not constraint.is_vacuous:
            points = significant(100 * more * saved.dual_years / shadow_price, 2)
            target = constraint.in_words(outcome.labels)
            lines.append(text % {"amount": amount, "target": target, "points": in_points(points)})
    return lines


def notices(saved: SavedStrategy) -> Iterator[Notice]:
    inputs, assumptions = saved.inputs, saved.assumptions
    if assumptions.has_placeholders:
        yield Notice(_("The amounts rest on default costs. Copy the strategy, and type your own."))
    if assumptions.rates_are_borrowed:
        yield Notice(
            _("The network's history says little of its ageing, so the rates are mostly borrowed.")
        )
    chance = saved.outcome.chance
    if (
        chance
        and chance.value < 0.8
        and inputs.question not in MEASURING
        and not inputs.confidence_pct
    ):
        text = _(
            "The cheapest strategy only just meets its targets on average, so chance often breaks "
            "one. For a margin, copy it and fill in “How surely”."
        )
        yield Notice(text, level="info")
    if inputs.foresight == Foresight.YEARLY and inputs.question != StrategyQuestion.GIVEN:
        text = _("Planned year by year: with no smoothing, and no value for the state left.")
        yield Notice(text, level="info")
