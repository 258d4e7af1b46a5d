"""Any page's export can be built by a job, which asks for it on its user's behalf."""

from datetime import timedelta
from urllib.parse import urlsplit

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import resolve
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import ExportFile, Job
from bridgeapp.jobs.reporting import Report
from bridgeapp.jobs.services import submit
from bridgeapp.jobs.storing import note_result
from bridgeapp.networks.access import NetworkRequest, network_view

KEPT_FOR = timedelta(days=1)
PAGES = ("scenario", "study", "scenario-compare", "study-compare", "structures")
LONGEST_ADDRESS = 300


@network_view()
@require_POST
def ask_export(request: NetworkRequest) -> HttpResponse:
    address = urlsplit(request.POST.get("address", ""))
    if "export" not in QueryDict(address.query):
        return redirect(request.network.url("overview"))
    page = resolve(address.path)
    if page.url_name not in PAGES or page.kwargs.get("network") != request.network.slug:
        raise Http404
    arguments = {"path": address.path, "query": address.query, "user": request.user.pk}
    title, origin = _("Preparing the file"), address.path[:LONGEST_ADDRESS]
    return redirect(submit(request.network, request.user, "export", title, origin, arguments))


def build(job: Job, report: Report) -> str:
    report(0.1, _("Preparing the file"))
    request = HttpRequest()
    request.method, request.path = "GET", job.arguments["path"]
    request.GET = QueryDict(job.arguments["query"])
    page, refusal = resolve(request.path), _("This file can no longer be prepared.")
    if job.user is None:
        raise UserError(refusal)
    request.user = job.user
    try:
        response = page.func(request, **page.kwargs)
    except (Http404, PermissionDenied) as error:
        raise UserError(refusal) from error
    if "Content-Disposition" not in response:
        raise UserError(refusal)
    url = job.network.url("job-file", job.pk)
    with transaction.atomic():
        ExportFile.objects.filter(job__created_at__lt=timezone.now() - KEPT_FOR).delete()
        ExportFile.objects.create(
            job=job,
            content=response.content,
            content_type=response["Content-Type"],
            disposition=response["Content-Disposition"],
        )
        note_result(url)
    return url


@network_view()
def export_file(request: NetworkRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(request.network.jobs, pk=pk)
    files = ExportFile.objects.filter(job=job)
    if "download" in request.GET and (file := files.first()):
        headers = {"Content-Disposition": file.disposition}
        return HttpResponse(bytes(file.content), file.content_type, headers=headers)
    return render(request, "jobs/file.html", {"job": job, "is_kept": files.exists()})
