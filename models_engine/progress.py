"""Long computations report through a callback, which can also stop them."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""A callback receives the share done, from 0 to 1, and stops the computation by raising."""


def unreported(share: float) -> None:
    """Do nothing, for callers that do not follow progress."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Return a callback for one step, which fills `progress` from `start` to `end`."""
    return lambda share: progress(start + (end - start) * share)
