"""One Celery task does all long work, through its kind's handler in `settings.JOB_HANDLERS`.

A handler takes the job and a `Report`, and returns the address of its result. One that adds to the
database, rather than replacing what it stored before, also calls `storing.note_result`.
"""

import logging
import os
import time

from celery import signals
from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.utils import translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from bridgeapp.celery import app
from bridgeapp.errors import UserError
from bridgeapp.jobs import broker, services
from bridgeapp.jobs.heartbeat import Heartbeat, JobCancelledError
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.storing import on_behalf_of, this_run
from bridgeapp.jobs.supervision import run_next, stand_by
from bridgeapp.networks.models import Network

logger = logging.getLogger(__name__)

MOST_DETAILS = 1000


@signals.worker_process_init.connect
def prepare_for_jobs(**_options: object) -> None:
    stand_by()


@app.task(name=broker.TASK)
def run_job(job_id: int) -> None:
    """Run a job. A worker's child process comes back here through `apply()`.

    To a worker a message only says that a job is waiting, since networks take turns.
    """
    if not run_job.request.is_eager:
        run_next()
    elif services.claim(job_id):
        job = Job.objects.select_related("network", "user").get(pk=job_id)
        facts, started = {"job": job_id, "kind": job.kind, "pid": os.getpid()}, time.monotonic()
        logger.info("Job %s started", job_id, extra=facts)
        with translation.override(job.language):
            _perform(job)
        state = Job.objects.filter(pk=job_id).values_list("state", flat=True).first()
        facts |= {"state": state, "seconds": round(time.monotonic() - started, 1)}
        logger.info("Job %s ended", job_id, extra=facts)


def _perform(job: Job) -> None:
    row, started_on = this_run(job), job.network.data_version
    try:
        with Heartbeat(row) as heartbeat, on_behalf_of(job):
            result_url = import_string(settings.JOB_HANDLERS[job.kind])(job, heartbeat.report)
    except JobCancelledError:
        services.end_early(row, Job.State.CANCELLED)
    except UserError as error:
        refusal = {"details": error.details[:MOST_DETAILS], "offers": error.offers}
        services.end_early(row, Job.State.FAILED, message=str(error), **refusal)
    except Exception as error:
        logger.exception("Job %s crashed", job.pk, extra={"job": job.pk})
        connection.close_if_unusable_or_obsolete()
        services.end_early(
            row, Job.State.FAILED, message=_reason(error, job, started_on) % {"number": job.pk}
        )
    else:
        services.end(row, Job.State.DONE, progress=1, result_url=result_url)


def _reason(error: Exception, job: Job, started_on: int) -> str:
    if isinstance(error, OperationalError | InterfaceError):
        return _(
            "The database stopped answering, so this job stored no result. Start it again. "
            "Your administrator will find the cause in the log, under job %(number)s."
        )
    if Network.objects.filter(pk=job.network_id).exclude(data_version=started_on).exists():
        return _("The inventory changed while this job ran, so it stored nothing. Start it again.")
    return _(
        "An unexpected error stopped this job. "
        "Your administrator will find it in the log, under job %(number)s."
    )
