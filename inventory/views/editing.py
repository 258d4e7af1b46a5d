"""Pages that create, edit and delete a structure's records."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.errors import UserError
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import errors_shown_on, posted
from inventory import editing
from inventory.dossiers.keys import STRUCTURE
from inventory.dossiers.parts import Dossier
from inventory.forms.parts import OvertakenError, PartForm
from inventory.forms.records import FORMS
from inventory.models import Structure

TITLES = {
    "structure": (gettext_lazy("New structure"), gettext_lazy("Edit the structure")),
    "component": (gettext_lazy("New component"), gettext_lazy("Edit the component")),
    "inspection": (gettext_lazy("New inspection"), gettext_lazy("Edit the inspection")),
    "work": (gettext_lazy("Record works"), gettext_lazy("Edit the works")),
    "hazard": (gettext_lazy("Assess a hazard"), gettext_lazy("Edit the assessment")),
    "element": (gettext_lazy("Record an element"), gettext_lazy("Edit the element")),
}


def _edit(
    request: NetworkRequest, part: str, pk: int | None = None, row: int | None = None
) -> HttpResponse:
    """Show and save the form of the record `row` of the structure `pk`, or of a new record."""
    network = request.network
    structure = None if pk is None else get_object_or_404(network.structures, pk=pk)
    dossier = editing.dossier_of(structure) if structure else Dossier()
    keys = {number: key for key, number in dossier.ids.items() if key.part == part}
    key = keys.get(row) if row else None
    form = FORMS[part](posted(request), network, dossier, key)
    action = request.path
    if row and not key:
        messages.warning(
            request, _("Someone has moved or deleted this record. Saving now adds a new one.")
        )
        action = network.url(f"{part}-create", pk)
    elif form.is_valid() or (key and "delete" in request.POST):
        try:
            with errors_shown_on(form):
                return _save(request, structure, form)
        except OvertakenError as overtaken:
            form = form.rebased(overtaken.dossier)
    context = {
        "form": form,
        "structure": structure,
        "action": action,
        "title": TITLES[part][bool(key)],
        "may_delete": bool(key),
        "needs_scale": part in ("component", "inspection") and not network.scales.exists(),
    }
    return render(request, "inventory/record_form.html", context)


def _save(
    request: NetworkRequest, structure: Structure | None, form: PartForm[Any]
) -> HttpResponse:
    with editing.editing(request.network, structure, request.user) as dossier:
        if form.key:
            form.require_fresh(dossier)
        if structure and form.key == STRUCTURE and "delete" in request.POST:
            editing.remove_structure(dossier, structure)
        elif form.key and "delete" in request.POST:
            editing.remove(dossier, form.key)
        elif form.errors:
            raise UserError(_("Nothing was saved."))
        else:
            form.apply(dossier, form.entered())
    if not dossier.parts:
        messages.success(request, _("“%s” was deleted.") % structure)
        return redirect(request.network.url("structures"))
    messages.success(request, _("Saved."))
    return redirect(request.network.url("structure", dossier.ids[STRUCTURE]))


@network_view(Right.EDIT)
def edit_structure(request: NetworkRequest, pk: int | None = None) -> HttpResponse:
    return _edit(request, "structure", pk, row=pk)


@network_view(Right.EDIT)
def edit_component(request: NetworkRequest, pk: int, row: int | None = None) -> HttpResponse:
    return _edit(request, "component", pk, row)


@network_view(Right.EDIT)
def edit_inspection(request: NetworkRequest, pk: int, row: int | None = None) -> HttpResponse:
    return _edit(request, "inspection", pk, row)


@network_view(Right.RECORD_WORKS)
def edit_work(request: NetworkRequest, pk: int, row: int | None = None) -> HttpResponse:
    return _edit(request, "work", pk, row)


@network_view(Right.EDIT)
def edit_hazard(request: NetworkRequest, pk: int, row: int | None = None) -> HttpResponse:
    return _edit(request, "hazard", pk, row)


@network_view(Right.EDIT)
def edit_element(request: NetworkRequest, pk: int, row: int | None = None) -> HttpResponse:
    return _edit(request, "element", pk, row)
