"""Chloride enters concrete at a pace calibrated from cores; see docs/methods/chloride.md."""

from models_engine.chloride.calibration import (
    Calibration,
    Slices,
    calibrate,
    calibrate_to_band,
    front_band_mm,
)
from models_engine.chloride.fib import FibIngress
from models_engine.chloride.ingress import Ingress, Surface
from models_engine.chloride.regression import FluxRegression, regress_flux
from models_engine.chloride.reliability import Spreads, initiation_probability, reliability_index

__all__ = [
    "Calibration",
    "FibIngress",
    "FluxRegression",
    "Ingress",
    "Slices",
    "Spreads",
    "Surface",
    "calibrate",
    "calibrate_to_band",
    "front_band_mm",
    "initiation_probability",
    "regress_flux",
    "reliability_index",
]
