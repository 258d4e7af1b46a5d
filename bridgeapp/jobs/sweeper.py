"""A periodic round mends what a dead worker or a lost message leaves behind."""

import logging
from datetime import timedelta

from django.conf import settings
from django.core.management import call_command
from django.utils import timezone

from bridgeapp.jobs import broker, services
from bridgeapp.jobs.exports import delete_old_files
from bridgeapp.jobs.sharing import clear_left_behind

logger = logging.getLogger(__name__)


def sweep() -> None:
    """Make one round of the jobs. Any number of sweepers may do so at once."""
    services.end_silent()
    if settings.REDIS_URL:
        _resend_waiting()
    clear_left_behind()
    delete_old_files()
    call_command("clearsessions")


def _resend_waiting() -> None:
    """Send waiting jobs again if the queue is empty, so that copies never pile up in it."""
    before = timezone.now() - timedelta(seconds=settings.SWEEP_SECONDS)
    waiting = services.untaken().filter(created_at__lt=before)
    job_ids = list(waiting.values_list("pk", flat=True))
    if job_ids and broker.queue_length() == 0:
        logger.info("Sending waiting jobs again", extra={"jobs": job_ids})
        broker.send(job_ids)
