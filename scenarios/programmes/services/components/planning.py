"""This service plans, simulates and assesses a programme by component or by overall grade."""

from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage, between
from scenarios.programmes.services.assessments import Assessor
from scenarios.programmes.services.components.lines import LineBuilder
from scenarios.programmes.services.components.model_inputs import build_model_inputs
from scenarios.programmes.services.components.outcomes import outcome_of
from scenarios.programmes.services.components.simulation import simulate, simulated_figures
from scenarios.programmes.services.components.solving import ranking_needs, solve
from scenarios.programmes.services.planned import PlannedProgramme, assumptions_of
from scenarios.risk.services.assessment import require_stock


def plan_components(assessor: Assessor, report: Report) -> PlannedProgramme:
    network, inputs, model = assessor.network, assessor.inputs, assessor.model
    problem = build_model_inputs(network, inputs, model, require_stock(network, inputs.basis))
    builder = LineBuilder(problem)
    solution = solve(problem, between(report, 0, 0.55))
    stage = as_stage(between(report, 0.55, 0.65), _("Finding what the ranking would need"))
    needs, simulated = ranking_needs(problem, solution, stage), {}
    if inputs.futures:
        stage = as_stage(between(report, 0.65, 0.95), _("Simulating the futures"))
        for method, summary in simulate(problem, solution.comparison, stage).items():
            simulated[method] = simulated_figures(problem, summary)
    assessments = {}
    for method, result in solution.programmes.items():
        report(0.95, _("Saving the scenario"))
        planned = list(zip(problem.stock, result.shares, strict=True))
        assessments[method] = assessor.assess(method, inputs.years, planned)
    totals = {method: assessor.totals(assessment) for method, assessment in assessments.items()}
    return PlannedProgramme(
        outcome=outcome_of(problem, solution, builder, needs, simulated, totals),
        assumptions=assumptions_of(network, problem.stock, model, inputs),
        assessments=list(assessments.values()),
        lines=list(builder.lines_of(solution.comparison)),
    )
