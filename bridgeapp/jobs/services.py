"""These services submit, cancel and end jobs."""

import logging
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import get_language, override
from django.utils.translation import gettext as _

from bridgeapp.errors import BusyError
from bridgeapp.jobs import broker
from bridgeapp.jobs.models import Job
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock

logger = logging.getLogger(__name__)

MOST_WAITING = 50
"""A user may have this many jobs waiting, besides those that the product queues by itself."""
AUTOMATIC = ("assess", "course")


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
    waiting = Job.objects.filter(user=user, state=Job.State.QUEUED).exclude(kind__in=AUTOMATIC)
    if user and kind not in AUTOMATIC and waiting.count() >= MOST_WAITING:
        raise BusyError(_("You have %s jobs waiting. Let some end, or cancel some.") % MOST_WAITING)
    job = network.jobs.create(
        user=user,
        kind=kind,
        title=title[:200],
        origin_url=origin_url,
        arguments=arguments,
        language=get_language() or settings.LANGUAGE_CODE,
    )
    if settings.REDIS_URL:
        transaction.on_commit(lambda: broker.send([job.pk]))
    return job


def submit_assessment(network: Network, user: User | None) -> Job:
    """Queue the job that brings ageing and risk up to date with the network as it now stands."""
    network.refresh_from_db()
    versions = {"versions": [network.data_version, network.settings_version]}
    title = _("Updating ageing and risk")
    return submit(network, user, "assess", title, network.url("risk"), versions)


def untaken() -> QuerySet[Job]:
    """Return the waiting jobs for which no process is being started, the oldest first."""
    waiting = Job.objects.filter(state=Job.State.QUEUED).order_by("pk")
    return waiting.filter(
        Q(heartbeat_at=None) | Q(heartbeat_at__lt=timezone.now() - longest_silence())
    )


def take(job_id: int) -> bool:
    """Return whether to start a process for a job. If it never claims the job, another starts."""
    return bool(untaken().filter(pk=job_id).update(heartbeat_at=timezone.now()))


def take_next() -> Job | None:
    """Take the oldest waiting job of the network that has gone longest without a turn."""
    others = Job.objects.filter(network=OuterRef("network")).exclude(heartbeat_at=None)
    last_turn = Subquery(others.order_by("-heartbeat_at").values("heartbeat_at")[:1])
    in_turn = untaken().order_by(last_turn.asc(nulls_first=True), "pk")
    while (job := in_turn.first()) and not take(job.pk):
        continue
    return job


def claim(job_id: int) -> bool:
    """Mark a job as running. This is true for one caller, however often the job is delivered."""
    waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    return bool(waiting.update(state=Job.State.RUNNING, heartbeat_at=timezone.now()))


def cancel(job: Job) -> None:
    """End a waiting job now, and a running one at its next report of progress or by force."""
    jobs = Job.objects.filter(pk=job.pk, state__in=Job.ACTIVE)
    jobs.update(cancel_requested=True)
    end(jobs.filter(state=Job.State.QUEUED), Job.State.CANCELLED)


def end(jobs: QuerySet[Job], state: Job.State, **outcome: Any) -> None:
    jobs.update(state=state, ended_at=timezone.now(), **outcome)


def end_early(jobs: QuerySet[Job], state: Job.State, **outcome: Any) -> None:
    """End interrupted jobs. One that has stored its result is done, whatever stopped it later."""
    # In this order, a result that is committed between the two statements is still seen.
    end(jobs.filter(result_url=""), state, **outcome)
    end(jobs.exclude(result_url=""), Job.State.DONE, progress=1)


def end_abandoned(jobs: QuerySet[Job]) -> None:
    """End jobs whose process has gone. They are not run again: the job may be what killed it."""
    jobs = jobs.filter(state__in=Job.ACTIVE)
    for job in jobs.only("language"):
        logger.warning("The process of job %s has stopped", job.pk, extra={"job": job.pk})
        with override(job.language):
            message = _("The process running this job stopped before the end. Start the job again.")
        row = jobs.filter(pk=job.pk)
        end_early(row.filter(cancel_requested=True), Job.State.CANCELLED)
        end_early(row, Job.State.FAILED, message=message)


def longest_silence() -> timedelta:
    return timedelta(seconds=settings.JOB_SILENCE_SECONDS)


def end_silent() -> None:
    """Queue a silent job again, or end it the second time. No broker reports a killed worker."""
    silent_since = timezone.now() - longest_silence()
    silent = Job.objects.filter(state=Job.State.RUNNING, heartbeat_at__lt=silent_since)
    if silent.exists():
        unfinished = silent.filter(retries=0, result_url="", cancel_requested=False)
        unfinished.update(
            state=Job.State.QUEUED, retries=1, heartbeat_at=None, progress=0, stage=""
        )
        end_abandoned(silent)


def active_job(network: Network, kind: str) -> Job | None:
    return network.jobs.filter(kind=kind, state__in=Job.ACTIVE).first()
