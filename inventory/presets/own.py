"""Scales that an owner defines, and component kinds moved onto another scale."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bridgeapp.errors import UserError
from inventory.presets.specs import ActionSpec, GradeSpec, KindSpec, ScaleSpec
from models_engine.arrays import FloatArray
from models_engine.markov import generator_from_rates, one_grade_down

MOST_GRADES = 12
USUAL_LIFE_YEARS = 80
ON_SCALE = "_on_"
PLACEHOLDER_WORKS = (
    (2, 3, gettext_noop("Repair"), 400),
    (3, 4, gettext_noop("Major repair"), 850),
)
"""The indicators above and up to which each applies, its name, and its cost for a m² of deck."""


def even_pace(states: int) -> FloatArray:
    rates = np.full(states - 1, (states - 1) / USUAL_LIFE_YEARS)
    return generator_from_rates(one_grade_down(states), rates)


def own_scale(
    name: str, grades: Sequence[GradeSpec], highest_value: float | None = None, code: str = ""
) -> ScaleSpec:
    """Return a checked scale, from its grades, best first.

    Indicators left at 0 are spread from 1 to 4.
    """
    if not any(grade.indicator for grade in grades):
        spread = np.linspace(1, 4, len(grades)).round(2).tolist()
        grades = [
            replace(grade, indicator=indicator)
            for grade, indicator in zip(grades, spread, strict=True)
        ]
    if problem := _problem(name, grades, highest_value):
        raise UserError(problem)
    return ScaleSpec(
        code=slugify(code or name)[:20] or "own",
        name=name,
        grades=grades,
        reference_generator=lambda: even_pace(len(grades)),
        reference_source=gettext_noop("an even pace, from new to the worst grade in 80 years"),
        highest_value=highest_value,
    )


def _problem(name: str, grades: Sequence[GradeSpec], highest: float | None) -> str:
    codes = ["".join(grade.code.upper().split()) for grade in grades]
    indicators = [grade.indicator for grade in grades]
    bounds = [grade.lowest_value for grade in grades if grade.lowest_value is not None]
    if not 0 < len(name) <= 100:
        return _("A scale needs a name of 100 characters at most.")
    if not 2 <= len(grades) <= MOST_GRADES:
        return _("A scale needs 2 to %s grades.") % MOST_GRADES
    if (
        len(set(codes)) < len(codes)
        or not all(codes)
        or any(len(grade.code) > 20 for grade in grades)
    ):
        return _("Each grade needs a name of its own, of 20 characters at most.")
    if not (
        indicators[0] >= 1
        and indicators[-1] <= 4
        and all(better < worse for better, worse in pairwise(indicators))
    ):
        return _("Indicators must rise from the best grade to the worst, within 1 to 4.")
    if not bounds and highest is None:
        return ""
    if len(bounds) < len(grades) or highest is None:
        return _("A continuous index needs the lowest value of each class, and its highest value.")
    ordered = bounds in (sorted(set(bounds)), sorted(set(bounds), reverse=True))
    if not (ordered and all(map(math.isfinite, [*bounds, highest])) and highest > max(bounds)):
        return _("The classes' lowest values must be in order, and below the highest value.")
    return ""


def kind_on_scale(kind: KindSpec, scale: ScaleSpec) -> KindSpec:
    """Return the same part of a structure, graded on another scale, with placeholder works."""
    if kind.scale.code == scale.code:
        return kind
    share = 1 if kind.options.get("is_overall") else 1 / 3
    repaired = [grade for grade in scale.grades if grade.indicator <= 2][-1:] or scale.grades[:1]
    actions = []
    for above, up_to, name, cost in PLACEHOLDER_WORKS:
        found = [
            grade.code
            for grade in scale.grades
            if max(above, repaired[0].indicator) < grade.indicator <= up_to
        ]
        if found:
            actions.append(
                ActionSpec(name, found[0], found[-1], repaired[0].code, round(cost * share))
            )
    code = kind.code.partition(ON_SCALE)[0] + ON_SCALE + scale.code
    return KindSpec(code, kind.name, scale, actions, kind.options)
