"""A strategy's tables."""

from collections.abc import Sequence
from typing import Any

import django_tables2 as tables
import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import percent, short_money, significant
from bridgeapp.ui.tables import MoneyColumn, NetworkTable, NumberColumn, PercentColumn
from models_engine.arrays import FloatArray
from scenarios.models import Scenario
from scenarios.questions.tables import result_table
from scenarios.strategies.choices import Measure, Question
from scenarios.strategies.conditions import has_price, in_points, in_words, is_empty
from scenarios.strategies.report.answers import extras, period_labels
from scenarios.strategies.services.outcomes import MET_WITHIN

NEGLIGIBLE = 1e-6


def _share_columns(labels: Sequence[str]) -> dict[str, tables.Column]:
    return {f"grade_{n}": PercentColumn(label, decimals=1) for n, label in enumerate(labels)}


def _share_cells(shares: Sequence[float]) -> dict[str, float]:
    return {f"grade_{n}": share for n, share in enumerate(shares)}


def targets_table(scenario: Scenario) -> NetworkTable:
    outcome = scenario.outcome
    columns = {"target": tables.Column(_("Target")), "standing": tables.Column(_("On average"))}
    chances = outcome.get("simulation", {}).get("chances")
    if chances:
        columns["chance"] = PercentColumn(_("Chance met"))
    if any(each["price"] is not None for each in outcome["conditions"]):
        is_flat = scenario.inputs["question"] == Question.FLAT
        label = _("One point stricter adds, a year") if is_flat else _("One point stricter adds")
        columns["price"] = MoneyColumn(label)
    rows = [
        {
            "target": in_words(each, outcome["labels"]),
            "standing": _standing(each["excess"]),
            "chance": chances and chances[number]["value"],
            "price": each["price"] / 100 / _years_priced(scenario) if has_price(each) else None,
        }
        for number, each in enumerate(outcome["conditions"])
        if not is_empty(each)
    ]
    return result_table(scenario, "targets", columns, rows)


def _years_priced(scenario: Scenario) -> int:
    """The smallest flat budget is found for a period, and shown for a year."""
    return scenario.inputs["step_years"] if scenario.inputs["question"] == Question.FLAT else 1


def _standing(excess: float) -> str:
    if abs(excess) <= MET_WITHIN:
        return _("Just met")
    text = _("Missed by %s") if excess > 0 else _("Met, with %s to spare")
    return text % in_points(significant(100 * abs(excess), 2))


def marginal_lines(scenario: Scenario) -> list[str]:
    """What a little more money buys, by the linear programme's prices."""
    inputs, outcome = scenario.inputs, scenario.outcome
    spend, prices = outcome["strategy"]["spend"], outcome["money_prices"]
    more = 10 ** np.floor(np.log10(max(np.mean(spend) / 5, 1)))
    amount, labels, lines = short_money(more, scenario.currency), period_labels(scenario), []
    if prices and max(prices) * np.mean(spend) > 1e-3 and inputs["question"] != Question.FLAT:
        best = int(np.argmax(prices))
        if inputs["question"] == Question.BEST:
            text = _(
                "%(amount)s more does most in %(period)s: it takes %(gain)s off the mean grade."
            )
            gain = significant(more * prices[best], 2)
        else:
            text = _(
                "%(amount)s more of budget does most in %(period)s: it saves %(gain)s in present "
                "cost."
            )
            gain = short_money(more * prices[best], scenario.currency)
        lines.append(text % {"amount": amount, "period": labels[best], "gain": gain})
    text = (
        _("%(amount)s more a year tightens “%(target)s” by %(points)s.")
        if inputs["question"] == Question.FLAT
        else _("%(amount)s more tightens “%(target)s” by %(points)s.")
    )
    for each in outcome["conditions"]:
        if has_price(each) and each["price"] > more and not is_empty(each):
            points = significant(100 * more * _years_priced(scenario) / each["price"], 2)
            target = in_words(each, outcome["labels"])
            lines.append(text % {"amount": amount, "target": target, "points": in_points(points)})
    return lines


def periods_table(scenario: Scenario) -> NetworkTable:
    outcome, path = scenario.outcome, scenario.outcome["strategy"]
    series: dict[str, tuple[tables.Column, Any]] = {
        "period": (tables.Column(_("Period")), period_labels(scenario)),
        "budget": (MoneyColumn(_("Budget")), outcome["budgets"]),
        "spend": (MoneyColumn(_("Spend")), path["spend"]),
    }
    if scenario.inputs["question"] == Question.TOP_UP:
        series["extra"] = MoneyColumn(_("More needed")), extras(scenario)
    if "simulation" in outcome:
        series["high"] = MoneyColumn(_("Passed 1 time in 20")), outcome["simulation"]["spend"][-1]
    series["mean"] = NumberColumn(_("Mean grade"), decimals=2), path["mean_grades"][1:]
    series = {name: each for name, each in series.items() if each[1]}
    rows = [
        {name: values[step] for name, (_column, values) in series.items()} | _share_cells(shares)
        for step, shares in enumerate(path["shares"][1:])
    ]
    columns = {name: column for name, (column, _values) in series.items()}
    return result_table(scenario, "periods", columns | _share_columns(outcome["labels"]), rows)


def rule_in_words(matrix: FloatArray, labels: Sequence[str]) -> str:
    parts = [
        (
            _("all in %(source)s to %(target)s")
            if matrix[i, j] > 1 - NEGLIGIBLE
            else _("%(share)s of %(source)s to %(target)s")
        )
        % {"share": percent(matrix[i, j], 1), "source": labels[i], "target": labels[j]}
        for i, j in np.argwhere(matrix > NEGLIGIBLE)[::-1]
    ]
    return _("Repair %s.") % _("; ").join(parts) if parts else _("No works.")


def rule_table(scenario: Scenario, number: int) -> NetworkTable:
    """Each row is a period's maintenance matrix, with a column for each move that is ever used."""
    family, labels = scenario.outcome["families"][number], scenario.outcome["labels"]
    matrices = np.array(family["matrices"])
    moves = np.argwhere((matrices > NEGLIGIBLE).any(axis=0))
    columns = {
        "period": tables.Column(_("Period")),
        "rule": tables.Column(_("Rule"), orderable=False),
    }
    columns |= {
        f"move_{i}_{j}": PercentColumn(f"{labels[i]} → {labels[j]}", decimals=1) for i, j in moves
    }
    rows = [
        {"period": period, "rule": rule_in_words(matrix, labels), "spend": spend}
        | {f"move_{i}_{j}": matrix[i, j] for i, j in moves if matrix[i, j] > NEGLIGIBLE}
        for period, matrix, spend in zip(
            period_labels(scenario), matrices, family["spend"], strict=True
        )
    ]
    return result_table(
        scenario, f"rule-{number}", columns | {"spend": MoneyColumn(_("Spend"))}, rows
    )


def families_table(scenario: Scenario) -> NetworkTable:
    outcome = scenario.outcome
    columns = {"name": tables.Column(_("Family")), "structures": NumberColumn(_("Count"))}
    if scenario.inputs["weigh"] == Measure.AREA:
        columns["size"] = NumberColumn(_("Deck area (m²)"))
    columns |= {"total": MoneyColumn(_("Spend")), "year": tables.Column(_("Year"))}
    rows = [
        each
        | {"total": sum(each["spend"]) if end else None, "year": outcome["years"][end]}
        | _share_cells(each["shares"][end])
        for each in outcome["families"]
        for end in (0, -1)
    ]
    return result_table(scenario, "families", columns | _share_columns(outcome["labels"]), rows)


def ageing_table(scenario: Scenario) -> NetworkTable:
    labels = scenario.outcome["labels"]
    columns = {"name": tables.Column(_("Family")), "source": tables.Column(_("From"))}
    rows = [
        {"name": each["name"], "source": label} | _share_cells(row)
        for each in scenario.outcome["families"]
        for label, row in zip(labels, each["ageing"], strict=True)
    ]
    return result_table(scenario, "ageing", columns | _share_columns(labels), rows)
