"""The application uses these names, which are not released and may change."""

from models_engine.simulation.projects.experiment import (
    ProjectExperiment,
    build_project_experiment,
)
from models_engine.simulation.projects.futures import PROJECT_RUNNER, simulate_projects
from models_engine.simulation.projects.listing import rule_programme
from models_engine.simulation.projects.records import RuleRecord, record_rule

__all__ = [
    "PROJECT_RUNNER",
    "ProjectExperiment",
    "RuleRecord",
    "build_project_experiment",
    "record_rule",
    "rule_programme",
    "simulate_projects",
]
