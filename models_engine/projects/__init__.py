"""Programmes of projects on whole structures; see docs/methods/projects.md."""

from models_engine.projects.planning import plan_projects
from models_engine.projects.portfolio import (
    PartCohort,
    PartEffect,
    Portfolio,
    Trade,
    Treatment,
    WorkType,
)
from models_engine.projects.results import ProjectProgramme
from models_engine.projects.terms import ProjectAim, ProjectTerms, ShareMeasure, ShareTarget

__all__ = [
    "PartCohort",
    "PartEffect",
    "Portfolio",
    "ProjectAim",
    "ProjectProgramme",
    "ProjectTerms",
    "ShareMeasure",
    "ShareTarget",
    "Trade",
    "Treatment",
    "WorkType",
    "plan_projects",
]
