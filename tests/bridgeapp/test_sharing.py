"""Chunks give the same results, in the same order, whoever runs them."""

import os
import socket

import pytest

from bridgeapp.celery import app
from bridgeapp.jobs import sharing
from bridgeapp.jobs.models import Chunk, Piece, SharedWork
from models_engine.progress import unreported

CHUNKS = [[number] for number in range(7)]
EXPECTED = [f"x{number}" for number in range(7)]


def results(progress=unreported):
    found = sharing.shared_out("tests.support.chunks.runner", b"x", CHUNKS, progress)
    return list(zip(*(result.decode().split() for result in found), strict=True))


@pytest.fixture(autouse=True)
def always_shared(settings):
    settings.SHARING_SECONDS, settings.PROCESSES = 0, 2


@pytest.fixture
def workers(settings, db, monkeypatch):
    """What the test's `workers.receive` does stands for the other workers."""

    class Group:
        def __init__(self, tasks):
            self.ids = [task.args[0] for task in tasks]

        def apply_async(self, **options):
            Group.receive(self.ids)

    settings.REDIS_URL = "redis://unused"
    monkeypatch.setattr(sharing, "group", Group)
    sharing._runner.cache_clear()
    return Group


def test_embedded_chunks_run_in_other_processes():
    values, processes = results()
    assert list(values) == EXPECTED
    assert str(os.getpid()) not in processes[1:]


def test_workers_take_some_chunks_and_the_job_takes_the_rest(workers):
    workers.receive = lambda ids: [sharing.run_chunk(chunk_id) for chunk_id in ids[1::2] * 2]
    assert list(results()[0]) == EXPECTED
    assert not SharedWork.objects.exists()


def test_a_dead_worker_s_chunk_is_run_again(workers, monkeypatch):
    monkeypatch.setattr(sharing, "LEAST_PATIENCE_SECONDS", 0.05)
    workers.receive = lambda ids: Chunk.objects.filter(pk=ids[2]).update(is_claimed=True)
    assert list(results()[0]) == EXPECTED


def test_a_cancelled_job_leaves_no_chunk_behind(workers):
    def cancel(share):
        raise InterruptedError

    workers.receive = lambda ids: None
    with pytest.raises(InterruptedError):
        results(cancel)
    assert not Chunk.objects.exists()


def test_workers_put_the_experiment_together_from_its_pieces(workers, monkeypatch):
    def receive(ids):
        assert [bytes(piece.content) for piece in Piece.objects.all()] == [b"ab", b"cd", b"e"]
        for chunk_id in ids:
            sharing.run_chunk(chunk_id)

    monkeypatch.setattr(sharing, "PIECE_BYTES", 2)
    workers.receive = receive
    found = sharing.shared_out("tests.support.chunks.runner", b"abcde", CHUNKS, unreported)
    assert [result.split()[0] for result in found] == [b"abcde%d" % n for n in range(7)]
    assert not Piece.objects.exists()


def test_a_frozen_redis_leaves_the_job_to_work_alone(settings, db, monkeypatch, caplog):
    """The socket takes connections and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as frozen:
        settings.REDIS_URL = f"redis://127.0.0.1:{frozen.getsockname()[1]}/0"
        monkeypatch.setitem(app.conf, "broker_write_url", settings.REDIS_URL)
        assert list(results()[0]) == EXPECTED
    assert "Timeout" in caplog.text
