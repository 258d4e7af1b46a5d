"""Targets that no strategy meets, in words, with the nearest that one does."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import percent
from models_engine.arrays import FloatArray
from models_engine.budget import UnreachableError
from scenarios.questions.schema import Values
from scenarios.strategies import choices
from scenarios.strategies.conditions import conditions_of, in_words
from scenarios.strategies.forms.grids import Grades, fractions_of, rows_of
from scenarios.strategies.services.model_inputs import handback_of, period_ends, targets_of


def refusal(error: UnreachableError, inputs: Values, grades: Grades) -> UserError:
    ends = period_ends(inputs).tolist()
    year, conditions = ends[error.step], conditions_of(targets_of(inputs), ends)
    text = _("“%(target)s” cannot be met in %(year)s. The nearest possible is %(nearest)s.")
    faults = []
    for number in np.flatnonzero(error.misses):
        condition, miss = conditions[number], error.misses[number]
        if year in condition["years"]:
            bound = condition["bounds"][condition["years"].index(year)]
            nearest = percent(bound - miss if condition["is_floor"] else bound + miss, 2)
            target = in_words(condition, grades.labels)
            faults.append(text % {"target": target, "year": year, "nearest": nearest})

    offers: dict[str, dict[str, Any]] = {}
    if error.easings is None:
        offers[_("Optimise over the whole horizon")] = {"foresight": choices.Foresight.WHOLE.value}
    else:
        offers[_("Take the nearest possible targets")] = _eased(inputs, error.easings)
    lifted = dict.fromkeys(["ceiling", "peak_pct", "change_pct"])
    if inputs["question"] in choices.LEAST_COST and any(
        inputs[name] is not None for name in lifted
    ):
        offers[_("Try with no ceiling or smoothing")] = lifted
    if inputs["moves"] != choices.EVERY_MOVE:
        offers[_("Try with every priced move")] = {"moves": choices.EVERY_MOVE}
    first, *others = faults or [_("The targets cannot all be met in %s.") % year]
    return UserError(first, others, offers)


def _eased(inputs: Values, easings: FloatArray) -> Values:
    """Each by whole tenths of a point."""
    points = np.where(easings > 0, np.ceil(1000 * easings + 1e-3) / 10, 0).tolist()
    bounds = []
    for row, own in zip(inputs["bounds"], points, strict=False):
        change = -own if row["sense"] == choices.AT_LEAST else own
        names = [name for name in ("share_pct", "final_pct") if row[name] is not None]
        bounds.append(
            row | {name: min(max(round(row[name] + change, 9), 0), 100) for name in names}
        )
    rest, rows = points[len(bounds) :], handback_of(inputs)
    if not rows:
        return {"bounds": bounds}
    if inputs["distance_pct"] is not None:
        return {"bounds": bounds, "distance_pct": round(inputs["distance_pct"] + rest[0], 9)}
    or_worse = 100 * fractions_of(rows)[0, ::-1].cumsum() + [*rest[::-1], 0]
    shares = np.diff(np.maximum.accumulate(or_worse).clip(max=100), prepend=0)[::-1]
    return {"bounds": bounds, "handback": rows_of([shares.round(9)])}
