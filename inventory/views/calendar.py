"""The inspection calendar, and the intervals that it follows."""

from collections import Counter
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import posted
from bridgeapp.ui.tables import render_with_tables
from inventory.figures import workload_chart
from inventory.filters import StructureFilter
from inventory.forms.catalogue import IntervalsForm
from inventory.schedule import intervals_of, next_inspections
from inventory.tables.structures import CalendarTable

OVERDUE, LATER = "overdue", "later"


def _period(row: dict[str, Any], year: int) -> str:
    """Return the year of a visit. Past next year, only each one's next date is known."""
    if row["is_overdue"]:
        return OVERDUE
    return str(row["due"].year) if row["due"].year <= year + 1 else LATER


def _is_later_year(row: dict[str, Any], year: str) -> bool:
    return row["period"] == LATER and str(row["due"].year) == year


@network_view()
def calendar(request: NetworkRequest) -> HttpResponse:
    network, year = request.network, timezone.localdate().year
    wanted = StructureFilter(request.GET, network)
    rows = list(next_inspections(network, wanted.qs.filter(is_retired=False), year + 1))
    rows.sort(key=lambda row: row["due"] or date.min)
    for row in rows:
        row["period"] = _period(row, year)
    counts = Counter(row["period"] for row in rows)
    periods = {OVERDUE: _("Overdue"), **{str(own): str(own) for own in (year, year + 1)}}
    periods[LATER], chosen = _("Later"), request.GET.get("due", "")
    shown = [row for row in rows if chosen in ("", row["period"]) or _is_later_year(row, chosen)]
    hidden = [] if any(row["ungraded_on"] for row in shown) else ["ungraded_on"]
    context = {
        "filter": wanted,
        "is_empty": not network.structures.exists(),
        "periods": periods,
        "chosen": chosen,
        "overdue": counts[OVERDUE],
        "years": [(due_year, counts[str(due_year)]) for due_year in (year, year + 1)],
        "lacking_detailed": len({row["pk"] for row in rows if row["lacks_detailed"]}),
        "intervals": intervals_of(network),
        "chart": workload_chart({label: counts[period] for period, label in periods.items()}),
        "table": CalendarTable(shown, network, exclude=hidden),
    }
    return render_with_tables(request, "inventory/calendar.html", context)


@network_view(to_post=Right.EDIT)
def intervals(request: NetworkRequest) -> HttpResponse:
    form = IntervalsForm(posted(request), instance=intervals_of(request.network))
    if form.is_valid():
        form.save()
        messages.success(request, _("Settings saved."))
        return redirect(request.path)
    return render(request, "networks/settings.html", {"form": form, "right": Right.EDIT})
