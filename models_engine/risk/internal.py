"""The application uses these names, which are not released and may change."""

from models_engine.risk.ages import age_at_indicator, indicator_at_age
from models_engine.risk.assessment import HALF, worst_class_chances
from models_engine.risk.criticality import CLASSES, CONTRACT_GRID, HIGH_BAND, ROUNDING

__all__ = [
    "CLASSES",
    "CONTRACT_GRID",
    "HALF",
    "HIGH_BAND",
    "ROUNDING",
    "age_at_indicator",
    "indicator_at_age",
    "worst_class_chances",
]
