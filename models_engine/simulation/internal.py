"""The application uses these names, which are not released and may change."""

from models_engine.sampling import BATCH
from models_engine.simulation.experiment import METHODS
from models_engine.simulation.futures import SERIES, merge
from models_engine.simulation.informing import with_knowledge
from models_engine.simulation.knowledge import Knowledge
from models_engine.simulation.measuring import measured_against
from models_engine.simulation.packing import pack, unpack
from models_engine.simulation.summary import GROUPS, mean_margin, wilson_interval
from models_engine.uncertainty import Uncertainty

__all__ = [
    "BATCH",
    "GROUPS",
    "METHODS",
    "SERIES",
    "Knowledge",
    "Uncertainty",
    "mean_margin",
    "measured_against",
    "merge",
    "pack",
    "unpack",
    "wilson_interval",
    "with_knowledge",
]
