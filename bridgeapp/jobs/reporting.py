"""A service reports its progress to a job or a command through these callbacks."""

from collections.abc import Callable

from models_engine.progress import Progress

Report = Callable[[float, str], None]
"""A report receives the share done and the stage in words. It raises if the work is cancelled."""


def silently(share: float, stage: str) -> None:
    """Ignore a report, for callers that do not follow progress."""


def between(report: Report, start: float, end: float) -> Report:
    return lambda share, stage: report(start + (end - start) * share, stage)


def as_stage(report: Report, stage: str) -> Progress:
    """Return the engine's progress callback for one named stage."""
    return lambda share: report(share, stage)
