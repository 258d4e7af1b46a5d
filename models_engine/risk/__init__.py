"""Risk leads from condition to danger, gravity and criticality; see docs/methods/risk.md."""

from models_engine.risk.assessment import (
    ComponentRisk,
    StructureRisk,
    assess_components,
    assess_structures,
    cartography,
)
from models_engine.risk.criticality import CriticalityGrid, danger_class
from models_engine.risk.durations import DurationLaw
from models_engine.risk.gravity import (
    Gravity,
    GravityTables,
    Road,
    availability_gravity,
    safety_gravity,
)

__all__ = [
    "ComponentRisk",
    "CriticalityGrid",
    "DurationLaw",
    "Gravity",
    "GravityTables",
    "Road",
    "StructureRisk",
    "assess_components",
    "assess_structures",
    "availability_gravity",
    "cartography",
    "danger_class",
    "safety_gravity",
]
