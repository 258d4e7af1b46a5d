"""Whether to protect piers against ship collision, by two methods that are never blended.

Describe a `Crossing` (`Waterway`, `Vessel`s, `Pier`s, `Economy`) and its options (`Barrier`,
`Dolphin`, `Strengthening`, `SpeedLimit`, `Escort`, each with a `Cost`). The modules `feasibility`
(Requena and Juan, 1983) and `aashto` (Method II) each offer `appraise`, `break_even_transits` and
`search`. `uncertainty` varies the inputs of either; `closure` prices a year without the bridge.
"""

from models_engine.studies.ship import aashto, closure, feasibility, uncertainty
from models_engine.studies.ship.crossing import Crossing, Economy, Pier, Vessel, Waterway
from models_engine.studies.ship.options import (
    Barrier,
    Cost,
    Dolphin,
    Escort,
    SpeedLimit,
    Strengthening,
)

__all__ = [
    "Barrier",
    "Cost",
    "Crossing",
    "Dolphin",
    "Economy",
    "Escort",
    "Pier",
    "SpeedLimit",
    "Strengthening",
    "Vessel",
    "Waterway",
    "aashto",
    "closure",
    "feasibility",
    "uncertainty",
]
