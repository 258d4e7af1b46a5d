"""These views serve a job's page, its progress, its Cancel button, and the file that it built."""

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import resolve
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from bridgeapp.jobs import services
from bridgeapp.jobs.exports import kept_files
from bridgeapp.jobs.models import Job
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Role

EXPORTING = ("scenario", "study", "scenario-compare", "study-compare", "structures")
LONGEST_ADDRESS = 300


def _current(request: NetworkRequest, pk: int) -> Job:
    services.end_silent()
    return get_object_or_404(request.network.jobs, pk=pk)


def cancel_as(request: NetworkRequest, job: Job) -> None:
    """Cancel the user's own job or, for an administrator, anyone's."""
    if job.user_id != request.user.pk and request.role != Role.ADMINISTRATOR:
        raise PermissionDenied
    services.cancel(job)


@network_view()
def job_page(request: NetworkRequest, pk: int) -> HttpResponse:
    job = _current(request, pk)
    if job.state == Job.State.DONE:
        return redirect(job.result_url)
    return render(request, "jobs/job.html", {"job": job})


@network_view()
def job_progress(request: NetworkRequest, pk: int) -> HttpResponse:
    job = _current(request, pk)
    if not job.is_active:
        return HttpResponseClientRefresh()
    return render(request, "jobs/progress_bar.html", {"job": job})


@network_view()
@require_POST
def job_cancel(request: NetworkRequest, pk: int) -> HttpResponse:
    job = _current(request, pk)
    cancel_as(request, job)
    return redirect(job)


@network_view()
@require_POST
def ask_export(request: NetworkRequest) -> HttpResponse:
    path, _mark, query = request.POST.get("address", "").partition("?")
    if "export" not in QueryDict(query):
        return redirect(request.network.url("overview"))
    page = resolve(path)
    if page.url_name not in EXPORTING or page.kwargs.get("network") != request.network.slug:
        raise Http404
    arguments = {"path": path, "query": query, "user": request.user.pk}
    title, origin = _("Preparing the file"), path[:LONGEST_ADDRESS]
    job = services.submit(request.network, request.user, "export", title, origin, arguments)
    return redirect(job)


@network_view()
def export_file(request: NetworkRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(request.network.jobs, pk=pk)
    files = kept_files().filter(job=job)
    if "download" in request.GET and (file := files.first()):
        headers = {"Content-Disposition": file.disposition}
        return HttpResponse(bytes(file.content), file.content_type, headers=headers)
    return render(request, "jobs/file.html", {"job": job, "is_kept": files.exists()})
