"""Settings pages for costs and ageing laws."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.forms import ModelForm
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.networks.services import note_settings_change
from bridgeapp.ui.forms import posted
from inventory.forms.catalogue import ActionCostForm, KindLawForm
from inventory.models import Action


def edit_rows(
    request: NetworkRequest, rows: QuerySet[Any], form_class: type[ModelForm], template: str
) -> HttpResponse:
    """A grid with one form a row. Rows come from the network, never from posted ids."""
    forms = [form_class(posted(request), instance=row, prefix=str(row.pk)) for row in rows]
    for form in forms:
        for field in form:
            field.field.widget.attrs["aria-label"] = f"{form.instance}: {field.label}"
    if request.method == "POST" and all([form.is_valid() for form in forms]):  # noqa: C419
        with transaction.atomic():
            if [form.save() for form in forms if form.has_changed()]:
                note_settings_change(request.network)
        messages.success(request, _("Settings saved."))
        return redirect(request.path)
    return render(request, template, {"forms": forms})


@network_view(to_post=Right.EDIT)
def costs(request: NetworkRequest) -> HttpResponse:
    actions = Action.objects.filter(kind__network=request.network).select_related()
    return edit_rows(request, actions, ActionCostForm, "inventory/costs.html")


@network_view(to_post=Right.EDIT)
def laws(request: NetworkRequest) -> HttpResponse:
    return edit_rows(
        request, request.network.component_kinds.all(), KindLawForm, "inventory/laws.html"
    )
