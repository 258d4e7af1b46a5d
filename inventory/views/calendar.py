"""These pages show the inspection calendar, and set the intervals that it follows."""

import pandas as pd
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
from inventory.models import Grade
from inventory.schedule import calendar_of, intervals_of
from inventory.tables.frames import StructureData
from inventory.tables.structures import CalendarTable

OVERDUE, LATER = "overdue", "later"


def _years(visits: pd.DataFrame) -> "pd.Series[int]":
    """Return the year of each visit, or 0 if it is overdue."""
    days = zip(visits["due"].tolist(), visits["is_overdue"].tolist(), strict=True)
    return pd.Series([0 if is_overdue else due.year for due, is_overdue in days], visits.index, int)


@network_view()
def calendar(request: NetworkRequest) -> HttpResponse:
    network, year = request.network, timezone.localdate().year
    wanted = StructureFilter(request.GET, network)
    visits = calendar_of(network)
    visits = visits[visits.index.isin(wanted.qs.order_by().values_list("pk", flat=True))]
    years, periods = _years(visits), {OVERDUE: _("Overdue")}
    periods |= {str(year): str(year), str(year + 1): str(year + 1), LATER: _("Later")}
    # Past next year, only each structure's next date is known.
    is_in = {"": years >= 0, OVERDUE: years == 0, LATER: years > year + 1}
    is_in |= {str(due_year): years == due_year for due_year in {year, year + 1, *years}}
    counts, chosen = {key: int(is_in[key].sum()) for key in periods}, request.GET.get("due", "")
    shown = visits[is_in.get(chosen, years < 0).to_numpy()]
    hidden = [] if shown["ungraded_on"].notna().any() else ["ungraded_on"]
    grades = Grade.objects.filter(scale__network=network).in_bulk()
    context = {
        "filter": wanted,
        "is_empty": not network.structures.exists(),
        "periods": periods,
        "chosen": chosen,
        "overdue": counts[OVERDUE],
        "years": [(due_year, counts[str(due_year)]) for due_year in (year, year + 1)],
        "lacking_detailed": visits.index[visits["lacks_detailed"].to_numpy(bool)].nunique(),
        "intervals": intervals_of(network),
        "chart": workload_chart({label: counts[period] for period, label in periods.items()}),
        "table": CalendarTable(StructureData(shown, grades), network, exclude=hidden),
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
