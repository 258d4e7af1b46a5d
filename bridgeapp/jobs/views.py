"""These views serve a job's page, the progress that it polls, and its Cancel button."""

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from bridgeapp.jobs import services
from bridgeapp.jobs.models import Job
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right, Role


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


@network_view(Right.COMPUTE)
@require_POST
def job_cancel(request: NetworkRequest, pk: int) -> HttpResponse:
    job = _current(request, pk)
    cancel_as(request, job)
    return redirect(job)
