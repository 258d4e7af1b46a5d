"""These functions say when each structure's next inspections are due."""

import calendar
from collections import defaultdict
from datetime import date
from functools import lru_cache
from itertools import count, takewhile

import pandas as pd
from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from bridgeapp.caching import once
from bridgeapp.networks.models import Network
from inventory.hazard_codes import SPECIAL_INSPECTIONS
from inventory.models import Inspection, InspectionIntervals, Structure

DESCRIBED = {
    **{name: name for name in ("number", "name", "carries", "crosses", "centre")},
    "grade": "latest_inspection__grade",
    "grade_rank": "latest_inspection__grade__rank",
}
VISIT = ("type", "last", "due", "is_overdue", "ungraded_on", "lacks_detailed")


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
) -> pd.DataFrame:
    """Return by structure's id its next visits, and those that follow them up to `last_year`.

    Inspections that fall due on one day are one visit. A visit that graded nothing does not count,
    and a structure never inspected is overdue. What is overdue is taken to be done today.
    """
    intervals, today = intervals_of(network), timezone.localdate()
    latest, ungraded = last_inspections(structures), _last_ungraded(structures)
    special, any_type, detailed = _special_needs(structures), _("Any type"), _("Detailed")
    listed = list(structures.values_list("pk", "inspection_interval_months", *DESCRIBED.values()))
    rows = []
    for pk, own_months, *described in listed:
        last, last_detailed = latest.get(pk, (None, None))
        needs = [(any_type, last, own_months or intervals.routine_months)]
        if intervals.detailed_months and last_detailed:
            needs.append((detailed, last_detailed, intervals.detailed_months))
        visits: dict[date | None, dict[str, date | None]] = defaultdict(dict)
        for label, day, months in needs + special[pk]:
            for due in _due_dates(day, months, today, last_year):
                visits[due][label] = day
        visited = ungraded.get(pk)
        visited = visited if visited and visited > (last or date.min) else None
        lacks_detailed = bool(intervals.detailed_months and not last_detailed)
        for due, kinds in visits.items():
            since, is_overdue = next(iter(kinds.values())), due is None or due < today
            if detailed in kinds:
                kinds.pop(any_type, None)
            visit = " + ".join(kinds), since, due, is_overdue, visited, lacks_detailed
            rows.append((pk, *described, *visit))
    return pd.DataFrame(rows, columns=["pk", *DESCRIBED, *VISIT]).set_index("pk")


def _special_needs(
    structures: QuerySet[Structure],
) -> dict[int, list[tuple[str, date | None, int]]]:
    """Return by structure's id each special inspection's name, last day and interval."""
    needs = defaultdict(list)
    for name, label in SPECIAL_INSPECTIONS.items():
        required, words = structures.filter(**{f"{name}_months__gt": 0}), str(label)
        for pk, day, months in required.values_list("pk", f"{name}_on", f"{name}_months"):
            needs[pk].append((words, day, months))
    return needs


@lru_cache(maxsize=2**16)
def _due_dates(last: date | None, months: int, today: date, last_year: int) -> list[date | None]:
    first = months_after(last, months) if last else None
    start, done = (last, 1) if last and first and first >= today else (today, 0)
    later = (months_after(start, months * times) for times in count(done + 1))
    return [first, *takewhile(lambda day: day.year <= last_year, later)]


def _last_ungraded(structures: QuerySet[Structure]) -> dict[int, date]:
    visits = Inspection.objects.filter(structure__in=structures, grade=None, ratings=None)
    return dict(visits.order_by().values_list("structure").annotate(Max("inspected_on")))


def calendar_of(network: Network) -> pd.DataFrame:
    """Return the visits of the structures in service to the end of next year, the earliest first.

    They are kept until the inventory, the intervals or the day change.
    """

    def visits() -> pd.DataFrame:
        serving = network.structures.filter(is_retired=False).order_by("number")
        rows = next_inspections(network, serving, today.year + 1)
        return rows.sort_values("due", na_position="first", kind="stable")

    today = timezone.localdate()
    return once(
        f"calendar-{network.state}-{intervals_of(network)}-{today}-{get_language()}", visits
    )


def overdue_structures(network: Network) -> list[int]:
    """Return a structure's id for each overdue inspection."""
    rows = calendar_of(network)
    return rows.index[rows["is_overdue"].to_numpy(bool)].tolist()
