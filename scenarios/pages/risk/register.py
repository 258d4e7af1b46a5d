"""These views list and edit the risk register."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import RIGHTS, Right
from bridgeapp.ui.forms import errors_shown_on, posted
from bridgeapp.ui.tables import render_with_tables
from scenarios.pages.risk.forms import FLAG_LABELS
from scenarios.risk.models import RegisterEntry
from scenarios.risk.register import EntryForm, RegisterTable, register_rows
from scenarios.stock.hazards import flagged, standing_hazards


@network_view()
def register_page(request: NetworkRequest) -> HttpResponse:
    rows, hazards = register_rows(request.network), standing_hazards(request.network)
    counts = {flag: len(flagged(hazards, flag)) for flag in FLAG_LABELS}
    context = {
        "table": RegisterTable(rows, request.network, Right.RECORD_WORKS in RIGHTS[request.role]),
        "pending": sum(row.status in RegisterEntry.PENDING for row in rows),
        "overdue": sum(row.is_overdue for row in rows),
        "flags": [(flag, FLAG_LABELS[flag], count) for flag, count in counts.items() if count],
    }
    return render_with_tables(request, "risk/register.html", context)


@network_view(Right.RECORD_WORKS)
def edit_entry(request: NetworkRequest, pk: int | None = None) -> HttpResponse:
    network = request.network
    entry = get_object_or_404(network.register, pk=pk) if pk else RegisterEntry(network=network)
    if pk and "delete" in request.POST:
        entry.delete()
        return redirect(network.url("register"))
    form = EntryForm(posted(request), entry)
    if form.is_valid():
        with errors_shown_on(form):
            form.store()
            messages.success(request, _("Saved."))
            return redirect(network.url("register"))
    title = _("Edit the entry") if pk else _("New entry in the risk register")
    return render(
        request, "ui/form_page.html", {"form": form, "title": title, "may_delete": bool(pk)}
    )
