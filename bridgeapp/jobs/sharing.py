"""A computation's chunks are shared out as a Celery group across workers, or among processes.

The job that asks takes chunks too, and does again any whose worker falls silent. So it needs no
free worker, and never waits for a dead one.
"""

import logging
import multiprocessing
import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from datetime import timedelta
from functools import lru_cache
from itertools import islice
from typing import Any

from celery import group
from django.conf import settings
from django.db.models import Q
from django.utils import timezone
from django.utils.module_loading import import_string

from bridgeapp.celery import app
from bridgeapp.jobs import processes
from bridgeapp.jobs.broker import UNREACHABLE, impatient_connection
from bridgeapp.jobs.models import Chunk, Job, Piece, SharedWork
from bridgeapp.jobs.storing import running_job
from models_engine.progress import Progress

logger = logging.getLogger(__name__)

Runner = Callable[..., bytes]

PIECE_BYTES = 4 * 2**20
POLL_SECONDS = 0.02
LEAST_PATIENCE_SECONDS = 10
LEFT_BEHIND = timedelta(days=1)


def shared_out(
    function: str, payload: bytes, chunks: Sequence[Sequence[Any]], progress: Progress
) -> Iterator[bytes]:
    """Yield each chunk's result, in order. `function(payload)` gives what runs a chunk."""
    run: Runner = import_string(function)(payload)
    started = time.monotonic()
    yield run(*chunks[0])
    seconds, rest = time.monotonic() - started, chunks[1:]
    patience = LEAST_PATIENCE_SECONDS + 10 * seconds
    if len(rest) < 2 or seconds * len(rest) < settings.SHARING_SECONDS:
        results = (run(*chunk) for chunk in rest)
    elif settings.REDIS_URL:
        results = _among_workers(function, payload, rest, run, patience)
    else:
        results = _among_processes(function, payload, rest, run, patience)
    try:
        for done, result in enumerate(results, start=2):
            progress(done / len(chunks))
            yield result
    finally:
        results.close()


def _among_processes(
    function: str, payload: bytes, chunks: Sequence[Sequence[Any]], run: Runner, patience: float
) -> Generator[bytes, None, None]:
    count = min(settings.PROCESSES or os.cpu_count() or 1, len(chunks))
    if count == 1 or multiprocessing.current_process().daemon:
        yield from (run(*chunk) for chunk in chunks)
        return
    with processes.pool(count, function, payload) as pool:
        asked = ((chunk, pool.apply_async(processes.run_chunk, chunk)) for chunk in chunks)
        pending = deque(islice(asked, 2 * count))
        while pending:
            arguments, result = pending.popleft()
            pending.extend(islice(asked, 1))
            result.wait(patience)
            yield result.get() if result.ready() else run(*arguments)


def _among_workers(
    function: str, payload: bytes, chunks: Sequence[Sequence[Any]], run: Runner, patience: float
) -> Generator[bytes, None, None]:
    work = SharedWork.objects.create(function=function, job=running_job())
    try:
        for start in range(0, len(payload), PIECE_BYTES):
            work.pieces.create(content=payload[start : start + PIECE_BYTES])
        rows = Chunk.objects.bulk_create(
            Chunk(work=work, arguments=list(chunk)) for chunk in chunks
        )
        try:
            with impatient_connection() as connection:
                helpers = group(run_chunk.si(row.pk) for row in rows)
                helpers.apply_async(retry=False, producer=app.amqp.Producer(connection))
        except UNREACHABLE:
            logger.warning("No other worker can be asked to help", exc_info=True)
        for chunk in rows:
            yield _awaited(chunk, run, patience)
    finally:
        work.delete()


def clear_left_behind() -> None:
    """Delete the work that killed jobs had shared out."""
    SharedWork.objects.filter(created_at__lt=timezone.now() - LEFT_BEHIND).only("pk").delete()


def _awaited(chunk: Chunk, run: Runner, patience: float) -> bytes:
    row = Chunk.objects.filter(pk=chunk.pk)
    free = Chunk.objects.filter(work=chunk.work_id, is_claimed=False).order_by("pk")
    deadline = time.monotonic() + patience
    while (result := row.values_list("result", flat=True).first()) is None:
        if time.monotonic() > deadline:
            return run(*chunk.arguments)
        if other := free.first():
            _take(other, run)
        else:
            time.sleep(POLL_SECONDS)
    return bytes(result)


def _take(chunk: Chunk, run: Runner) -> None:
    row = Chunk.objects.filter(pk=chunk.pk)
    if row.filter(is_claimed=False).update(is_claimed=True):
        row.update(result=run(*chunk.arguments))


@lru_cache(maxsize=1)
def _runner(work_id: int) -> Runner | None:
    """Return the function that runs a shared computation's chunks; None once its job has ended."""
    pieces = Piece.objects.filter(work=work_id).values_list("content", flat=True)
    payload = b"".join(pieces.iterator(chunk_size=1))
    # Read last, this also shows that no piece was deleted meanwhile.
    work = SharedWork.objects.filter(pk=work_id).first()
    return import_string(work.function)(payload) if work else None


@app.task(name="bridgeapp.run_chunk")
def run_chunk(chunk_id: int) -> None:
    """Run a chunk, unless its job has ended: one that was killed leaves its chunks behind."""
    is_wanted = Q(work__job=None) | Q(work__job__state=Job.State.RUNNING)
    chunk = Chunk.objects.filter(is_wanted, pk=chunk_id, is_claimed=False).first()
    if chunk and (run := _runner(chunk.work_id)):
        _take(chunk, run)
