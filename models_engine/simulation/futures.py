"""An experiment's futures are run a chunk at a time, and their summaries are added up."""

from collections.abc import Iterable, Sequence
from functools import reduce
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
    size = experiment.batch_size
    batches = [chunk[first : first + size] for first in range(0, len(chunk), size)]
    return merge([_summary(experiment, batch, method) for method in methods] for batch in batches)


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

    def run(chunk: range) -> list[Summary]:
        progress(chunk.start / futures)
        return simulate_chunk(experiment, chunk, methods)

    return dict(zip(methods, merge(map(run, experiment.chunks(futures))), strict=True))


def _summary(experiment: Experiment, futures: range, method: str) -> Summary:
    # The compiler is slow to import, and pages have no need of it.
    from models_engine.simulation.batch import FutureBatch

    values = FutureBatch(experiment, futures).run(experiment.orders[METHODS.index(method)])
    counted = np.swapaxes(values[..., len(SERIES) :], 1, 2)
    misses = np.asarray(over_limits(counted, experiment.target_limits).any(axis=2))
    return Summary.of(futures, values, ~misses)
