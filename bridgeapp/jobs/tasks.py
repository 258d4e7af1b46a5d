"""The Celery task behind all long work. It runs its kind's handler in `settings.JOB_HANDLERS`.

A handler takes the job and a `Report`, and returns the address of its result.
"""

import logging

from django.conf import settings
from django.db import connection
from django.utils import translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from bridgeapp.celery import app
from bridgeapp.errors import UserError
from bridgeapp.jobs import services
from bridgeapp.jobs.heartbeat import Heartbeat, JobCancelledError
from bridgeapp.jobs.models import Job

logger = logging.getLogger(__name__)

MOST_DETAILS = 1000


@app.task(name=services.TASK)
def run_job(job_id: int) -> None:
    if not services.claim(job_id):
        return
    row = Job.objects.filter(pk=job_id)
    job = row.select_related("network", "user").get()
    with translation.override(job.language):
        try:
            with Heartbeat(job_id) as heartbeat:
                result_url = import_string(settings.JOB_HANDLERS[job.kind])(job, heartbeat.report)
        except JobCancelledError:
            services.end(row.filter(state=Job.State.RUNNING), Job.State.CANCELLED)
        except UserError as error:
            refusal = {"details": error.details[:MOST_DETAILS], "offers": error.offers}
            services.end(row, Job.State.FAILED, message=str(error), **refusal)
        except Exception:
            logger.exception("Job %s crashed", job_id)
            connection.close_if_unusable_or_obsolete()
            message = _(
                "An unexpected error stopped this job. "
                "Your administrator will find it in the log, under job %(number)s."
            )
            services.end(row, Job.State.FAILED, message=message % {"number": job_id})
        else:
            services.end(row, Job.State.DONE, progress=1, result_url=result_url, message="")
