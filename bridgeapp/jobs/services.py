"""Submitting, cancelling and ending jobs."""

import logging
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from bridgeapp.celery import app
from bridgeapp.jobs.models import Job
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock

logger = logging.getLogger(__name__)

TASK = "bridgeapp.run_job"


@transaction.atomic
def submit(
    network: Network,
    user: User | None,
    kind: str,
    title: str,
    origin_url: str,
    arguments: dict[str, Any] | None = None,
) -> Job:
    """Queue a job. The same request while it is still waiting or running gives the same job."""
    lock(network)
    arguments = arguments or {}
    for job in network.jobs.filter(kind=kind, state__in=Job.ACTIVE, cancel_requested=False):
        if job.arguments == arguments:
            return job
    job = network.jobs.create(
        user=user,
        kind=kind,
        title=title[:200],
        origin_url=origin_url,
        arguments=arguments,
        language=get_language() or settings.LANGUAGE_CODE,
    )
    if settings.REDIS_URL:
        transaction.on_commit(lambda: _send_to_workers(job))
    return job


def submit_assessment(network: Network, user: User | None) -> Job:
    """Queue the job that brings ageing and risk up to date with the network as it now stands."""
    network.refresh_from_db()
    versions = {"versions": [network.data_version, network.settings_version]}
    title = _("Updating ageing and risk")
    return submit(network, user, "assess", title, network.url("risk"), versions)


def _send_to_workers(job: Job) -> None:
    try:
        app.send_task(TASK, args=[job.pk], retry_policy={"max_retries": 1})
    except Exception:
        logger.exception("Job %s could not be queued", job.pk)
        message = _("The job queue cannot be reached. Try again, or tell your administrator.")
        end(
            Job.objects.filter(pk=job.pk, state=Job.State.QUEUED), Job.State.FAILED, message=message
        )


def claim(job_id: int) -> bool:
    """True for exactly one caller, however often the job is delivered."""
    waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    return bool(waiting.update(state=Job.State.RUNNING, heartbeat_at=timezone.now()))


def cancel(job: Job) -> None:
    """A waiting job ends now; a running one at its next report of progress."""
    jobs = Job.objects.filter(pk=job.pk, state__in=Job.ACTIVE)
    jobs.update(cancel_requested=True)
    end(jobs.filter(state=Job.State.QUEUED), Job.State.CANCELLED)


def end(jobs: QuerySet[Job], state: Job.State, **outcome: Any) -> None:
    jobs.update(state=state, ended_at=timezone.now(), **outcome)


def fail_abandoned(jobs: QuerySet[Job]) -> None:
    """End jobs whose process has gone."""
    message = _("The process running this job stopped before the end. Start the job again.")
    if jobs.exists():
        end(jobs, Job.State.FAILED, message=message)


def sweep() -> None:
    """No broker reports a killed worker's job; only its silent heartbeat does."""
    silent_since = timezone.now() - timedelta(seconds=settings.JOB_SILENCE_SECONDS)
    fail_abandoned(Job.objects.filter(state=Job.State.RUNNING, heartbeat_at__lt=silent_since))


def active_job(network: Network, kind: str) -> Job | None:
    return network.jobs.filter(kind=kind, state__in=Job.ACTIVE).first()
