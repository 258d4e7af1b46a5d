"""A network's inventory in a few totals."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.db.models import Case, Count, F, Q, Sum, When
from django.db.models.functions import Coalesce
from django.utils import timezone

from bridgeapp.networks.models import Network
from inventory.attention import needing_attention
from inventory.histories import frame
from inventory.models import Grade, Inspection, Structure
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
    def worsened(self) -> int:
        return len(needing_attention(self.network, "worsened"))

    @property
    def by_grade(self) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for total in self.grades:
            counts[total.grade.group or total.grade.code] += total.structures
        return dict(counts)


def summarise(network: Network) -> InventorySummary:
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


def grade_history(network: Network) -> dict[str, Any]:
    """Return, by grade id, the structures and deck area last seen in it by each year's end."""
    columns = {
        "structure": "structure",
        "year": "inspected_on__year",
        "day": "inspected_on",
        "grade": "grade",
        "area": "structure__deck_area_m2",
    }
    graded = Inspection.objects.filter(
        structure__network=network,
        structure__is_retired=False,
        grade__isnull=False,
        inspected_on__year__lte=timezone.localdate().year,
    )
    seen = frame(graded, columns).astype({"area": float}).sort_values("day")
    if seen.empty:
        return {"years": [], "count": {}, "area": {}}
    years = list(range(int(seen["year"].quantile(0.02)), int(seen["year"].max()) + 1))
    history: dict[str, Any] = {"years": years, "count": {}, "area": {}}
    for position, year in enumerate(years):
        last = (
            seen[seen["year"] <= year]
            .drop_duplicates("structure", keep="last")
            .groupby("grade")["area"]
        )
        for name, totals in (("count", last.size()), ("area", last.sum())):
            for grade, total in totals.items():
                history[name].setdefault(str(grade), [0] * len(years))[position] = float(total)
    return history


def replacement_value(network: Network) -> float:
    """Return the value of the structures in service; those with no size count for nothing."""
    usual = Case(
        When(type=Structure.Type.GANTRY, then=0.0),
        When(type=Structure.Type.TUNNEL, then=F("length_m") * TUNNEL_VALUE_A_M),
        When(type=Structure.Type.WALL, then=F("deck_area_m2") * WALL_VALUE_A_M2),
        default=F("deck_area_m2") * BRIDGE_VALUE_A_M2,
    )
    serving = network.structures.filter(is_retired=False)
    return float(
        serving.aggregate(value=Sum(Coalesce("replacement_value", usual), default=0))["value"]
    )
