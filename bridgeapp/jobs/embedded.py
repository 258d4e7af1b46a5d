"""The job runner of the embedded mode: each job in a child process, one at a time."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import DatabaseError, connection

from bridgeapp.jobs import services
from bridgeapp.jobs.models import Job

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.2


@contextmanager
def job_runner() -> Iterator[None]:
    stopping = threading.Event()
    thread = threading.Thread(target=_run_until, args=[stopping], daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()


def _run_until(stopping: threading.Event) -> None:
    while not stopping.wait(POLL_SECONDS):
        try:
            if job := Job.objects.filter(state=Job.State.QUEUED).order_by("pk").first():
                _run_in_child(job.pk, stopping)
        except (DatabaseError, OSError):
            logger.exception("The job runner will try again")
            connection.close()
            stopping.wait(5)
    connection.close()


def _run_in_child(job_id: int, stopping: threading.Event) -> None:
    # Run beside the package, so that no file in the user's folder can shadow a module.
    command = [sys.executable, "-m", "bridgeapp", "run_job", str(job_id)]
    home = {"BRIDGEAPP_HOME": str(settings.HOME)} if settings.EMBEDDED else {}
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, cwd=settings.PACKAGE.parent, env=os.environ | home
    ) as child:
        while child.poll() is None:
            if stopping.wait(POLL_SECONDS):
                child.terminate()
                child.wait()
    if child.returncode:
        services.fail_abandoned(Job.objects.filter(pk=job_id, state__in=Job.ACTIVE))
