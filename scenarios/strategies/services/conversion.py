"""A strategy's budgets and targets become the initial values of a works programme's form."""

import numpy as np

from models_engine.programme.internal import rounded_up
from scenarios.programmes.schema.inputs import (
    LONGEST_PROGRAMME_YEARS,
    MOST_TARGETS,
    Force,
    TargetUnit,
    changes_for,
)
from scenarios.questions.schema import Values
from scenarios.risk.models import Basis
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.schema.choices import SizeUnit
from scenarios.strategies.schema.outcome import ShareConstraint


def programme_values(saved: SavedStrategy) -> Values:
    """Return the values on which a works programme opens.

    Its targets are only measured: whole jobs seldom reach them on the least budget for fractions.
    """
    inputs, outcome, step = saved.inputs, saved.outcome, saved.inputs.step_years
    years = range(inputs.first_year, inputs.last_year + 1)[:LONGEST_PROGRAMME_YEARS]
    amounts = np.maximum(outcome.strategy.spend, outcome.budgets or 0) / step
    budgets = np.repeat([rounded_up(amount) for amount in amounts], step)[: len(years)]
    rows = [
        row for constraint in outcome.constraints if (row := _target(saved, constraint, years[-1]))
    ]
    return {
        "name": saved.scenario.name,
        "first_year": years[0],
        "last_year": years[-1],
        **changes_for(years, budgets, []),
        "targets": rows[:MOST_TARGETS],
        "period_years": step,
        "discount_pct": inputs.discount_pct,
        "basis": (Basis.OVERALL if saved.assumptions.overall else Basis.COMPONENTS).value,
        "kind": inputs.kinds[0] if len(inputs.kinds) == 1 else "",
        "family": inputs.family_names[0] if len(inputs.family_names) == 1 else "",
    }


def _target(saved: SavedStrategy, constraint: ShareConstraint, last_year: int) -> Values | None:
    """A programme takes ceilings on a grade with all the worse, held until its last year."""
    first, last = constraint.grades or (0, 0)
    reaches_worst = first and last == len(saved.outcome.labels) - 1
    if not reaches_worst or constraint.is_floor or constraint.is_vacuous:
        return None
    years, bounds = constraint.years, constraint.bounds
    if not years[0] <= last_year <= years[-1]:
        return None
    by_area = saved.inputs.weigh == SizeUnit.AREA
    return {
        "at_most": round(100 * float(np.interp(last_year, years, bounds)), 6),
        "unit": (TargetUnit.AREA if by_area else TargetUnit.SHARE).value,
        "state": f"{saved.inputs.scale}:{first}",
        "year": years[0] if len(set(bounds)) == 1 and years[0] < last_year else None,
        "force": Force.MEASURED.value,
    }
