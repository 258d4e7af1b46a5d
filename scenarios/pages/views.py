"""Pages to list, ask, read, compare and export scenarios and studies, whatever their kind."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.storing import running_job
from bridgeapp.networks.access import NetworkRequest, network_view, require
from bridgeapp.networks.roles import RIGHTS, Right
from bridgeapp.ui.documents import Document, Link, Reading
from bridgeapp.ui.forms import posted
from bridgeapp.ui.tables import render_with_tables
from scenarios.delivery.services.plans import projects_in
from scenarios.models import PROGRAMME, Scenario, route_of
from scenarios.pages import services
from scenarios.pages.comparison.document import compare
from scenarios.pages.downloads import WORKBOOK, document_download, menu_of, scenario_download
from scenarios.pages.kinds import KINDS, kinds_under, read_saved
from scenarios.pages.tables import ScenarioTable, scenario_row
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.analyses import later_analyses
from scenarios.questions.schema import Values
from scenarios.questions.services import ask
from scenarios.results.freshness import freshness

LISTS = {"scenario": "scenarios", "study": "studies"}


def _section(request: NetworkRequest, route: str) -> dict[str, Any]:
    return {
        "is_study": route == "study",
        "section_title": _("Studies") if route == "study" else _("Scenarios"),
        "list_url": request.network.url(LISTS[route]),
        "create_url": request.network.url(f"{route}-create"),
        "compare_url": request.network.url(f"{route}-compare"),
    }


def _id(text: str) -> int:
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 18 else 0


@network_view()
def scenario_list(request: NetworkRequest, route: str) -> HttpResponse:
    network, kinds = request.network, kinds_under(route)
    rows = [scenario_row(scenario) for scenario in network.scenarios.filter(kind__in=kinds)]
    jobs = network.jobs.filter(kind="scenario", state__in=Job.ACTIVE)
    context = {
        "table": ScenarioTable(rows, network),
        "kinds": {code: kind for code, kind in kinds.items() if kind.right in RIGHTS[request.role]},
        "jobs": [job for job in jobs if job.arguments.get("kind") in kinds],
        **freshness(network, None),
        **_section(request, route),
    }
    return render_with_tables(request, "scenarios/list.html", context)


def _start(request: NetworkRequest, route: str) -> tuple[str, Values | None]:
    """The kind asked for, and the inputs of what is copied, handed on or was refused."""
    network, kinds = request.network, kinds_under(route)
    if copied := _id(request.GET.get("copy", "")):
        original = get_object_or_404(network.scenarios, pk=copied, kind__in=kinds)
        return original.kind, read_saved(original).values_to_copy()
    if refused := _id(request.GET.get("job", "")):
        job = get_object_or_404(network.jobs, pk=refused, arguments__kind__in=list(kinds))
        offers = {str(number): offer["changes"] for number, offer in enumerate(job.offers)}
        changes = offers.get(request.GET.get("offer", ""), {})
        asked = kinds[job.arguments["kind"]].form.inputs_model.from_stored(job.arguments["inputs"])
        return job.arguments["kind"], asked.to_values() | changes
    if source := _id(request.GET.get("from", "")):
        original = get_object_or_404(network.scenarios, pk=source)
        if not (convert := KINDS[original.kind].to_programme) or PROGRAMME not in kinds:
            raise Http404
        return PROGRAMME, kinds[PROGRAMME].form.opening(network, {}) | convert(read_saved(original))
    code = request.GET.get("kind", next(iter(kinds)))
    if code not in kinds:
        raise Http404
    return code, None


@network_view(Right.COMPUTE)
def scenario_create(request: NetworkRequest, route: str) -> HttpResponse:
    network = request.network
    code, initial = _start(request, route)
    kind = KINDS[code]
    require(request, kind.right)
    try:
        initial = initial or kind.form.opening(network, request.GET.dict())
    except UserError as error:
        messages.error(request, str(error))
    form = kind.form(network, posted(request), request.FILES or None, initial)
    if "redraw" in request.POST:
        form = kind.form(network, initial=form.as_typed())
    elif form.is_valid():
        return redirect(ask(network, request.user, code, form.inputs(), kind.label))
    for name in request.FILES.keys() & form.fields.keys() - form.errors.keys():
        text = _("Choose “%s” again: a browser does not keep a file.") % request.FILES[name]
        messages.warning(request, text)
        if form.is_bound:
            form.add_error(name, text)
    context = {
        "form": form,
        "kind": kind,
        "starts": kind.form.starts(network),
        "needs_data": code == PROGRAMME and not freshness(network, None)["has_inspections"],
        **_section(request, route),
    }
    return render(request, "scenarios/form.html", context)


def _shown(
    request: NetworkRequest,
    build: Callable[[Reading], Document],
    title: str,
    context: dict[str, Any],
) -> HttpResponse:
    document = build(Reading.of(request))
    context |= {"document": document, "title": title, **document.table_context}
    return render_with_tables(request, "scenarios/document.html", context)


@network_view()
def scenario_page(request: NetworkRequest, pk: int, route: str) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk, kind__in=kinds_under(route))
    if file := scenario_download(scenario, request.GET.get("export", "")):
        return file
    jobs = request.network.jobs.filter(state__in=Job.ACTIVE, arguments__scenario=pk)
    context = {
        "scenario": scenario,
        "may_change": KINDS[scenario.kind].right in RIGHTS[request.role],
        "jobs": [] if scenario.approved_at else jobs,
        "papers": menu_of(services.papers_of(scenario)),
        "links": _links(request, scenario),
        **_section(request, route),
    }
    return _shown(request, partial(services.document_of, scenario), scenario.title, context)


def _links(request: NetworkRequest, scenario: Scenario) -> list[Link]:
    url = request.network.url
    if scenario.kind == PROGRAMME and scenario.approved_at:
        return [Link(_("Later analyses"), url("scenario-later", scenario.pk))]
    if projects_in(scenario) and Right.APPROVE in RIGHTS[request.role]:
        return [Link(_("Write the board paper"), url("scenario-brief", scenario.pk))]
    return []


@network_view()
def scenario_later(request: NetworkRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk, kind=PROGRAMME)
    context = {
        "jobs": request.network.jobs.filter(state__in=Job.ACTIVE, arguments__scenario=pk),
        "section_title": scenario.title,
        "list_url": scenario.get_absolute_url(),
    }
    build = partial(later_analyses, SavedProgramme(scenario))
    return _shown(request, build, _("Later analyses"), context)


@network_view()
def scenario_compare(request: NetworkRequest, route: str) -> HttpResponse:
    """The approved one comes first, else the oldest, so that differences are from it."""
    ids = {_id(text) for text in request.GET.getlist("id")}
    found = request.network.scenarios.filter(pk__in=ids, kind__in=kinds_under(route))
    if len(found) < len(ids):
        raise Http404
    scenarios = sorted(found, key=lambda scenario: (scenario.approved_at is None, scenario.pk))
    papers = menu_of({"paper": _("Calculation note") if route == "study" else _("Board paper")})
    context = _section(request, route) | {"papers": papers}
    export, network, title = request.GET.get("export", ""), request.network, _("Comparison")
    try:
        if export not in (*papers, WORKBOOK):
            return _shown(request, partial(compare, scenarios), title, context)
        document = compare(scenarios, Reading.of(request, "xlsx" if export == WORKBOOK else "pdf"))
        remarks = services.owner_remarks(network)
        return document_download(network, document, export.partition(".")[2], title, remarks)
    except UserError as error:
        if running_job():
            raise  # A job is asking, and shows the refusal on its own page.
        messages.error(request, str(error))
        return redirect(network.url(LISTS[route]))


@network_view(Right.COMPUTE)
@require_POST
def scenario_delete(request: NetworkRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk)
    require(request, KINDS[scenario.kind].right)
    try:
        services.delete(scenario, request.user)
    except UserError as error:
        messages.error(request, str(error))
        return redirect(scenario)
    messages.success(request, _("“%s” was deleted.") % scenario)
    return redirect(request.network.url(LISTS[route_of(scenario.kind)]))


@network_view(Right.APPROVE)
@require_POST
def scenario_approve(request: NetworkRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk, kind__in=kinds_under("scenario"))
    services.approve(scenario, request.user)
    return redirect(scenario)
