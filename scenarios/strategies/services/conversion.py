"""A strategy's budgets and targets as the inputs of a works programme."""

import numpy as np

from models_engine.programme.internal import rounded_up
from scenarios.models import Scenario
from scenarios.programmes.schema.inputs import (
    LONGEST_PROGRAMME_YEARS,
    MOST_TARGETS,
    Force,
    TargetUnit,
    changes_for,
)
from scenarios.questions.schema import Values
from scenarios.risk.models import Basis
from scenarios.strategies.choices import Measure
from scenarios.strategies.conditions import Condition, is_empty


def programme_inputs(scenario: Scenario) -> Values:
    """Targets are only measured: whole jobs seldom reach them on the least budget for fractions."""
    inputs, outcome, step = scenario.inputs, scenario.outcome, scenario.inputs["step_years"]
    years = range(inputs["first_year"], inputs["last_year"] + 1)[:LONGEST_PROGRAMME_YEARS]
    amounts = np.maximum(outcome["strategy"]["spend"], outcome["budgets"] or 0) / step
    budgets = np.repeat([rounded_up(each) for each in amounts], step)[: len(years)]
    rows = [row for each in outcome["conditions"] if (row := _target(scenario, each, years[-1]))]
    return {
        "name": scenario.name,
        "first_year": years[0],
        "last_year": years[-1],
        **changes_for(years, budgets, []),
        "targets": rows[:MOST_TARGETS],
        "period_years": step,
        "discount_pct": inputs["discount_pct"],
        "basis": (Basis.OVERALL if scenario.assumptions["overall"] else Basis.COMPONENTS).value,
        "kind": inputs["kinds"][0] if len(inputs["kinds"]) == 1 else "",
        "family": inputs["families"][0] if len(inputs["families"]) == 1 else "",
    }


def _target(scenario: Scenario, condition: Condition, last_year: int) -> Values | None:
    """A programme takes ceilings on a grade with all the worse, held until its last year."""
    first, last = condition["grades"] or (0, 0)
    reaches_worst = first and last == len(scenario.outcome["labels"]) - 1
    if not reaches_worst or condition["is_floor"] or is_empty(condition):
        return None
    years, bounds = condition["years"], condition["bounds"]
    if not years[0] <= last_year <= years[-1]:
        return None
    by_area = scenario.inputs["weigh"] == Measure.AREA
    return {
        "at_most": round(100 * float(np.interp(last_year, years, bounds)), 6),
        "unit": (TargetUnit.AREA if by_area else TargetUnit.SHARE).value,
        "state": f"{scenario.inputs['scale']}:{first}",
        "year": years[0] if len(set(bounds)) == 1 and years[0] < last_year else None,
        "force": Force.MEASURED.value,
    }
