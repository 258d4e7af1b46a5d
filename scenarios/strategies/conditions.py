"""The conditions of a strategy's targets: as stored with its result, and in words."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.formats import plural_count, significant
from models_engine import budget
from scenarios.strategies.forms.grids import span_in_words

Condition = dict[str, Any]


def conditions_of(targets: budget.Targets, ends: Sequence[int]) -> list[Condition]:
    """In the engine's order. A distance has no grades."""
    conditions = []
    for limit in targets.as_limits(len(ends)):
        at = np.flatnonzero(np.isfinite(limit.bounds))
        conditions.append(
            {
                "grades": [limit.grades[0], limit.grades[-1]],
                "is_floor": limit.is_floor,
                "years": [ends[each] for each in at.tolist()],
                "bounds": limit.bounds[at].tolist(),
            }
        )
    if targets.handback and targets.handback.distance is not None:
        distance = {"years": [int(ends[-1])], "bounds": [targets.handback.distance]}
        conditions.append({"grades": None, "is_floor": False, **distance})
    return conditions


def is_empty(condition: Condition) -> bool:
    """Such as "at most 100 %"."""
    whole = 0 if condition["is_floor"] else 1
    return bool(condition["grades"]) and np.allclose(condition["bounds"], whole, rtol=0)


def has_price(condition: Condition) -> bool:
    """A ceiling of nothing cannot be made stricter."""
    return condition["price"] is not None and (condition["is_floor"] or any(condition["bounds"]))


def in_points(written: str) -> str:
    return ngettext("%s point", "%s points", plural_count(written)) % written


def in_words(condition: Condition, labels: Sequence[str]) -> str:
    years = condition["years"]
    first, last = (significant(100 * condition["bounds"][end], 5) for end in (0, -1))
    if condition["grades"] is None:
        text = _("Within %(points)s of the handback shares in %(year)s")
        return text % {"points": in_points(first), "year": years[0]}
    text = (
        _("At least %(share)s %% %(grades)s in %(years)s")
        if condition["is_floor"]
        else _("At most %(share)s %% %(grades)s in %(years)s")
    )
    return text % {
        "share": first if first == last else f"{first} → {last}",
        "grades": span_in_words(labels, *condition["grades"]),
        "years": f"{years[0]}–{years[-1]}" if years[1:] else years[0],
    }
