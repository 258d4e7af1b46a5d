"""Each project has a page, on which it is ordered otherwise or recorded as done, and a point."""

from django import forms
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.text import slugify

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import errors_shown_on, posted
from bridgeapp.ui.spreadsheets import download
from inventory.elements import element_label
from inventory.exports import GEOJSON
from scenarios.models import PROGRAMME
from scenarios.programmes.forms.done import DoneForm
from scenarios.programmes.forms.moves import ProjectMoveForm
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.report.projects import reasons
from scenarios.programmes.report.projects.maps import mapped, points_of
from scenarios.programmes.report.projects.records import layer_of
from scenarios.programmes.tables.projects import change_of
from scenarios.questions.services import ask


def _project(request: NetworkRequest, pk: int, **fields: str) -> Project:
    return get_object_or_404(Project, pk=pk, scenario__network=request.network, **fields)


def _saved(request: NetworkRequest, pk: int) -> SavedProgramme:
    return SavedProgramme(get_object_or_404(request.network.scenarios, pk=pk, kind=PROGRAMME))


def project_response(
    request: NetworkRequest, project: Project, **bound: forms.Form
) -> HttpResponse:
    saved, scope, this_year = (
        SavedProgramme(project.scenario),
        project.scope,
        timezone.localdate().year,
    )
    done = {"done_in": min(project.year or this_year, this_year), "cost": round(project.cost)}
    by_year = zip(saved.outcome.years, scope.chance_by_year, scope.cost_by_year, strict=False)
    others = project.scenario.projects.filter(number=project.number).exclude(pk=project.pk)
    context = {
        "project": project,
        "scenario": project.scenario,
        "works": reasons.treatments_of(project),
        "why": reasons.why(project, saved),
        "value": reasons.value_for_money(project),
        "parts": [(reasons.part_name(part), change_of(part), part) for part in scope.parts],
        "hazards": [
            (reasons.hazard_in_words(hazard), hazard.is_cleared) for hazard in scope.hazards
        ],
        "elements": [
            (
                element_label(element.element, element.parent, {element.element: element.name}),
                element,
            )
            for element in scope.elements
        ],
        "by_year": [row for row in by_year if row[1] >= 0.005],
        "others": [(other, reasons.treatments_of(other)) for other in others if other.treatment],
        "move_form": ProjectMoveForm(None, project),
        "done_form": DoneForm(initial=done),
    }
    return render(request, "programmes/projects/project.html", context | bound)


@network_view(to_post=Right.COMPUTE)
def project_page(request: NetworkRequest, pk: int) -> HttpResponse:
    project = _project(request, pk)
    form = ProjectMoveForm(posted(request), project)
    if form.is_valid():
        with errors_shown_on(form):
            inputs = ProgrammeForm.checked(request.network, form.inputs().to_values())
            return redirect(ask(request.network, request.user, PROGRAMME, inputs))
    return project_response(request, project, move_form=form)


@network_view()
def points(request: NetworkRequest, pk: int) -> HttpResponse:
    saved = _saved(request, pk)
    year = request.GET.get("year", "")
    year = year if year in map(str, saved.outcome.years) else ""
    return JsonResponse(points_of(mapped(saved, year), saved))


@network_view()
def layer(request: NetworkRequest, pk: int) -> HttpResponse:
    saved = _saved(request, pk)
    name = slugify(f"{request.network.slug} {saved.scenario.name}")[:80]
    return download(layer_of(saved), f"{name}.geojson", GEOJSON)
