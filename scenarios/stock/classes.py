"""A structure is in one condition class, that of its worst part, such as Poor or 2E."""

from collections.abc import Sequence

import numpy as np

from bridgeapp.networks.models import Network
from inventory.models import ComponentKind, Grade
from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import FloatArray
from models_engine.risk.internal import ROUNDING
from scenarios.stock.schema import ConditionClass


def class_key(grade: Grade) -> str:
    return grade.group or grade.code


def condition_classes(network: Network) -> list[ConditionClass]:
    """Return the classes of each scale in use that grades structures, each scale's best first."""
    used = network.component_kinds.filter(pk__in=network.structures.values("components__kind"))
    grades = Grade.objects.filter(scale__in=used.values("scale"), scale__grades_structures=True)
    classes: dict[str, ConditionClass] = {}
    for grade in grades.select_related("scale"):
        key, scale = class_key(grade), grade.scale.code
        classes.setdefault(
            key, ConditionClass(key=key, scale=scale, state=grade.state, indicator=grade.indicator)
        )
    return list(classes.values())


def classes_of_states(kind: ComponentKind, classes: Sequence[ConditionClass]) -> list[int] | None:
    """Return each state's place in `classes`, or None if the kind does not grade structures."""
    if not kind.scale.grades_structures:
        return None
    keys = [condition.key for condition in classes]
    return [keys.index(class_key(grade)) for grade in kind.scale.states()]


def places_of_grades(network: Network, classes: Sequence[ConditionClass]) -> dict[int, int]:
    """Return, by the id of each grade that a structure may have, its place in `classes`."""
    places = {condition.key: place for place, condition in enumerate(classes)}
    grades = Grade.objects.filter(scale__network=network, scale__grades_structures=True)
    return {grade.pk: places[class_key(grade)] for grade in grades if class_key(grade) in places}


def class_chances(
    kind: ComponentKind,
    classes: Sequence[ConditionClass],
    law: AgeingLaw,
    yearly_shares: Sequence[FloatArray],
) -> FloatArray:
    """Turn a law's states into classes, shaped (class, year, component).

    An indicator between two grades counts as the worse of them, as it does for projects.
    """
    indicators = [grade.indicator for grade in kind.scale.states()]
    places = np.array(classes_of_states(kind, classes))
    chances = np.zeros((len(classes), len(yearly_shares), yearly_shares[0].shape[1]))
    for step, shares in enumerate(yearly_shares):
        grades = np.searchsorted(indicators, law.indicators(step) - ROUNDING)
        found = places[np.minimum(grades, len(indicators) - 1)]
        for place in np.unique(places):
            chances[place, step] = (shares * (found == place)).sum(axis=0)
    return chances
