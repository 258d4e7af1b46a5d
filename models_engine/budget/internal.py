"""The application uses these names, which are not released and may change."""

from models_engine.budget.families import mean_grade, pooled, restoration_costs
from models_engine.budget.linear import SolverError
from models_engine.budget.published import CONCRETE_EUR_A_BRIDGE, MOTORWAY_EUR_M2, restricted
from models_engine.budget.questions import BudgetQuestion

__all__ = [
    "CONCRETE_EUR_A_BRIDGE",
    "MOTORWAY_EUR_M2",
    "BudgetQuestion",
    "SolverError",
    "mean_grade",
    "pooled",
    "restoration_costs",
    "restricted",
]
