"""Programmes run through many futures; see docs/methods/simulation.md."""

from models_engine.simulation.chloride import UncertainChloride
from models_engine.simulation.experiment import Experiment, build_experiment
from models_engine.simulation.futures import simulate, simulate_chunk
from models_engine.simulation.summary import Summary
from models_engine.uncertainty import Sighting, UncertainDurations, UncertainRates

__all__ = [
    "Experiment",
    "Sighting",
    "Summary",
    "UncertainChloride",
    "UncertainDurations",
    "UncertainRates",
    "build_experiment",
    "simulate",
    "simulate_chunk",
]
