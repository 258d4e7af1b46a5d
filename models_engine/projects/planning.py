"""The best programme of projects within budgets and targets."""

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, unreported
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.results import ProjectProgramme
from models_engine.projects.terms import ProjectTerms


def plan_projects(
    portfolio: Portfolio,
    budgets: FloatArray,
    terms: ProjectTerms | None = None,
    progress: Progress = unreported,
) -> ProjectProgramme:
    """Choose a plan for each structure and trade; `budgets` has one entry a year of the window."""
    raise NotImplementedError
