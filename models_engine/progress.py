"""The callback through which long computations report, and can be stopped."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Receives the share done, from 0 to 1. An exception that it raises stops the computation."""


def unreported(share: float) -> None:
    """The default callback, for callers that do not follow progress."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that fills `progress` from `start` to `end`."""
    return lambda share: progress(start + (end - start) * share)
