"""Users choose condition classes by name, such as "Poor" or "2E or worse"."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from scenarios.stock.schema import ConditionClass

POOR_FROM_INDICATOR = 3
"""NBI's Poor, and IQOA's 3 and 3U, are past this indicator."""


@dataclass(frozen=True)
class ClassRange:
    """A range is one class, or a class with all the worse or all the better on its scale."""

    code: str
    """This stands for the range in an address."""
    label: str
    keys: tuple[str, ...]

    def total(self, shares: Mapping[str, float]) -> float:
        return sum(shares.get(key, 0) for key in self.keys)


def single_class(condition: ConditionClass) -> ClassRange:
    return ClassRange(condition.key, condition.label, (condition.key,))


def range_of(classes: Sequence[ConditionClass], key: str, or_better: bool = False) -> ClassRange:
    """Return the class of that key with all the worse, as a ceiling counts, or all the better."""
    named = next(condition for condition in classes if condition.key == key)
    keys = tuple(
        other.key
        for other in classes
        if other.scale == named.scale
        and (other.state <= named.state if or_better else other.state >= named.state)
    )
    if len(keys) == 1:
        return single_class(named)
    if or_better:
        return ClassRange(f"{key}-or-better", _("%s or better") % named.label, keys)
    return ClassRange(f"{key}-or-worse", _("%s or worse") % named.label, keys)


def class_ranges(classes: Sequence[ConditionClass]) -> dict[str, ClassRange]:
    """Return by code the ranges to choose from: each scale's best class, then each or worse."""
    ranges, scales = [], set()
    for condition in classes:
        is_best = condition.scale not in scales
        ranges.append(single_class(condition) if is_best else range_of(classes, condition.key))
        scales.add(condition.scale)
    return {found.code: found for found in ranges}


def usual_range(classes: Sequence[ConditionClass]) -> ClassRange:
    """Return the classes that count as poor, which a page shows until the user chooses others."""
    poor = (condition for condition in classes if condition.indicator >= POOR_FROM_INDICATOR)
    return range_of(classes, next(poor, classes[-1]).key)
