"""A scale's grades are grouped into classes of condition, each with a New York rating."""

from dataclasses import dataclass

from inventory.models import Grade, Scale

EQUIVALENTS = {
    "nbi": {"9": 7, "8": 7, "7": 6, "6": 5, "5": 4, "4": 3, "3": 2, "2": 1, "1": 1, "0": 1},
    "iqoa": {"1": 7, "2": 5, "2E": 4, "3": 3, "3U": 1},
}
"""These New York ratings of the grades are the product's proposal, not an official conversion."""


@dataclass(frozen=True)
class ConditionClass:
    """A class holds the grades that share a state of the ageing model and a New York rating."""

    label: str
    state: int
    rating: int
    indicator: float
    grade_ids: tuple[int, ...]


def best_code(label: str) -> str:
    """Return the code of the best grade in a class with this label."""
    return label.partition("–")[0]


def classes_of(scale: Scale) -> list[ConditionClass]:
    """A scale with no equivalents has its indicators, 1 to 4, spread over the ratings 7 to 1."""
    known = EQUIVALENTS.get(scale.code, {})
    groups: dict[tuple[int, int], list[Grade]] = {}
    for grade in scale.grades.all():
        rating = known.get(grade.code) or round(9 - 2 * grade.indicator)
        groups.setdefault((grade.state, rating), []).append(grade)
    return [
        ConditionClass(
            grades[0].code + (f"–{grades[-1].code}" if grades[1:] else ""),
            state,
            rating,
            grades[0].indicator,
            tuple(grade.pk for grade in grades),
        )
        for (state, rating), grades in groups.items()
    ]
