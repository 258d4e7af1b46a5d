"""The embedded mode runs one job at a time, and the sweeper's rounds between them."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import Error, connection

from bridgeapp.jobs.supervision import POLL_SECONDS, run_next, stand_by, stand_down
from bridgeapp.jobs.sweeper import sweep

logger = logging.getLogger(__name__)


@contextmanager
def job_runner() -> Iterator[None]:
    stopping = threading.Event()
    thread = threading.Thread(target=_run_until, args=[stopping], daemon=True)
    stand_by()
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
        stand_down()


def _run_until(stopping: threading.Event) -> None:
    next_sweep = time.monotonic()
    while not stopping.wait(POLL_SECONDS):
        try:
            if time.monotonic() >= next_sweep:
                next_sweep = time.monotonic() + settings.SWEEP_SECONDS
                sweep()
            run_next(stopping)
        except (Error, OSError):
            logger.exception("The job runner will try again")
            connection.close()
            stopping.wait(5)
    connection.close()
