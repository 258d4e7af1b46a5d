"""What share of each grade to repair, when, and at what cost; see docs/methods/strategies.md."""

from models_engine.budget.families import Family, Horizon, Strategy, Timing, replay
from models_engine.budget.futures import Futures, Structures, simulate_rule, with_margins
from models_engine.budget.questions import (
    BestGrade,
    LeastCost,
    LeastFlatBudget,
    TopUp,
    optimise,
    optimise_year_by_year,
)
from models_engine.budget.reach import UnreachableError, budget_curve
from models_engine.budget.targets import Handback, ShareLimit, Targets

__all__ = [
    "BestGrade",
    "Family",
    "Futures",
    "Handback",
    "Horizon",
    "LeastCost",
    "LeastFlatBudget",
    "ShareLimit",
    "Strategy",
    "Structures",
    "Targets",
    "Timing",
    "TopUp",
    "UnreachableError",
    "budget_curve",
    "optimise",
    "optimise_year_by_year",
    "replay",
    "simulate_rule",
    "with_margins",
]
