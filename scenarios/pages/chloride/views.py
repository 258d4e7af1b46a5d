"""Pages of the network's faces, of one face, of the calculator and of the settings."""

from typing import Any

import numpy as np
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.services import active_job, submit
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.networks.services import note_settings_change
from bridgeapp.ui.forms import posted
from bridgeapp.ui.tables import render_with_tables
from inventory.models import Component
from models_engine import chloride
from scenarios.pages.chloride import figures, tables
from scenarios.pages.chloride.forms import SURFACES, CalculatorForm, ChlorideSettingsForm
from scenarios.pages.chloride.services import cored_on_other_laws, count_undated, has_faces
from scenarios.stock.components import components_in_service
from scenarios.stock.faces import (
    DIFFUSION_UNIT,
    calibrated,
    read_slices,
    settings_of,
    usual_ingress,
)

FACES_TO_CORE = 10
DOUBTS = {
    "below_threshold": gettext_lazy("every value is under the threshold"),
    "few_slices": gettext_lazy("there are two slices or fewer"),
    "flat": gettext_lazy("the profile is too flat or too scattered"),
}


def _submit_study(request: NetworkRequest) -> Job:
    network = request.network
    arguments = {"versions": [network.data_version, network.settings_version]}
    return submit(
        network, request.user, "chloride", _("Simulating chloride ingress"), request.path, arguments
    )


@network_view(to_post=Right.COMPUTE)
def faces(request: NetworkRequest) -> HttpResponse:
    network = request.network
    if request.method == "POST":
        return redirect(_submit_study(request))
    study = network.chloride_studies.first()
    job = active_job(network, "chloride") or active_job(network, "assess")
    context: dict[str, Any] = {"study": study, "job": job, "has_faces": has_faces(network)}
    if study:
        rows = list(tables.face_rows(study, network))
        kinds = {kind.code: str(kind) for kind in network.component_kinds.all()}
        names = {group: kinds.get(group, _("Piers and walls")) for group in study.regressions}
        doubtful = sorted(
            (row for row in rows if row["band_doubt"]),
            key=lambda row: (-round(row["band_doubt"], 1), -row["criticality"]),
        )
        context |= {
            "count": len(rows),
            "undated": count_undated(network),
            "on_other_laws": ", ".join(map(str, cored_on_other_laws(network))),
            "started": sum(row["chances"][0] for row in rows),
            "by_handback": sum(row["handback_chance"] for row in rows),
            "sources": {
                code: sum(row["flux_source"] == code for row in rows) for code in tables.SOURCES
            },
            "table": tables.FaceTable(rows, network),
            "to_core": tables.CoringTable(
                doubtful[:FACES_TO_CORE], network, exclude=["governs", "cover"]
            ),
            "regressions": tables.RegressionTable(
                list(tables.regression_rows(study, names)), network
            ),
            "flux_charts": figures.flux_charts(study.faces, names),
        }
    return render_with_tables(request, "ageing/faces.html", context)


@network_view(to_post=Right.EDIT)
def face(request: NetworkRequest, pk: int) -> HttpResponse:
    network = request.network
    component = get_object_or_404(Component, pk=pk, kind__network=network)
    settings = settings_of(network)
    if request.method == "POST":
        settings.without_outer_slice = sorted(set(settings.without_outer_slice) ^ {pk})
        settings.save()
        note_settings_change(network)
        return redirect(_submit_study(request))
    study = network.chloride_studies.first()
    found = next((each for each in study.faces if each["component"] == pk), None) if study else None
    if study is None or found is None:
        return redirect(network.url("chloride"))
    ingress = usual_ingress(
        settings, load=found["flux"], diffusion_m2_s=found["diffusion"] * DIFFUSION_UNIT
    )
    ages = [
        year + 0.5 - found["born"]
        for year in (study.years[0], network.handback_year, study.years[-1])
    ]
    context = {
        "component": component,
        "face": found,
        "study": study,
        "source": tables.SOURCES[found["flux_source"]],
    }
    slices = None
    if found["flux_source"] == "cores":
        rows = components_in_service(network)
        slices = read_slices(network, rows[rows["component"] == pk], settings).get(pk)
    if slices:
        chosen = request.GET.get("surface") if request.GET.get("surface") in SURFACES else "flux"
        fit = calibrated(pk, slices, settings, surface=SURFACES[str(chosen)][0])
        ingress, ages[0] = fit.ingress, float(slices.age_years.max())
        context |= _calibration_context(fit, slices, found, settings) | {
            "surface": chosen,
            "load_label": SURFACES[str(chosen)][2],
        }
    face_data = found["cover"], settings.threshold_pct, slices
    context |= {
        "profile_chart": figures.profile_chart(ingress, ages, *face_data),
        "front_chart": figures.front_chart(ingress, ages[-1], *face_data),
        "probability_chart": figures.probability_chart(study.years, found["chances"], _("Year")),
        "beta": float(chloride.reliability_index(np.array(found["handback_chance"]), 4000)),
    }
    return render(request, "ageing/face.html", context)


def _calibration_context(
    fit: chloride.Calibration, slices: chloride.Slices, found: Any, settings: Any
) -> dict[str, Any]:
    load, diffusion = fit.intervals
    age = float(slices.age_years.max())
    starts: list[Any] = [
        fit.ingress.initiation_age_years(found["cover"], settings.threshold_pct),
        *fit.initiation_interval(found["cover"], settings.threshold_pct, settings.diffusion_spread),
    ]
    years = [found["born"] + float(each) for each in starts]
    return {
        "surfaces": [(code, each[1]) for code, each in SURFACES.items()],
        "method": settings.get_method_display(),
        "load": [fit.parameters[0], *load],
        "diffusion": [each / DIFFUSION_UNIT for each in (fit.parameters[1], *diffusion)],
        "is_held": not fit.log_covariance[1, 1],
        "initiation": [
            str(int(each)) if each <= tables.LAST_YEAR_SHOWN else f"> {tables.LAST_YEAR_SHOWN}"
            for each in years
        ],
        "front_mm": float(fit.ingress.front_mm(age, settings.threshold_pct)),
        "band": chloride.front_band_mm(slices),
        "doubt": fit.doubt and DOUBTS[fit.doubt],
        "is_washed_out": slices.is_washed_out,
        "is_without_outer": found["component"] in settings.without_outer_slice,
    }


@network_view()
def calculator(request: NetworkRequest) -> HttpResponse:
    settings = settings_of(request.network)
    form = CalculatorForm(request.GET or CalculatorForm.defaults(settings))
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        age, cover = form.cleaned_data["age_years"], form.cleaned_data["cover_mm"]
        ages = np.unique([age, *range(int(max(100, 1.5 * age)) + 1)])
        ingress, threshold, chances = form.solve(settings, ages)
        start, chance = float(ingress.initiation_age_years(cover, threshold)), chances[ages == age]
        context |= {
            "start": start if start < 1000 else None,
            "age": age,
            "front_mm": float(ingress.front_mm(age, threshold)),
            "chance": float(chance[0]),
            "beta": float(chloride.reliability_index(chance, 4000)[0]),
            "profile_chart": figures.profile_chart(
                ingress, [age / 4, age / 2, age, 1.5 * age], cover, threshold
            ),
            "front_chart": figures.front_chart(ingress, float(ages[-1]), cover, threshold),
            "probability_chart": figures.probability_chart(
                ages.tolist(), chances.tolist(), _("Age (years)")
            ),
        }
    return render(request, "ageing/calculator.html", context)


@network_view(to_post=Right.EDIT)
def settings(request: NetworkRequest) -> HttpResponse:
    form = ChlorideSettingsForm(posted(request), instance=settings_of(request.network))
    if form.is_valid():
        form.save()
        note_settings_change(request.network)
        messages.success(request, _("Settings saved."))
        return redirect(request.path)
    return render(request, "networks/settings.html", {"form": form, "right": Right.EDIT})
