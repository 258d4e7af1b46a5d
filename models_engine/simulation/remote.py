"""Workers name this module's function by string, to run chunks of a packed experiment."""

from collections.abc import Callable, Sequence

from models_engine.simulation.futures import simulate_chunk
from models_engine.simulation.packing import pack, unpack


def chunk_runner(packed_experiment: bytes) -> Callable[[int, int, Sequence[str]], bytes]:
    """Return a function from a chunk's first future, end and methods to its packed summaries."""
    experiment = unpack(packed_experiment)
    return lambda start, end, methods: pack(simulate_chunk(experiment, range(start, end), methods))
