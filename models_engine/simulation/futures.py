"""Running an experiment's futures, a chunk at a time."""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import add

import numpy as np

from models_engine.optimisation.rows import over_limits
from models_engine.progress import Progress, unreported
from models_engine.simulation.batch import Batch
from models_engine.simulation.experiment import METHODS, READINGS, Experiment
from models_engine.simulation.summary import Summary

SERIES = ("spend", *READINGS)
"""The series of a summary; each target follows."""


def simulate_chunk(
    experiment: Experiment, chunk: range, methods: Sequence[str] = METHODS
) -> list[Summary]:
    """One summary for each of `methods`, all on the same draws."""
    size = experiment.batch_size
    batches = [chunk[first : first + size] for first in range(0, len(chunk), size)]
    return merge([_summary(experiment, batch, method) for method in methods] for batch in batches)


def merge(chunks: Iterable[Sequence[Summary]]) -> list[Summary]:
    """In the order of the futures, for the very same sums whoever ran them."""
    return list(reduce(lambda total, chunk: list(map(add, total, chunk)), chunks))


def simulate(
    experiment: Experiment,
    futures: int,
    methods: Sequence[str] = METHODS,
    progress: Progress = unreported,
) -> dict[str, Summary]:
    """Every chunk in this process."""

    def run(chunk: range) -> list[Summary]:
        progress(chunk.start / futures)
        return simulate_chunk(experiment, chunk, methods)

    return dict(zip(methods, merge(map(run, experiment.chunks(futures))), strict=True))


def _summary(experiment: Experiment, futures: range, method: str) -> Summary:
    values = Batch(experiment, futures).run(experiment.orders[METHODS.index(method)])
    counted = np.swapaxes(values[..., len(SERIES) :], 1, 2)
    misses = np.asarray(over_limits(counted, experiment.target_limits).any(axis=2))
    return Summary.of(futures, values, ~misses)
