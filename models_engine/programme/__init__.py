"""Works programmes, ranked and optimised; see docs/methods/programmes.md."""

from models_engine.programme.budget_search import least_budget, ranking_budget
from models_engine.programme.commitments import ImpossibleError, Shortfall
from models_engine.programme.planning import Comparison, plan_works
from models_engine.programme.stock import Action, Cohort
from models_engine.programme.terms import Duty, Order, Target, Terms
from models_engine.programme.trajectories import Programme
from models_engine.programme.works import NamedWorks

__all__ = [
    "Action",
    "Cohort",
    "Comparison",
    "Duty",
    "ImpossibleError",
    "NamedWorks",
    "Order",
    "Programme",
    "Shortfall",
    "Target",
    "Terms",
    "least_budget",
    "plan_works",
    "ranking_budget",
]
