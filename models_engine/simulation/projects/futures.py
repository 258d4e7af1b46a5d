"""The futures of an experiment on projects are run a chunk at a time, here or by workers."""

from collections.abc import Callable, Sequence

import numpy as np

from models_engine.optimisation.rows import over_limits
from models_engine.progress import Progress, unreported
from models_engine.sampling import BATCH
from models_engine.simulation.futures import merge
from models_engine.simulation.packing import pack, unpack
from models_engine.simulation.projects.benefits import Period
from models_engine.simulation.projects.experiment import METHODS, ProjectExperiment
from models_engine.simulation.projects.measures import Measures
from models_engine.simulation.projects.policies import Budgets, Plans
from models_engine.simulation.projects.tables import PartTables, TreatmentTables
from models_engine.simulation.summary import Summary

PROJECT_RUNNER = f"{__name__}.chunk_runner"
"""Workers are given this name, with a packed experiment."""
RECORDS = Budgets, Measures, PartTables, Period, Plans, ProjectExperiment, TreatmentTables


def simulate_projects(
    experiment: ProjectExperiment,
    futures: int,
    methods: Sequence[str] = METHODS,
    progress: Progress = unreported,
) -> dict[str, Summary]:
    """Run every chunk in this process, and return each method's summary by its name."""

    def run(chunk: range) -> list[Summary]:
        progress(chunk.start / futures)
        return _simulate_chunk(experiment, chunk, methods)

    return dict(zip(methods, merge(map(run, experiment.chunks(futures))), strict=True))


def chunk_runner(packed_experiment: bytes) -> Callable[[int, int, Sequence[str]], bytes]:
    """Return a function from a chunk's first future, end and methods to its packed summaries."""
    experiment = unpack(packed_experiment, RECORDS)
    return lambda start, end, methods: pack(_simulate_chunk(experiment, range(start, end), methods))


def _simulate_chunk(
    experiment: ProjectExperiment, chunk: range, methods: Sequence[str]
) -> list[Summary]:
    batches = [chunk[first : first + BATCH] for first in range(0, len(chunk), BATCH)]
    return merge([_summary(experiment, batch, method) for method in methods] for batch in batches)


def _summary(experiment: ProjectExperiment, futures: range, method: str) -> Summary:
    from models_engine.simulation.projects.batch import ProjectBatch

    batch = ProjectBatch(experiment, futures, method)
    values = batch.run()
    misses = over_limits(batch.against[: len(futures)], experiment.measures.limits)
    return Summary.of(futures, values, np.asarray(~misses.any(axis=2)))
