"""The periodic round that mends what a dead worker or a lost message leaves behind."""

import logging
from datetime import timedelta

from django.conf import settings
from django.core.management import call_command
from django.utils import timezone

from bridgeapp.jobs import broker, services
from bridgeapp.jobs.sharing import clear_left_behind

logger = logging.getLogger(__name__)


def sweep() -> None:
    """Any number of sweepers may run at once."""
    services.end_silent()
    if settings.REDIS_URL:
        _resend_waiting()
    clear_left_behind()
    call_command("clearsessions")


def _resend_waiting() -> None:
    """Only into an empty queue, so that copies do not pile up while workers are busy or away."""
    before = timezone.now() - timedelta(seconds=settings.SWEEP_SECONDS)
    waiting = services.untaken().filter(created_at__lt=before)
    job_ids = list(waiting.values_list("pk", flat=True))
    if job_ids and broker.queue_length() == 0:
        logger.info("Sending waiting jobs again", extra={"jobs": job_ids})
        broker.send(job_ids)
