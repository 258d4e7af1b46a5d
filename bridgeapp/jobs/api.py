"""The API's jobs, with which all long work answers."""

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


class Offer(Output):
    label: str
    changes: dict[str, Any]
    """The inputs to change."""


class JobOut(Output):
    id: int
    url: str
    """The path at which to read it again."""
    title: str
    state: Job.State
    progress: float
    """From 0 to 1."""
    stage: str
    created_at: datetime
    ended_at: datetime | None
    message: str
    """Why it failed."""
    details: list[str]
    offers: list[Offer]
    """Of a question that cannot be met, the nearby ones that can."""
    result: str | None
    """Once done, the path of the upload, model, risk, scenario or study that it made."""


def job_out(job: Job) -> JobOut:
    paths = {"url": job.network.url("api:read_job", job.pk), "result": _result_path(job)}
    return JobOut.model_validate(vars(job) | paths)


def _result_path(job: Job) -> str | None:
    """The API's counterpart of the page to which the job leads."""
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
    """The latest first."""
    services.end_silent()
    jobs = request.network.jobs.all()
    return paging.of(jobs.filter(state=state) if state else jobs, job_out)


@router.get("/jobs/{int:id}", response=JobOut)
def read_job(request: NetworkRequest, network: Path[str], id: int) -> JobOut:
    services.end_silent()
    return job_out(get_object_or_404(request.network.jobs, pk=id))


@router.post("/jobs/{int:id}/cancel", response=JobOut, auth=Bearer(Right.COMPUTE))
def cancel_job(request: NetworkRequest, network: Path[str], id: int) -> JobOut:
    """Your own job or, for an administrator, anyone's. One that has ended is left as it is."""
    job = get_object_or_404(request.network.jobs, pk=id)
    cancel_as(request, job)
    job.refresh_from_db()
    return job_out(job)
