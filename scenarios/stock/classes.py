"""A structure is in one condition class, that of its worst part, such as Poor or 2E."""

from collections.abc import Sequence

from bridgeapp.networks.models import Network
from inventory.models import ComponentKind, Grade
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
