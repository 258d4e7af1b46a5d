"""A strategy's inputs turned into what the engine takes."""

from typing import Any

import numpy as np

from models_engine import budget
from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.budget.internal import Question as EngineQuestion
from models_engine.budget.internal import restoration_costs, restricted
from scenarios.questions.schema import Values
from scenarios.strategies.choices import AT_LEAST, EVERY_MOVE, LEAST_COST, Question
from scenarios.strategies.forms.family_fields import costs_name
from scenarios.strategies.forms.grids import costs_of, fractions_of, pair_of
from scenarios.strategies.services.stock import Member


def period_ends(inputs: Values) -> IntArray:
    step = inputs["step_years"]
    return np.arange(inputs["first_year"] + step - 1, inputs["last_year"] + 1, step)


def horizon_of(inputs: Values) -> budget.Horizon:
    timing, rate = budget.Timing(inputs["timing"]), inputs["discount_pct"] / 100
    return budget.Horizon(len(period_ends(inputs)), inputs["step_years"], timing, rate)


def _covered(inputs: Values, row: Values) -> BoolArray:
    """The periods that end within a row's years."""
    ends = period_ends(inputs)
    return np.asarray((ends >= (row["from_year"] or 0)) & (ends <= (row["to_year"] or ends[-1])))


def priced_costs(inputs: Values, key: str) -> FloatArray:
    return costs_of(inputs[costs_name(key, inputs["cost_unit"])])


def allowed_costs(inputs: Values, key: str) -> FloatArray:
    costs = priced_costs(inputs, key)
    return costs if inputs["moves"] == EVERY_MOVE else restricted(costs, inputs["moves"])


def family_of(member: Member, inputs: Values) -> budget.Family:
    """The backlog is priced on the whole grid, so that named strategies compare fairly."""
    size = float(member.structures.weights.sum())
    units = member.structures.quantities.sum() / size
    is_valued = inputs["question"] in (*LEAST_COST, Question.FLAT)
    backlog = units * restoration_costs(priced_costs(inputs, member.key))
    costs = units * allowed_costs(inputs, member.key)
    liabilities = backlog * is_valued * inputs["stock_value_pct"] / 100
    return budget.Family(member.matrix, member.shares, costs, size, liabilities)


def handback_of(inputs: Values) -> list[Values]:
    """Its one row, if it applies and is not blank."""
    is_typed = any(each is not None for each in inputs["handback"][0].values())
    return list(inputs["handback"]) if is_typed and inputs["question"] != Question.BOUNDS else []


def targets_of(inputs: Values) -> budget.Targets:
    limits, handback = [], None
    for row in inputs["bounds"]:
        covered, (first, last) = _covered(inputs, row), pair_of(row["grades"])
        final = row["share_pct"] if row["final_pct"] is None else row["final_pct"]
        bounds = np.full(len(covered), np.nan)
        bounds[covered] = np.linspace(row["share_pct"], final, covered.sum()) / 100
        limits.append(budget.ShareLimit(range(first, last + 1), bounds, row["sense"] == AT_LEAST))
    if rows := handback_of(inputs):
        handback = budget.Handback(fractions_of(rows)[0], _fraction(inputs["distance_pct"]))
    return budget.Targets(limits, handback, inputs["for_each_family"])


def _fraction(percentage: float | None) -> float | None:
    return None if percentage is None else percentage / 100


def budgets_of(inputs: Values) -> FloatArray:
    """By period."""
    years = np.arange(inputs["first_year"], inputs["last_year"] + 1)
    yearly = np.full(len(years), float(inputs["budget"]))
    for change in sorted(inputs["budget_changes"], key=lambda each: each["year"]):
        yearly[years >= change["year"]] = change["budget"]
    return np.asarray(yearly.reshape(-1, inputs["step_years"]).sum(axis=1))


def question_of(inputs: Values) -> EngineQuestion:
    if inputs["question"] == Question.BEST:
        return budget.BestGrade(budgets_of(inputs), inputs["over_all_years"])
    if inputs["question"] == Question.TOP_UP:
        return budget.TopUp(budgets_of(inputs))
    if inputs["question"] == Question.FLAT:
        return budget.LeastFlatBudget()
    ceilings: Any = None
    if inputs["ceiling"] is not None:
        ceilings = np.full(len(period_ends(inputs)), inputs["ceiling"] * inputs["step_years"])
    return budget.LeastCost(
        ceilings, _fraction(inputs["peak_pct"]), _fraction(inputs["change_pct"])
    )


def rule_matrices(inputs: Values, grades: int) -> FloatArray:
    """By (period, from, to). Rows for one move and period add up."""
    matrices = np.zeros((len(period_ends(inputs)), grades, grades))
    for row in inputs["rules"]:
        matrices[(_covered(inputs, row), *pair_of(row["move"]))] += row["share_pct"] / 100
    return matrices
