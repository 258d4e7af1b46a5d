"""This page shows two records of one structure and their conflicts, then merges them."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.crypto import salted_hmac
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import errors_shown_on, posted
from bridgeapp.ui.units import Units
from inventory import editing
from inventory.dossiers.keys import STRUCTURE
from inventory.forms.records import MergeForm
from inventory.measures import label_in
from inventory.merging import Conflict, conflicts
from inventory.tables.changes import field_label, shown_in


def _row(conflict: Conflict, units: Units) -> dict[str, Any]:
    part, name = conflict.key.part, conflict.field
    return {
        "record": "" if conflict.key == STRUCTURE else " ".join(filter(None, conflict.key[1:])),
        "field": label_in(units, name, field_label(part, name, get_language())),
        "values": [shown_in(units, part, name, value) for value in conflict[2:]],
        "keeps_both": conflict.keeps_both,
    }


@network_view(Right.EDIT)
def merge(request: NetworkRequest, pk: int) -> HttpResponse:
    kept = get_object_or_404(request.network.structures, pk=pk)
    form, title = MergeForm(posted(request), kept), _("Merge into %s") % kept
    if form.is_valid():
        with errors_shown_on(form, "number"):
            other = form.cleaned_data["number"]
            found = conflicts(editing.dossier_of(kept), editing.dossier_of(other))
            # The merge is confirmed only for the conflicts that were shown.
            shown = salted_hmac(__name__, repr([other.pk, *sorted(map(repr, found))])).hexdigest()
            if request.POST.get("shown") == shown:
                editing.merge_structures(kept, other, request.user)
                messages.success(request, _("Merged."))
                return redirect(kept)
            rows = [_row(conflict, request.network.units) for conflict in found]
            compared = {"records": [kept, other], "conflicts": rows, "title": title, "shown": shown}
            return render(request, "inventory/merge.html", compared)
    context = {"form": form, "title": title, "submit": _("Compare them")}
    return render(request, "ui/form_page.html", context)
