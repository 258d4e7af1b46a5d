"""A network's inventory in a few totals."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

import pandas as pd
from django.db.models import Case, CharField, Count, F, Q, QuerySet, Sum, When
from django.db.models.functions import Cast, Coalesce
from django.utils import timezone

from bridgeapp.networks.models import Network
from inventory.histories import frame
from inventory.models import Component, Grade, Inspection, Structure
from inventory.models.structures import BRIDGE_VALUE_A_M2, TUNNEL_VALUE_A_M, WALL_VALUE_A_M2


@dataclass(frozen=True)
class GradeTotal:
    grade: Grade
    structures: int
    deck_area_m2: float


@dataclass(frozen=True)
class InventorySummary:
    """A network's totals, which but for `structures` and `inspections` are of those in service."""

    network: Network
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


def summarise(network: Network, among: QuerySet[Structure] | None = None) -> InventorySummary:
    """Return the totals of a network or, but for `inspections`, of some of its structures."""
    structures, serving = network.structures.all() if among is None else among, Q(is_retired=False)
    totals = structures.aggregate(
        structures=Count("pk"),
        in_service=Count("pk", filter=serving),
        unlocated=Count("pk", filter=serving & Q(latitude=None)),
        area=Sum("deck_area_m2", filter=serving, default=0),
    )
    rows = structures.filter(serving).values_list("latest_inspection__grade")
    found = {
        grade: (count, area)
        for grade, count, area in rows.annotate(Count("pk"), area=Sum("deck_area_m2", default=0))
    }
    grades = Grade.objects.filter(scale__network=network, scale__grades_structures=True)
    used_scales = {grade.scale_id for grade in grades if grade.pk in found}
    return InventorySummary(
        network=network,
        inspections=Inspection.objects.filter(structure__network=network).count(),
        deck_area_m2=totals.pop("area"),
        grades=[
            GradeTotal(grade, *found.get(grade.pk, (0, 0)))
            for grade in grades
            if grade.scale_id in used_scales
        ],
        **totals,
    )


def grades_by_year(network: Network) -> pd.DataFrame:
    """Return the id of the grade in which each structure in service was last seen by a year's end.

    Rows are the structures ever graded, by id, and columns the years that had inspections, with
    NaN until a structure's first.
    """
    graded = Inspection.objects.filter(
        structure__network=network,
        structure__is_retired=False,
        grade__isnull=False,
        inspected_on__lte=date(timezone.localdate().year, 12, 31),
    )
    columns = {"structure": "structure", "day": Cast("inspected_on", CharField()), "grade": "grade"}
    seen = frame(graded, columns).sort_values("day")
    seen["year"] = seen["day"].astype(str).str[:4].astype(int)
    return seen.groupby(["structure", "year"])["grade"].last().astype(float).unstack().ffill(axis=1)


def replacement_value(structures: QuerySet[Structure]) -> float:
    """Return the value of the structures in service; those with no size count for nothing."""
    usual = Case(
        When(type=Structure.Type.GANTRY, then=0.0),
        When(type=Structure.Type.TUNNEL, then=F("length_m") * TUNNEL_VALUE_A_M),
        When(type=Structure.Type.WALL, then=F("deck_area_m2") * WALL_VALUE_A_M2),
        default=F("deck_area_m2") * BRIDGE_VALUE_A_M2,
    )
    serving = structures.filter(is_retired=False)
    return float(
        serving.aggregate(value=Sum(Coalesce("replacement_value", usual), default=0))["value"]
    )


def serving_components(network: Network) -> QuerySet[Component]:
    return Component.objects.filter(
        kind__network=network, is_retired=False, structure__is_retired=False
    )
