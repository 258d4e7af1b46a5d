"""A thread keeps a running job's row up to date, whatever the job itself is doing."""

import logging
import threading
from typing import Self

from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone

from bridgeapp.jobs.models import Job

logger = logging.getLogger(__name__)

BEAT_SECONDS = 0.4


class JobCancelledError(Exception):
    """A job's report of progress raises this error to stop the job."""


class Heartbeat:
    def __init__(self, row: QuerySet[Job]) -> None:
        self._row = row
        self._progress, self._stage = 0.0, ""
        self._cancelled = threading.Event()
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._beat, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._finished.set()
        self._thread.join()

    def report(self, share: float, stage: str) -> None:
        if self._cancelled.is_set():
            raise JobCancelledError
        self._progress, self._stage = max(self._progress, min(share, 1)), stage[:200]

    def _beat(self) -> None:
        wanted = self._row
        while not self._finished.wait(BEAT_SECONDS):
            try:
                wanted.update(
                    progress=self._progress, stage=self._stage, heartbeat_at=timezone.now()
                )
                if not wanted.filter(cancel_requested=False).exists():
                    self._cancelled.set()
            except Error:
                # SQLite has one writer at a time, and the job itself may be that writer.
                logger.debug("The job missed a heartbeat", exc_info=True)
                connection.close()
        connection.close()
