"""These pages show the network's faces, one face, the calculator and the chloride settings."""

from typing import Any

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
from scenarios.pages.chloride import figures, tables
from scenarios.pages.chloride.forms import CalculatorForm, ChlorideSettingsForm
from scenarios.pages.chloride.schema import LAST_YEAR_SHOWN, LOAD_LABELS, SURFACE_LABELS
from scenarios.pages.chloride.services.calculator import calculate_face
from scenarios.pages.chloride.services.face import detail_face, toggle_outer_slice
from scenarios.pages.chloride.services.study import cored_on_other_laws, count_undated, has_faces
from scenarios.stock.faces import settings_of
from scenarios.stock.laws import law_of

DIFFUSION_WARNINGS = {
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
        names = {
            group: kinds.get(group, _("Piers and walls")) for group in study.regressions_by_group
        }
        context |= {
            "count": len(rows),
            "undated": count_undated(network),
            "on_other_laws": ", ".join(map(str, cored_on_other_laws(network))),
            "started": sum(row.studied.chances[0] for row in rows),
            "by_handback": sum(row.handback_chance for row in rows),
            "sources": {
                code: sum(row.studied.flux_source == code for row in rows)
                for code in tables.SOURCES
            },
            "table": tables.FaceTable(rows, network),
            "to_core": tables.CoringTable(
                tables.rows_to_core(rows), network, exclude=["governs", "cover"]
            ),
            "regressions": tables.RegressionTable(
                list(tables.regression_rows(study, names)), network
            ),
            "flux_charts": figures.flux_charts(study.studied_faces, names),
        }
    return render_with_tables(request, "ageing/faces.html", context)


@network_view(to_post=Right.EDIT)
def face(request: NetworkRequest, pk: int) -> HttpResponse:
    network = request.network
    component = get_object_or_404(Component, pk=pk, kind__network=network)
    if request.method == "POST":
        toggle_outer_slice(network, pk)
        return redirect(_submit_study(request))
    study = network.chloride_studies.first()
    candidates = study.studied_faces if study else []
    studied = next((face for face in candidates if face.component == pk), None)
    if study is None or studied is None:
        return redirect(network.url("chloride"))
    surface = request.GET.get("surface", "")
    surface = surface if surface in SURFACE_LABELS else "flux"
    detail = detail_face(network, study, studied, surface)
    context: dict[str, Any] = {
        "component": component,
        "face": studied,
        "study": study,
        "bears_on_risk": law_of(component.kind).has_faces,
        "source": tables.SOURCES[studied.flux_source],
        "beta": detail.reliability_index,
        "profile_chart": figures.profile_chart(detail.curves),
        "front_chart": figures.front_chart(detail.curves),
        "probability_chart": figures.probability_chart(detail.initiation, _("Year")),
    }
    if cores := detail.calibration:
        context |= {
            "cores": cores,
            "surface": surface,
            "surfaces": SURFACE_LABELS.items(),
            "load_label": LOAD_LABELS[surface],
            "warning": cores.warning and DIFFUSION_WARNINGS[cores.warning],
            "initiation": [
                str(int(year)) if year <= LAST_YEAR_SHOWN else f"> {LAST_YEAR_SHOWN}"
                for year in cores.initiation_year
            ],
        }
    return render(request, "ageing/face.html", context)


@network_view()
def calculator(request: NetworkRequest) -> HttpResponse:
    settings = settings_of(request.network)
    form = CalculatorForm(request.GET or CalculatorForm.defaults(settings))
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        calculated = calculate_face(form.inputs(), settings)
        context |= {
            "face": calculated,
            "profile_chart": figures.profile_chart(calculated.curves),
            "front_chart": figures.front_chart(calculated.curves),
            "probability_chart": figures.probability_chart(calculated.initiation, _("Age (years)")),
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
