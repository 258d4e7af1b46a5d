"""When each structure's next inspections are due."""

import calendar
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.caching import once
from bridgeapp.networks.models import Network
from inventory.models import Grade, Inspection, InspectionIntervals, Structure
from inventory.models.structures import structure_title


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


def next_inspections(network: Network, structures: QuerySet[Structure]) -> Iterator[dict[str, Any]]:
    """Yield each structure's next inspection, and its next detailed one if it has had any.

    A visit that graded nothing does not count, and a structure never inspected is overdue.
    """
    intervals, today = intervals_of(network), timezone.localdate()
    grades = Grade.objects.filter(scale__network=network).in_bulk()
    latest = last_inspections(structures)
    names = ("pk", "number", "name", "carries", "crosses", "centre", "inspection_interval_months")
    any_type = _("Any type")
    for structure in structures.values(*names, "latest_inspection__grade"):
        last, last_detailed = latest.get(structure["pk"], (None, None))
        needs = [
            (any_type, last, structure["inspection_interval_months"] or intervals.routine_months)
        ]
        if intervals.detailed_months and last_detailed:
            needs.append((_("Detailed"), last_detailed, intervals.detailed_months))
        for label, day, months in needs:
            due = months_after(day, months) if day else None
            yield structure | {
                "title": structure_title(
                    structure["name"], structure["carries"], structure["crosses"]
                ),
                "grade": grades.get(structure["latest_inspection__grade"]),
                "type": label,
                "last": day,
                "due": due,
                "is_overdue": due is None or due < today,
                "lacks_detailed": bool(intervals.detailed_months and not last_detailed),
            }


def overdue_structures(network: Network) -> list[int]:
    """Return a structure's id for each overdue inspection.

    Kept until the inventory, the intervals or the day change, as it reads every structure.
    """
    key = f"overdue-{network.state}-{intervals_of(network)}-{timezone.localdate()}"
    serving = network.structures.filter(is_retired=False)
    rows = next_inspections(network, serving)
    return once(key, lambda: [row["pk"] for row in rows if row["is_overdue"]])
