"""The application uses these names, which are not released and may change."""

from models_engine.optimisation.nearest import rounded_up
from models_engine.programme.budget_search import Enough, ample_budget, smallest
from models_engine.programme.reasons import Explainer, Reason

__all__ = ["Enough", "Explainer", "Reason", "ample_budget", "rounded_up", "smallest"]
