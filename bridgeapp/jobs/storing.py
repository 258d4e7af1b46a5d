"""A result is tied to its job, so that both are stored or neither is."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db.models import QuerySet
from django.utils.functional import Promise

from bridgeapp.jobs.heartbeat import JobCancelledError
from bridgeapp.jobs.models import Job

_job: ContextVar[Job | None] = ContextVar("job", default=None)


def running_job() -> Job | None:
    return _job.get()


def this_run(job: Job) -> QuerySet[Job]:
    """Return the job's row, unless it has ended or was given up for dead and started again."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, retries=job.retries)


@contextmanager
def on_behalf_of(job: Job) -> Iterator[None]:
    token = _job.set(job)
    try:
        yield
    finally:
        _job.reset(token)


def note_result(url: str | Promise) -> None:
    """Note a job's result as the last step of the storing transaction; outside a job, do nothing.

    It undoes the transaction of a job that was cancelled or given up for dead. After the commit,
    the job counts as done whatever happens to its process. A lazy `url` spares a command the second
    that the routes take to load.
    """
    job = _job.get()
    if job and not this_run(job).filter(cancel_requested=False).update(result_url=str(url)):
        raise JobCancelledError
