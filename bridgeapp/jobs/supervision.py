"""A job runs in a child process, which can be ended even inside a solver that never yields."""

import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import IO, cast

from django.conf import settings
from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone

from bridgeapp.jobs import services
from bridgeapp.jobs.models import Job

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.2
GRACE_SECONDS = 2
"""A job that is no longer wanted has this long to stop by itself."""


_standing_by: list[subprocess.Popen[bytes]] = []


def stand_by() -> None:
    """Start the next job's process now, since loading the product takes seconds."""
    _standing_by[:] = [child for child in _standing_by if child.poll() is None] or [_start()]


def stand_down() -> None:
    while _standing_by:
        with _standing_by.pop() as child:
            child.kill()


def _start() -> subprocess.Popen[bytes]:
    # Run beside the package, so that no file in the user's folder can shadow a module.
    command = [sys.executable, "-m", "bridgeapp", "await_job"]
    home = {"BRIDGEAPP_HOME": str(settings.HOME)} if settings.EMBEDDED else {}
    folder, variables = settings.PACKAGE.parent, os.environ | home
    return subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, cwd=folder, env=variables)


def run_next(stopping: threading.Event | None = None) -> None:
    """Run the job whose turn it is, if any is waiting."""
    if (job := services.take_next()) is None:
        return
    row = Job.objects.filter(pk=job.pk, retries=job.retries)
    stand_by()
    with _standing_by.pop() as child:
        try:
            with suppress(BrokenPipeError):  # Its exit status tells of its death, below.
                cast(IO[bytes], child.stdin).write(b"%d\n" % job.pk)
            stand_by()
            _watch(child, row, stopping or threading.Event())
        finally:
            child.kill()
    if child.returncode:
        services.end_abandoned(row)


def _watch(child: subprocess.Popen[bytes], row: QuerySet[Job], stopping: threading.Event) -> None:
    wanted_at = time.monotonic()
    while child.poll() is None and not stopping.wait(POLL_SECONDS):
        if _is_wanted(row):
            wanted_at = time.monotonic()
        elif time.monotonic() - wanted_at > GRACE_SECONDS:
            return


def _is_wanted(row: QuerySet[Job]) -> bool:
    """Return whether a job should go on, and beat for it.

    A solver that holds the interpreter's lock also stops the job's own heartbeat.
    """
    wanted = row.filter(state__in=Job.ACTIVE, cancel_requested=False)
    try:
        late = wanted.filter(heartbeat_at__lt=timezone.now() - services.longest_silence() / 4)
        if late.exists():
            late.update(heartbeat_at=timezone.now())
        return wanted.exists()
    except Error:
        logger.debug("The job cannot be looked up", exc_info=True)
        connection.close()
        return True
