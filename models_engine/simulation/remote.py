"""Running chunks of a packed experiment in another process."""

from collections.abc import Callable, Sequence

from models_engine.simulation.futures import simulate_chunk
from models_engine.simulation.packing import pack, unpack


def chunk_runner(packed_experiment: bytes) -> Callable[[int, int, Sequence[str]], bytes]:
    """It takes a chunk's first future, its end, and the methods; it gives packed summaries."""
    experiment = unpack(packed_experiment)
    return lambda start, end, methods: pack(simulate_chunk(experiment, range(start, end), methods))
