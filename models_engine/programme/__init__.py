"""Works programmes, ranked and optimised; see docs/methods/programmes.md."""

from models_engine.programme.planning import Comparison, Programme, plan_works
from models_engine.programme.stock import Action, Cohort
from models_engine.programme.works import NamedWorks

__all__ = ["Action", "Cohort", "Comparison", "NamedWorks", "Programme", "plan_works"]
