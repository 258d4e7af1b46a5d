"""This service plans, simulates and assesses a programme of projects."""

from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.services.assessments import Assessor
from scenarios.programmes.services.planned import PlannedProgramme, assumptions_of
from scenarios.programmes.services.projects.baselines import series_of_methods
from scenarios.programmes.services.projects.listing import ProjectBuilder
from scenarios.programmes.services.projects.model_inputs import build_project_inputs
from scenarios.programmes.services.projects.outcomes import outcome_of
from scenarios.programmes.services.projects.recommendation import better_rule, solution_of_rule
from scenarios.programmes.services.projects.simulation import simulate
from scenarios.programmes.services.projects.solving import solve
from scenarios.programmes.services.projects.variants import variants_where_money_fails
from scenarios.risk.services.assessment import JointForecast
from scenarios.stock.portfolio.building import describe_treatments


def plan_projects(assessor: Assessor, report: Report) -> PlannedProgramme:
    network, inputs, model = assessor.network, assessor.inputs, assessor.model
    problem = build_project_inputs(network, inputs, model, assessor.whole)
    builder, window = ProjectBuilder(problem), problem.window
    planned = solution = solve(problem, between(report, 0, 0.55))
    stage = as_stage(between(report, 0.55, 0.65), _("Running the two baselines"))
    series, simulated = series_of_methods(problem, planned.budgets, planned.programme, stage), {}
    if inputs.futures:
        stage = as_stage(between(report, 0.65, 0.88), _("Simulating the futures"))
        simulated = simulate(problem, planned.budgets, planned.programme, list(Method), stage)
    if rule := better_rule(problem, outcome_of(problem, planned, builder, series, simulated, {})):
        stage = as_stage(between(report, 0.88, 0.9), _("Running the two baselines"))
        solution = solution_of_rule(problem, planned, rule, stage)
        series[Method.OPTIMISED] = series[rule]
        if simulated:
            simulated[Method.OPTIMISED] = simulated[rule]

    forecast = solution.programme.forecast
    assessments = {
        Method.NO_WORKS: assessor.assess(Method.NO_WORKS, inputs.years),
        Method.OPTIMISED: assessor.assess(
            Method.OPTIMISED,
            problem.window_years,
            list(zip(window.stocks, forecast.state_shares, strict=False)),
            JointForecast(window.structure_ids, inputs.stake, forecast, window.hazards),
        ),
    }
    totals = {method: assessor.totals(assessment) for method, assessment in assessments.items()}
    if rule:
        totals[rule] = totals[Method.OPTIMISED]
    assumptions = assumptions_of(network, window.stocks, model, inputs)
    outcome = outcome_of(problem, solution, builder, series, simulated, totals)
    stage = as_stage(between(report, 0.9, 1), _("Finding what would help"))
    variants = variants_where_money_fails(problem, planned, outcome.optimised.chance, stage)
    return PlannedProgramme(
        outcome=outcome.replace(variants=variants),
        assumptions=assumptions.replace(
            treatments=describe_treatments(window), assumed_areas=window.assumed_areas
        ),
        assessments=list(assessments.values()),
        projects=list(builder.projects_of(solution.programme)),
    )
