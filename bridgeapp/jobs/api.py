"""The API answers all long work with a job."""

from datetime import datetime
from typing import Any
from urllib.parse import parse_qs, urlsplit

from django.shortcuts import get_object_or_404
from django.urls import Resolver404, resolve
from ninja import Path, Query, Router

from bridgeapp.api.access import Bearer
from bridgeapp.api.schemas import Output, Page, Paging
from bridgeapp.jobs import services
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.views import cancel_as
from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.roles import Right

router = Router(tags=["Jobs"])


class NearbyRequestOut(Output):
    label: str
    changes: dict[str, Any]
    """These inputs must change."""


class JobOut(Output):
    id: int
    url: str
    """The job can be read again at this path."""
    title: str
    state: Job.State
    progress: float
    """Progress runs from 0 to 1."""
    stage: str
    created_at: datetime
    ended_at: datetime | None
    message: str
    """If the job failed, this says why."""
    details: list[str]
    offers: list[NearbyRequestOut]
    """If the question cannot be met, these nearby ones can."""
    result: str | None
    """Once the job is done, this is the path of the upload, model, risk, scenario or study made."""


def job_out(job: Job) -> JobOut:
    paths = {"url": job.network.url("api:read_job", job.pk), "result": _result_path(job)}
    return JobOut.model_validate(vars(job) | paths)


def _result_path(job: Job) -> str | None:
    """Return the API's counterpart of the page to which a job leads."""
    address = urlsplit(job.result_url)
    try:
        page = resolve(address.path)
    except Resolver404:
        return None
    if page.url_name in ("scenario", "study", "upload"):
        return job.network.url(f"api:read_{page.url_name}", page.kwargs["pk"])
    if page.url_name == "ageing" and (version := parse_qs(address.query).get("version")):
        return job.network.url("api:read_model", *version)
    return job.network.url("api:list_risk") if page.url_name == "risk" else None


@router.get("/jobs", response=Page[JobOut])
def list_jobs(
    request: NetworkRequest,
    network: Path[str],
    paging: Query[Paging],
    state: Job.State | None = None,
) -> Any:
    """List the network's jobs, the latest first."""
    services.end_silent()
    jobs = request.network.jobs.all()
    return paging.of(jobs.filter(state=state) if state else jobs, job_out)


@router.get("/jobs/{int:id}", response=JobOut)
def read_job(request: NetworkRequest, network: Path[str], id: int) -> JobOut:
    services.end_silent()
    return job_out(get_object_or_404(request.network.jobs, pk=id))


@router.post("/jobs/{int:id}/cancel", response=JobOut, auth=Bearer(Right.COMPUTE))
def cancel_job(request: NetworkRequest, network: Path[str], id: int) -> JobOut:
    """Cancel your own job or, as an administrator, anyone's.

    One that has ended is left as it is.
    """
    job = get_object_or_404(request.network.jobs, pk=id)
    cancel_as(request, job)
    job.refresh_from_db()
    return job_out(job)
