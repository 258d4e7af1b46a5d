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

OVERDUE = "overdue"


def _period(row: dict[str, Any]) -> str:
    return OVERDUE if row["is_overdue"] else str(row["due"].year)


@network_view()
def calendar(request: NetworkRequest) -> HttpResponse:
    network, year = request.network, timezone.localdate().year
    wanted = StructureFilter(request.GET, network)
    rows = list(next_inspections(network, wanted.qs.filter(is_retired=False)))
    rows.sort(key=lambda row: row["due"] or date.min)
    counts = Counter(map(_period, rows))
    periods = {OVERDUE: _("Overdue")} | {
        period: period for period in sorted({str(year), *counts} - {OVERDUE})
    }
    chosen = request.GET.get("due", "")
    context = {
        "filter": wanted,
        "is_empty": not network.structures.exists(),
        "periods": periods,
        "chosen": chosen,
        "overdue": counts[OVERDUE],
        "years": [(due_year, counts[str(due_year)]) for due_year in (year, year + 1)],
        "lacking_detailed": sum(row["lacks_detailed"] for row in rows),
        "intervals": intervals_of(network),
        "chart": workload_chart({label: counts[period] for period, label in periods.items()}),
        "table": CalendarTable([row for row in rows if chosen in ("", _period(row))], network),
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
