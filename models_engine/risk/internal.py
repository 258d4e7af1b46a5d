"""The application uses these names, which are not released and may change."""

from models_engine.risk.assessment import HALF
from models_engine.risk.criticality import CLASSES, CONTRACT_GRID, HIGH_BAND, ROUNDING
from models_engine.risk.durations import age_at_indicator, indicator_at_age

__all__ = [
    "CLASSES",
    "CONTRACT_GRID",
    "HALF",
    "HIGH_BAND",
    "ROUNDING",
    "age_at_indicator",
    "indicator_at_age",
]
