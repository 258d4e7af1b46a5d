"""These views edit the risk settings, and upload a network's roads."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.errors import UserError
from bridgeapp.jobs.services import submit, submit_assessment
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.networks.services import note_settings_change
from bridgeapp.ui.forms import posted
from inventory.importers import limits
from inventory.importers.geojson import road_lines
from inventory.importers.records import SourceFile
from inventory.importers.sheets import check_size
from scenarios.risk.models import VIEWS
from scenarios.risk.services.assessment import latest_assessment
from scenarios.risk.settings.sheets import SHEETS


@network_view(to_post=Right.EDIT)
def sheet(request: NetworkRequest, name: str) -> HttpResponse:
    network, number = request.network, request.GET.get("trial", "")
    trial = (
        network.jobs.filter(kind="trial", arguments__sheet=name, pk=number[:18]).first()
        if number.isdecimal()
        else None
    )
    data = posted(request) if request.method == "POST" or not trial else trial.arguments["data"]
    form = SHEETS[name](network, data, with_defaults="defaults" in request.GET)
    is_assessed = latest_assessment(network) is not None
    if request.method == "POST" and form.is_valid():
        entered = {field: request.POST[field] for field in form.fields if field in request.POST}
        if form.moves_bands and is_assessed and not (trial and trial.arguments["data"] == entered):
            title = _("Checking the effect of the settings")
            return redirect(
                submit(
                    network,
                    request.user,
                    "trial",
                    title,
                    request.path,
                    {"sheet": name, "data": entered},
                )
            )
        with transaction.atomic():
            form.save()
            note_settings_change(network)
        if is_assessed:
            submit_assessment(network, request.user)
        messages.success(request, _("Settings saved."))
        return redirect(request.path)
    effects = [
        (label, *(request.GET.get(f"{stake}_{when}") for when in ("now", "then")))
        for stake, label in VIEWS
    ]
    context = {
        "form": form,
        "is_empty": not network.component_kinds.exists(),
        "effects": effects if trial else None,
        "checks_first": form.moves_bands and is_assessed and not trial,
        "is_families": name == "families",
    }
    return render(request, "risk/settings.html", context)


class RoadsForm(forms.Form):
    lines = forms.FileField(
        label=gettext_lazy("Roads, as GeoJSON lines"),
        required=False,
        help_text=gettext_lazy(
            "They are drawn under the structures. Saving with no file removes them."
        ),
    )

    def clean_lines(self) -> dict[str, Any] | None:
        if not (file := self.cleaned_data["lines"]):
            return None
        try:
            check_size(file.name, file.size, limits.ROADS_BYTES)
            return road_lines(SourceFile(file.name, file.read()))
        except UserError as error:
            raise forms.ValidationError(str(error)) from error


@network_view(to_post=Right.EDIT)
def roads(request: NetworkRequest) -> HttpResponse:
    form = RoadsForm(posted(request), request.FILES or None)
    if form.is_valid():
        request.network.road_lines = form.cleaned_data["lines"]
        request.network.save(update_fields=["road_lines"])
        messages.success(request, _("Settings saved."))
        return redirect(request.path)
    return render(request, "networks/settings.html", {"form": form, "right": Right.EDIT})
