"""This page shows two records of one structure and their conflicts, then merges them."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import errors_shown_on, posted
from inventory import editing
from inventory.dossiers.keys import STRUCTURE
from inventory.dossiers.writing import MODELS
from inventory.forms.records import MergeForm
from inventory.merging import Conflict, conflicts
from inventory.models import Structure


def _other(kept: Structure, number: str) -> Structure:
    found = kept.network.structures.filter(number__iexact=number).exclude(pk=kept.pk)
    found = found.filter(region__in=[kept.region, ""]) if kept.region else found
    if len(found) != 1:
        raise UserError(_("No other structure has this number, or several have."))
    return found[0]


def _row(conflict: Conflict) -> dict[str, Any]:
    labels = {field.name: field.verbose_name for field in MODELS[conflict.key.part]._meta.fields}
    return {
        "record": "" if conflict.key == STRUCTURE else " ".join(filter(None, conflict.key[1:])),
        "field": labels.get(conflict.field, conflict.field),
        "values": [_("yes") if value is True else value for value in conflict[2:]],
        "keeps_both": conflict.keeps_both,
    }


@network_view(Right.EDIT)
def merge(request: NetworkRequest, pk: int) -> HttpResponse:
    kept = get_object_or_404(request.network.structures, pk=pk)
    form, title = MergeForm(posted(request)), _("Merge into %s") % kept
    if form.is_valid():
        with errors_shown_on(form, "number"):
            other = _other(kept, form.cleaned_data["number"])
            found = conflicts(editing.dossier_of(kept), editing.dossier_of(other))
            # The merge is confirmed only for the conflicts that were shown.
            shown = salted_hmac(__name__, repr([other.pk, *sorted(map(repr, found))])).hexdigest()
            if request.POST.get("shown") == shown:
                editing.merge_structures(kept, other, request.user)
                messages.success(request, _("Merged."))
                return redirect(kept)
            context = {"records": [kept, other], "conflicts": list(map(_row, found))}
            return render(
                request, "inventory/merge.html", context | {"title": title, "shown": shown}
            )
    context = {"form": form, "title": title, "submit": _("Compare them")}
    return render(request, "ui/form_page.html", context)
