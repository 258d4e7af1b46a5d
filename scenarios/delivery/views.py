"""These views follow the approved plan, roll it forward, and prepare a draft's board paper."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.errors import UserError
from bridgeapp.jobs.services import active_job
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Reading
from bridgeapp.ui.forms import errors_shown_on, posted
from bridgeapp.ui.tables import render_with_tables
from inventory.importers.records import SourceFile
from inventory.importers.sheets import check_size
from scenarios.delivery import forms, jobs
from scenarios.delivery.report.document import document
from scenarios.delivery.report.tables import log_table
from scenarios.delivery.schema import Status
from scenarios.delivery.services import briefs, unit_costs
from scenarios.delivery.services.course import queue_updates, request_course
from scenarios.delivery.services.plans import delivery_of, followed_plan, projects_in
from scenarios.delivery.services.statuses import StatusError, change_status
from scenarios.delivery.status_files import load_statuses
from scenarios.models import approved_programme
from scenarios.programmes.forms.done import DoneForm
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.report.projects.reasons import treatments_of
from scenarios.programmes.schema.projects import Standing
from scenarios.programmes.views.projects import project_response


def _firm(request: NetworkRequest, pk: int) -> Project:
    projects = Project.objects.filter(scenario__network=request.network)
    return get_object_or_404(projects, pk=pk, standing=Standing.FIRM)


def _to_delivery(request: NetworkRequest) -> HttpResponse:
    return redirect(request.network.url("delivery"))


@network_view(to_post=Right.COMPUTE)
def delivery_page(request: NetworkRequest) -> HttpResponse:
    network = request.network
    if request.method == "POST":
        request_course(network, request.user)
        return _to_delivery(request)
    if not (saved := followed_plan(network)):
        return render(request, "delivery/page.html", {"approved": approved_programme(network)})
    shown = document(saved, Reading.of(request))
    context = {"document": shown, "approved": saved.scenario, "job": active_job(network, "course")}
    return render_with_tables(request, "delivery/page.html", context | shown.table_context)


@network_view(to_post=Right.RECORD_WORKS)
def status_page(request: NetworkRequest, pk: int) -> HttpResponse:
    project = _firm(request, pk)
    if not project.scenario.approved_at:
        return redirect(request.network.url("project", pk))
    delivery = delivery_of(project)
    form = forms.StatusForm(posted(request), delivery)
    if form.is_valid():
        values = dict(form.cleaned_data)
        version = values.pop("version")
        with errors_shown_on(form):
            try:
                change_status(project, values, request.user, version)
            except StatusError as error:
                form.add_error(error.field, str(error))
            else:
                queue_updates(request.network, request.user)
                messages.success(request, _("The project on %s is up to date.") % project.number)
                return _to_delivery(request)
    context = {
        "project": project,
        "works": treatments_of(project),
        "form": form,
        "is_followed": approved_programme(request.network) == project.scenario,
        "recorded": [link.work for link in delivery.works.all()] if delivery.pk else [],
        "log": log_table(project.status_changes.all(), SavedProgramme(project.scenario)),
    }
    return render_with_tables(request, "delivery/status.html", context)


@network_view(Right.RECORD_WORKS)
@require_POST
def project_done(request: NetworkRequest, pk: int) -> HttpResponse:
    project, form = _firm(request, pk), DoneForm(request.POST)
    if form.is_valid():
        values = dict(form.cleaned_data)
        values |= {"status": Status.DONE, "final_cost": values.pop("cost")}
        with errors_shown_on(form):
            delivery = delivery_of(project)
            try:
                if delivery.status == Status.DONE:
                    raise UserError(_("These works are recorded already."))
                change_status(project, values, request.user, delivery.version)
            except StatusError as error:
                form.add_error("done_on" if error.field == "done_on" else None, str(error))
            else:
                queue_updates(request.network, request.user)
                messages.success(request, _("The works are recorded in the inventory."))
                return redirect(request.network.url("structure", project.structure_id))
    return project_response(request, _firm(request, pk), done_form=form)


@network_view(Right.RECORD_WORKS)
def upload_statuses(request: NetworkRequest) -> HttpResponse:
    if not (saved := followed_plan(request.network)):
        return _to_delivery(request)
    form = forms.StatusFileForm(posted(request), request.FILES or None)
    if form.is_valid():
        with errors_shown_on(form):
            sent, order = form.cleaned_data["file"], form.cleaned_data["date_order"]
            check_size(sent.name, sent.size)
            count = load_statuses(saved, SourceFile(sent.name, sent.read()), order, request.user)
            queue_updates(request.network, request.user)
            messages.success(request, _("Projects changed: %s.") % count)
            return _to_delivery(request)
    context = {"form": form, "title": _("Upload statuses and costs"), "submit": _("Upload")}
    return render(request, "ui/form_page.html", context)


@network_view(Right.COMPUTE)
def roll_forward(request: NetworkRequest) -> HttpResponse:
    if not (saved := followed_plan(request.network)):
        return _to_delivery(request)
    form = forms.RollForm(posted(request), saved)
    if form.is_valid():
        return redirect(jobs.ask_roll(saved, request.user, form.cleaned_data))
    introduction = _(
        "This makes a draft on today's data, with finished works out and contracts kept. “%s” "
        "stays the approved plan until the draft is approved."
    )
    context = {"form": form, "title": _("Roll forward"), "submit": _("Roll forward")}
    return render(
        request, "ui/form_page.html", context | {"introduction": introduction % saved.scenario}
    )


@network_view(to_post=Right.EDIT)
def unit_costs_page(request: NetworkRequest) -> HttpResponse:
    proposals = unit_costs.proposals(request.network)
    if request.method == "POST":
        ticked = request.POST.getlist("accepted")
        accepted = {
            proposal.treatment.code: proposal.price_pct
            for proposal in proposals
            if proposal.key in ticked
        }
        count = unit_costs.accept(request.network, accepted)
        request_course(request.network, request.user)
        messages.success(request, _("Price levels changed: %s.") % count)
        return redirect(request.network.url("delivery-costs"))
    by_area = request.network.units.worded(_("For a m² of deck"))
    return render(request, "delivery/unit_costs.html", {"proposals": proposals, "by_area": by_area})


@network_view(Right.APPROVE)
def brief_page(request: NetworkRequest, pk: int) -> HttpResponse:
    if not (saved := projects_in(get_object_or_404(request.network.scenarios, pk=pk))):
        raise Http404
    form = forms.BriefForm(posted(request), saved)
    if form.is_valid():
        with errors_shown_on(form):
            briefs.change_brief(saved, **form.cleaned_data)
            if briefs.lacks_sure_budget(saved):
                return redirect(jobs.ask_sure_budget(saved, request.user))
            messages.success(request, _("Saved. Export the board paper to read it."))
            return redirect(saved.scenario)
    context = {"form": form, "title": _("Write the board paper"), "introduction": saved.scenario}
    return render(request, "ui/form_page.html", context)
