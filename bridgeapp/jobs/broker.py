"""The broker tells workers of waiting jobs. The Job row is the record, so a message may be lost."""

import logging
from collections.abc import Iterable
from typing import Any

from kombu import Connection
from kombu.exceptions import KombuError
from redis import RedisError

from bridgeapp.celery import app

logger = logging.getLogger(__name__)

TASK = "bridgeapp.run_job"
UNREACHABLE = (KombuError, RedisError, OSError)
IMPATIENT = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 2}
"""The broker is not tried for long, since a page may be waiting."""


def impatient_connection() -> Connection:
    return app.connection_for_write(transport_options=IMPATIENT)


def send(job_ids: Iterable[int]) -> None:
    try:
        with impatient_connection() as connection:
            for job_id in job_ids:
                app.send_task(TASK, args=[job_id], connection=connection, retry=False)
    except UNREACHABLE as error:
        logger.warning("Jobs will wait until Redis can be reached: %s", error)


def queue_length() -> int | None:
    """Count the messages that no worker has taken yet; None if Redis cannot be reached."""
    try:
        with impatient_connection() as connection:
            channel: Any = connection.default_channel
            return int(channel.queue_declare(app.conf.task_default_queue).message_count)
    except UNREACHABLE as error:
        logger.warning("Redis cannot be reached: %s", error)
        return None
