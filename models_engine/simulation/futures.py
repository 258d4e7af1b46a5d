"""An experiment's futures are run a chunk at a time, and their summaries are added up."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from operator import add

import numpy as np

from models_engine.optimisation.rows import over_limits
from models_engine.progress import Progress, unreported
from models_engine.simulation.experiment import METHODS, READINGS, Experiment
from models_engine.simulation.summary import Summary

SERIES = ("spend", *READINGS)
"""A summary holds these series, and then one for each target."""


def simulate_chunk(
    experiment: Experiment, chunk: range, methods: Sequence[str] = METHODS
) -> list[Summary]:
    """Run one chunk of futures, and return a summary for each method, all on the same draws."""
    return run_batches(partial(_summary, experiment), experiment.batch_size, chunk, methods)


def run_batches(
    summary: Callable[[range, str], Summary], size: int, chunk: range, methods: Sequence[str]
) -> list[Summary]:
    """Run a chunk in batches of this many futures, and add up each method's summaries."""
    batches = [chunk[first : first + size] for first in range(0, len(chunk), size)]
    return merge([summary(batch, method) for method in methods] for batch in batches)


def run_chunks(
    simulate_one: Callable[[range, Sequence[str]], list[Summary]],
    chunks: Sequence[range],
    methods: Sequence[str],
    progress: Progress,
) -> dict[str, Summary]:
    """Run chunks in turn, and return each method's summary by its name."""

    def run(chunk: range) -> list[Summary]:
        progress(chunk.start / chunks[-1].stop)
        return simulate_one(chunk, methods)

    return dict(zip(methods, merge(map(run, chunks)), strict=True))


def merge(chunks: Iterable[Sequence[Summary]]) -> list[Summary]:
    """Add up chunks given in the order of their futures, so that sums do not depend on workers."""
    return list(reduce(lambda total, chunk: list(map(add, total, chunk)), chunks))


def simulate(
    experiment: Experiment,
    futures: int,
    methods: Sequence[str] = METHODS,
    progress: Progress = unreported,
) -> dict[str, Summary]:
    """Run every chunk in this process, and return each method's summary by its name."""
    chunks = experiment.chunks(futures)
    return run_chunks(partial(simulate_chunk, experiment), chunks, methods, progress)


def _summary(experiment: Experiment, futures: range, method: str) -> Summary:
    # The compiler is slow to import, and pages have no need of it.
    from models_engine.simulation.batch import FutureBatch

    values = FutureBatch(experiment, futures).run(experiment.orders[METHODS.index(method)])
    counted = np.swapaxes(values[..., len(SERIES) :], 1, 2)
    misses = np.asarray(over_limits(counted, experiment.target_limits).any(axis=2))
    return Summary.of(futures, values, ~misses)
