"""The futures of an experiment on projects are run a chunk at a time, here or by workers."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from models_engine.optimisation.rows import over_limits
from models_engine.progress import Progress, unreported
from models_engine.sampling import BATCH
from models_engine.simulation.futures import run_batches, run_chunks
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
    chunks = experiment.chunks(futures)
    return run_chunks(partial(_simulate_chunk, experiment), chunks, methods, progress)


def chunk_runner(packed_experiment: bytes) -> Callable[[int, int, Sequence[str]], bytes]:
    """Return a function from a chunk's first future, end and methods to its packed summaries."""
    experiment = unpack(packed_experiment, RECORDS)
    return lambda start, end, methods: pack(_simulate_chunk(experiment, range(start, end), methods))


def _simulate_chunk(
    experiment: ProjectExperiment, chunk: range, methods: Sequence[str]
) -> list[Summary]:
    return run_batches(partial(_summary, experiment), BATCH, chunk, methods)


def _summary(experiment: ProjectExperiment, futures: range, method: str) -> Summary:
    from models_engine.simulation.projects.batch import ProjectBatch

    batch = ProjectBatch(experiment, futures, method)
    values = batch.run()
    misses = over_limits(batch.against[: len(futures)], experiment.measures.limits)
    return Summary.of(futures, values, np.asarray(~misses.any(axis=2)))
