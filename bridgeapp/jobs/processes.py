"""A pool of processes runs chunks. They import this module, which must not need Django."""

import multiprocessing
import pkgutil
import signal
from collections.abc import Callable
from multiprocessing.pool import Pool
from typing import Any

_runner: list[Callable[..., bytes]] = []


def pool(count: int, function: str, payload: bytes) -> Pool:
    """Start processes without forking the job itself, whose heartbeat thread may hold a lock."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn").Pool(count, _start, (function, payload))
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([function.rpartition(".")[0]])
    return context.Pool(count, _start, (function, payload))


def _start(function: str, payload: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _runner.append(pkgutil.resolve_name(function)(payload))


def run_chunk(*arguments: Any) -> bytes:
    return _runner[0](*arguments)
