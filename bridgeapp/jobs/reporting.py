"""How a service tells a job, or a command, where it has got to."""

from collections.abc import Callable

from models_engine.progress import Progress

Report = Callable[[float, str], None]
"""Receives the share done and the stage in words. It raises if the work has been cancelled."""


def silently(share: float, stage: str) -> None:
    """The default, for callers that do not follow progress."""


def between(report: Report, start: float, end: float) -> Report:
    return lambda share, stage: report(start + (end - start) * share, stage)


def as_stage(report: Report, stage: str) -> Progress:
    """The engine's callback for one named stage."""
    return lambda share: report(share, stage)
