"""When each structure's next inspections are due."""

import calendar
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from itertools import count, takewhile
from typing import Any

from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.caching import once
from bridgeapp.networks.models import Network
from inventory.hazard_codes import SPECIAL_INSPECTIONS
from inventory.models import Grade, Inspection, InspectionIntervals, Structure


def intervals_of(network: Network) -> InspectionIntervals:
    return InspectionIntervals.objects.filter(network=network).first() or InspectionIntervals(
        network=network
    )


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def last_inspections(structures: QuerySet[Structure]) -> dict[int, tuple[date, date | None]]:
    """Return, by structure id, the dates of its last graded inspection and last detailed one."""
    graded = Inspection.objects.filter(
        structure__in=structures,
        ratings__isnull=False,
        inspected_on__year__lte=timezone.localdate().year,
    ).order_by()
    is_detailed = Q(type=Inspection.Type.DETAILED)
    dates = graded.values_list("structure").annotate(
        any=Max("inspected_on"), detailed=Max("inspected_on", filter=is_detailed)
    )
    return {pk: (last, last_detailed) for pk, last, last_detailed in dates}


def next_inspections(
    network: Network, structures: QuerySet[Structure], last_year: int = 0
) -> Iterator[dict[str, Any]]:
    """Yield each structure's next visits, and those that follow them up to `last_year`.

    Inspections that fall due on one day are one visit. A visit that graded nothing does not count,
    and a structure never inspected is overdue. What is overdue is taken to be done today.
    """
    intervals, today = intervals_of(network), timezone.localdate()
    grades = Grade.objects.filter(scale__network=network).in_bulk()
    latest, ungraded = last_inspections(structures), _last_ungraded(structures)
    labels = {name: str(label) for name, label in SPECIAL_INSPECTIONS.items()}
    special = [f"{name}_{end}" for name in labels for end in ("months", "on")]
    names = ("pk", "number", "name", "carries", "crosses", "centre", "inspection_interval_months")
    any_type, detailed = _("Any type"), _("Detailed")
    for structure in structures.values(*names, *special, "latest_inspection__grade"):
        last, last_detailed = latest.get(structure["pk"], (None, None))
        needs = [
            (any_type, last, structure["inspection_interval_months"] or intervals.routine_months)
        ]
        if intervals.detailed_months and last_detailed:
            needs.append((detailed, last_detailed, intervals.detailed_months))
        needs += [
            (label, structure[f"{name}_on"], months)
            for name, label in labels.items()
            if (months := structure[f"{name}_months"])
        ]
        visits: dict[date | None, list[tuple[str, date | None]]] = defaultdict(list)
        for label, day, months in needs:
            for due in _due_dates(day, months, today, last_year):
                visits[due].append((label, day))
        visited = ungraded.get(structure["pk"])
        structure["grade"] = grades.get(structure["latest_inspection__grade"])
        structure["ungraded_on"] = visited if visited and visited > (last or date.min) else None
        structure["lacks_detailed"] = bool(intervals.detailed_months and not last_detailed)
        for due, kinds in visits.items():
            named = [
                label for label, _day in kinds if label != any_type or detailed not in dict(kinds)
            ]
            yield structure | {
                "type": " + ".join(named),
                "last": kinds[0][1],
                "due": due,
                "is_overdue": due is None or due < today,
            }


@lru_cache(maxsize=2**16)
def _due_dates(last: date | None, months: int, today: date, last_year: int) -> list[date | None]:
    first = months_after(last, months) if last else None
    start, done = (last, 1) if last and first and first >= today else (today, 0)
    later = (months_after(start, months * times) for times in count(done + 1))
    return [first, *takewhile(lambda day: day.year <= last_year, later)]


def _last_ungraded(structures: QuerySet[Structure]) -> dict[int, date]:
    visits = Inspection.objects.filter(structure__in=structures, grade=None, ratings=None)
    return dict(visits.order_by().values_list("structure").annotate(Max("inspected_on")))


def overdue_structures(network: Network) -> list[int]:
    """Return a structure's id for each overdue inspection.

    Kept until the inventory, the intervals or the day change, as it reads every structure.
    """
    key = f"overdue-{network.state}-{intervals_of(network)}-{timezone.localdate()}"
    serving = network.structures.filter(is_retired=False)
    rows = next_inspections(network, serving)
    return once(key, lambda: [row["pk"] for row in rows if row["is_overdue"]])
