"""What is stored of a strategy. Amounts are by period, and shares by (year, grade)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from models_engine import budget
from models_engine.arrays import BoolArray, FloatArray
from models_engine.budget.internal import mean_grade, pooled, restoration_costs
from models_engine.simulation.internal import GROUPS, wilson_interval
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.services.simulation import FAN
from scenarios.questions.schema import Values
from scenarios.strategies.choices import BUDGETED, LEAST_COST, Question
from scenarios.strategies.conditions import conditions_of
from scenarios.strategies.forms.family_fields import costs_name
from scenarios.strategies.forms.grids import Grades
from scenarios.strategies.services import model_inputs as brief
from scenarios.strategies.services.groups import Group
from scenarios.strategies.services.stock import Member

MET_WITHIN = 1e-6


@dataclass(frozen=True)
class Case:
    inputs: Values
    grades: Grades
    members: Sequence[Member]
    families: Sequence[budget.Family]
    horizon: budget.Horizon
    targets: budget.Targets

    @property
    def years(self) -> list[int]:
        """The year before the first, then the last of each period."""
        return [self.inputs["first_year"] - 1, *brief.period_ends(self.inputs).tolist()]


def _listed(values: FloatArray | None) -> Any:
    return None if values is None else values.round(9).tolist()


def path_of(case: Case, strategy: budget.Strategy) -> Values:
    shares, spend = pooled(case.families, strategy.shares), strategy.spend.sum(axis=0)
    backlog = sum(
        member.structures.quantities.sum()
        * own[-1]
        @ restoration_costs(brief.priced_costs(case.inputs, member.key))
        for member, own in zip(case.members, strategy.shares, strict=True)
    )
    return {
        "shares": _listed(shares),
        "mean_grades": _listed(mean_grade(shares)),
        "spend": spend.round(2).tolist(),
        "present_cost": float(spend @ case.horizon.present_worth[:-1]),
        "backlog": float(backlog),
    }


def _unaided(case: Case, families: Sequence[budget.Family]) -> budget.Strategy:
    grades = len(case.grades)
    nothing = np.zeros((len(families), case.horizon.steps, grades, grades))
    return budget.replay(families, case.horizon, nothing)


def _budgets(case: Case, strategy: budget.Strategy) -> FloatArray | None:
    inputs, steps = case.inputs, case.horizon.steps
    if inputs["question"] in BUDGETED:
        return brief.budgets_of(inputs)
    if inputs["question"] == Question.FLAT:
        return np.full(steps, strategy.spend.sum(axis=0).max())
    has_ceiling = inputs["question"] in LEAST_COST and inputs["ceiling"] is not None
    return np.full(steps, inputs["ceiling"] * inputs["step_years"]) if has_ceiling else None


def outcome_of(case: Case, strategy: budget.Strategy) -> Values:
    pairs = list(zip(case.members, case.families, strict=True))
    past = [replace(f, matrix=m.maintained) for m, f in pairs if m.maintained is not None]
    conditions = conditions_of(case.targets, case.years[1:])
    excess = case.targets.excess(case.families, strategy.shares).max(axis=1)
    prices = strategy.target_prices
    for number, condition in enumerate(conditions):
        condition["excess"] = float(excess[number])
        condition["price"] = (
            float(prices[number].sum()) if prices is not None and len(prices) else None
        )
    return {
        "years": case.years,
        "labels": list(case.grades.labels),
        "indicators": list(case.grades.indicators),
        "strategy": path_of(case, strategy),
        "no_works": path_of(case, _unaided(case, case.families)),
        "maintained": path_of(case, _unaided(case, past)) if len(past) == len(pairs) else None,
        "budgets": _listed(_budgets(case, strategy)),
        "money_prices": None if strategy.money_prices is None else strategy.money_prices.tolist(),
        "conditions": conditions,
        "families": [
            {
                "name": member.name,
                "structures": len(member.structures.weights),
                "size": family.size,
                "quantity": float(member.structures.quantities.sum()),
                "ageing": _listed(family.matrix),
                "matrices": _listed(strategy.matrices[number]),
                "shares": _listed(strategy.shares[number]),
                "spend": strategy.spend[number].round(2).tolist(),
            }
            for number, (member, family) in enumerate(pairs)
        ],
    }


def _chance(met: BoolArray) -> dict[str, float]:
    low, high = wilson_interval(met.mean(), len(met)).tolist()
    return {"value": float(met.mean()), "low": low, "high": high}


def simulation_of(case: Case, futures: budget.Futures) -> Values:
    """Fans are the 5, 50 and 95 % points: of the spend, and of each grade with the worse ones."""
    met: Any = case.targets.excess(case.families, futures.shares).max(axis=2) <= MET_WITHIN
    or_worse = pooled(case.families, futures.shares)[..., ::-1].cumsum(axis=-1)[..., ::-1]
    return {
        "futures": len(met),
        "chances": [_chance(each) for each in met.T],
        "chance": _chance(met.all(axis=1)) if met.size else None,
        "groups": [float(met[each::GROUPS].all(axis=1).mean()) for each in range(GROUPS)],
        "or_worse": np.quantile(or_worse, FAN, axis=0).round(5).tolist(),
        "spend": np.quantile(futures.spend, FAN, axis=0).round(2).tolist(),
    }


def assumptions_of(
    case: Case, groups: Sequence[Group], defaults: Values, model: AgeingModel | None
) -> Values:
    """A grid left as it opened is a placeholder, unless only confirmed actions priced it."""
    confirmed = {
        group.key
        for group in groups
        if not case.grades.is_iqoa and all(each.is_confirmed for each in group.kind.actions.all())
    }
    names = [
        costs_name(m.key, case.inputs["cost_unit"]) for m in case.members if m.key not in confirmed
    ]
    chains = [model.chains[each.kind.code] for each in groups] if model else []
    return {
        "has_placeholders": any(case.inputs[name] == defaults[name] for name in names),
        "areas_assumed": sum(each.areas_assumed for each in case.members),
        "rates_are_borrowed": any(all(each["borrowed"]) for each in chains),
        "overall": any(each.kind.is_overall for each in groups),
    }
