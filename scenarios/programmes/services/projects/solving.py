"""A programme of projects answers its question, or an error says what is possible instead."""

from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import PinError
from scenarios.programmes.schema.inputs import Goal
from scenarios.programmes.services.projects.best_chance import ChanceSearch
from scenarios.programmes.services.projects.infeasibility import order_error, target_error
from scenarios.programmes.services.projects.least_budget import least_budget
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.optimum import (
    ProjectSolution,
    missed_targets,
    plan_within,
)


def solve(problem: ProjectInputs, report: Report) -> ProjectSolution:
    try:
        if problem.inputs.question == Goal.LEAST_BUDGET:
            return least_budget(problem, report)
        stage = as_stage(between(report, 0, 0.9), _("Choosing the projects"))
        solution = best_within(problem, problem.inputs.yearly_budgets(), stage)
    except PinError as error:
        raise order_error(problem, error) from error
    if missed_targets(problem, solution.programme):
        stage = as_stage(between(report, 0.9, 1), _("Finding what would help"))
        raise target_error(problem, solution.programme, stage)
    return solution


def best_within(problem: ProjectInputs, budgets: FloatArray, progress: Progress) -> ProjectSolution:
    """Plan for the scenario's aim within these budgets, even if its targets are out of reach."""
    if not problem.inputs.aims_at_chance:
        return plan_within(problem, budgets, progress)
    search = ChanceSearch(problem, part_of(progress, 0, 0.1))
    return search.likeliest(budgets, part_of(progress, 0.1, 1))
