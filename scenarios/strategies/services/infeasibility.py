"""When no strategy meets the targets, the error says why and offers the nearest that can be met."""

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import percent
from models_engine.arrays import FloatArray
from models_engine.budget import UnreachableError
from scenarios.questions.schema import Values
from scenarios.strategies.schema import Inputs
from scenarios.strategies.schema.choices import LEAST_COST, AllowedMoves, BoundSense, Foresight
from scenarios.strategies.schema.grades import form_rows, fractions_of
from scenarios.strategies.schema.inputs import ShareBound
from scenarios.strategies.services.model_inputs import StrategyProblem, constraints_of


def explain_infeasibility(error: UnreachableError, problem: StrategyProblem) -> UserError:
    year, constraints = problem.years[error.step + 1], constraints_of(problem)
    text = _("“%(target)s” cannot be met in %(year)s. The nearest possible is %(nearest)s.")
    faults = []
    for number in np.flatnonzero(error.misses):
        constraint, miss = constraints[number], error.misses[number]
        if year in constraint.years:
            bound = constraint.bounds[constraint.years.index(year)]
            nearest = percent(bound - miss if constraint.is_floor else bound + miss, 2)
            target = constraint.in_words(problem.grades.labels)
            faults.append(text % {"target": target, "year": year, "nearest": nearest})
    first, *others = faults or [_("The targets cannot all be met in %s.") % year]
    return UserError(first, others, _relaxations(problem.inputs, error.easings))


def _relaxations(inputs: Inputs, easings: FloatArray | None) -> dict[str, Values]:
    """Return, by label, the changes to the form that may make the question feasible."""
    changes: dict[str, Values] = {}
    if easings is None:
        changes[_("Optimise over the whole horizon")] = {"foresight": Foresight.WHOLE.value}
    else:
        changes[_("Take the nearest possible targets")] = _eased_targets(inputs, easings)
    limits = {
        "ceiling": inputs.ceiling,
        "peak_pct": inputs.peak_pct,
        "change_pct": inputs.change_pct,
    }
    if inputs.question in LEAST_COST and any(limit is not None for limit in limits.values()):
        changes[_("Try with no ceiling or smoothing")] = dict.fromkeys(limits)
    if inputs.moves != AllowedMoves.EVERY:
        changes[_("Try with every priced move")] = {"moves": AllowedMoves.EVERY.value}
    return changes


def _eased_targets(inputs: Inputs, easings: FloatArray) -> Values:
    """Ease each constraint by whole tenths of a point. The bounds come before the handback."""
    points = np.where(easings > 0, np.ceil(1000 * easings + 1e-3) / 10, 0).tolist()
    bounds = [
        _eased_bound(bound, easing).model_dump(mode="json")
        for bound, easing in zip(inputs.bounds, points, strict=False)
    ]
    rest = points[len(bounds) :]
    if not inputs.has_handback:
        return {"bounds": bounds}
    if inputs.distance_pct is not None:
        return {"bounds": bounds, "distance_pct": round(inputs.distance_pct + rest[0], 9)}
    or_worse = 100 * fractions_of([inputs.handback_pct])[0, ::-1].cumsum() + [*rest[::-1], 0]
    shares = np.diff(np.maximum.accumulate(or_worse).clip(max=100), prepend=0)[::-1]
    return {"bounds": bounds, "handback": form_rows([shares.round(9)])}


def _eased_bound(bound: ShareBound, points: float) -> ShareBound:
    change = -points if bound.sense == BoundSense.AT_LEAST else points

    def eased(share_pct: float) -> float:
        return min(max(round(share_pct + change, 9), 0), 100)

    final_pct = None if bound.final_pct is None else eased(bound.final_pct)
    return bound.replace(share_pct=eased(bound.share_pct), final_pct=final_pct)
