"""A network's inventory in a few totals."""

from collections import Counter
from dataclasses import dataclass

from django.db.models import Count, Q, Sum

from bridgeapp.networks.models import Network
from inventory.models import Grade, Inspection


@dataclass(frozen=True)
class GradeTotal:
    grade: Grade
    structures: int
    deck_area_m2: float


@dataclass(frozen=True)
class Summary:
    """Apart from `structures` and `inspections`, totals are of the structures in service."""

    structures: int
    inspections: int
    in_service: int
    unlocated: int
    deck_area_m2: float
    grades: list[GradeTotal]

    @property
    def ungraded(self) -> int:
        return self.in_service - sum(total.structures for total in self.grades)

    @property
    def by_grade(self) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for total in self.grades:
            counts[total.grade.group or total.grade.code] += total.structures
        return dict(counts)


def summarise(network: Network) -> Summary:
    serving = Q(is_retired=False)
    totals = network.structures.aggregate(
        structures=Count("pk"),
        in_service=Count("pk", filter=serving),
        unlocated=Count("pk", filter=serving & Q(latitude=None)),
        area=Sum("deck_area_m2", filter=serving, default=0),
    )
    rows = network.structures.filter(serving).values_list("latest_inspection__grade")
    found = {
        grade: (count, area)
        for grade, count, area in rows.annotate(Count("pk"), area=Sum("deck_area_m2", default=0))
    }
    grades = Grade.objects.filter(scale__network=network, scale__grades_structures=True)
    used_scales = {grade.scale_id for grade in grades if grade.pk in found}
    return Summary(
        inspections=Inspection.objects.filter(structure__network=network).count(),
        deck_area_m2=totals.pop("area"),
        grades=[
            GradeTotal(grade, *found.get(grade.pk, (0, 0)))
            for grade in grades
            if grade.scale_id in used_scales
        ],
        **totals,
    )
