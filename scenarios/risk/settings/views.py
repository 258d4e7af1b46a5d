"""The pages of risk settings, and the upload of a network's roads."""

import json
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.jobs.services import submit, submit_assessment
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.networks.services import note_settings_change
from bridgeapp.ui.forms import posted
from scenarios.risk.models import VIEWS
from scenarios.risk.services import latest_assessment
from scenarios.risk.settings.sheets import SHEETS

LARGEST_ROADS_BYTES = 2 * 2**20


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
        label=gettext_lazy("Roads, as GeoJSON lines in degrees"),
        required=False,
        help_text=gettext_lazy(
            "Up to 2 MB. They are drawn under the structures. Saving with no file removes them."
        ),
    )

    def clean_lines(self) -> dict[str, Any] | None:
        if not (file := self.cleaned_data["lines"]):
            return None
        if file.size > LARGEST_ROADS_BYTES:
            raise forms.ValidationError(
                _("%s is larger than 2 MB; simplify its lines.") % file.name
            )
        try:
            shapes = [each["geometry"] for each in json.load(file)["features"] if each["geometry"]]
            lines = [each["coordinates"] for each in shapes if each["type"] == "LineString"]
            lines += [
                line
                for each in shapes
                if each["type"] == "MultiLineString"
                for line in each["coordinates"]
            ]
            lines = [
                [[round(float(x), 5), round(float(y), 5)] for x, y, *_height in line]
                for line in lines
            ]
        except json.JSONDecodeError as error:
            raise forms.ValidationError(
                _("%(file)s is damaged or cut off, at line %(line)s.")
                % {"file": file.name, "line": error.lineno}
            ) from error
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise forms.ValidationError(
                _("%s is not a GeoJSON collection of features.") % file.name
            ) from error
        if not lines or not all(abs(x) <= 180 and abs(y) <= 90 for line in lines for x, y in line):
            raise forms.ValidationError(
                _("%s must hold lines, in degrees of longitude and latitude.") % file.name
            )
        return {"type": "MultiLineString", "coordinates": lines}


@network_view(to_post=Right.EDIT)
def roads(request: NetworkRequest) -> HttpResponse:
    form = RoadsForm(posted(request), request.FILES or None)
    if form.is_valid():
        request.network.road_lines = form.cleaned_data["lines"]
        request.network.save(update_fields=["road_lines"])
        messages.success(request, _("Settings saved."))
        return redirect(request.path)
    return render(request, "networks/settings.html", {"form": form, "right": Right.EDIT})
