"""A result is tied to its job, so that both are stored or neither is."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.utils.functional import Promise

from bridgeapp.jobs.heartbeat import JobCancelledError
from bridgeapp.jobs.models import Job

_job_id: ContextVar[int | None] = ContextVar("job_id", default=None)


@contextmanager
def on_behalf_of(job: Job) -> Iterator[None]:
    token = _job_id.set(job.pk)
    try:
        yield
    finally:
        _job_id.reset(token)


def note_result(url: str | Promise) -> None:
    """Note a job's result as the last step of the storing transaction; outside a job, do nothing.

    It undoes the transaction of a job that was cancelled or given up for dead. After the commit,
    the job counts as done whatever happens to its process.
    """
    if (job_id := _job_id.get()) is None:
        return
    wanted = Job.objects.filter(pk=job_id, state=Job.State.RUNNING, cancel_requested=False)
    if not wanted.update(result_url=str(url)):
        raise JobCancelledError
