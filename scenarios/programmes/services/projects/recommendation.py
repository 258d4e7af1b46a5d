"""The programme recommended is the optimiser's, unless a rule does better on the measure asked."""

from dataclasses import replace

from models_engine.progress import Progress
from models_engine.simulation.projects.internal import rule_programme
from scenarios.programmes.schema.inputs import Force, Goal, Objective
from scenarios.programmes.schema.outcome import Method, MethodOutcome, Outcome
from scenarios.programmes.services.projects.baselines import RULES, record_of
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.optimum import ProjectSolution
from scenarios.programmes.services.projects.targets import poor_classes


def better_rule(problem: ProjectInputs, outcome: Outcome) -> Method | None:
    """Return the best rule, if it beats the optimiser's programme on the figures that are shown.

    Unless the aim is the chance, a rule counts only if it meets the targets, on average.
    """
    inputs = problem.inputs
    if inputs.question == Goal.LEAST_BUDGET and not inputs.confidence_pct:
        return None
    rivals = [
        rule for rule in RULES if inputs.aims_at_chance or _is_allowed(problem, outcome, rule)
    ]
    best = min(
        (Method.OPTIMISED, *rivals), key=lambda method: _measure(problem, outcome.methods[method])
    )
    return None if best == Method.OPTIMISED else best


def solution_of_rule(
    problem: ProjectInputs, solution: ProjectSolution, rule: Method, progress: Progress
) -> ProjectSolution:
    record = record_of(problem, solution.budgets, rule, solution.programme.no_works, progress)
    portfolio, terms = problem.window.portfolio, problem.window_terms
    programme = rule_programme(portfolio, terms, record, solution.programme)
    return replace(solution, programme=programme, rule=rule)


def _measure(problem: ProjectInputs, result: MethodOutcome) -> float:
    """Return the measure asked, of which less is better."""
    inputs = problem.inputs
    if inputs.aims_at_chance:
        return -result.chance.value if result.chance else 0
    if inputs.question == Goal.LEAST_COST:
        return result.present_cost
    if inputs.objective == Objective.CONDITION:
        return sum(_poor_shares(problem, result))
    return result.objective


def _is_allowed(problem: ProjectInputs, outcome: Outcome, rule: Method) -> bool:
    """Say whether a rule meets the targets or, with none, leaves no more poor deck than others."""
    result = outcome.methods[rule]
    held = [
        is_met
        for target, is_met in zip(outcome.targets, result.meets, strict=True)
        if target.force != Force.MEASURED
    ]
    if held or problem.inputs.objective != Objective.RISK:
        return all(held)
    own, worst_first = (_poor_shares(problem, other)[-1] for other in (result, outcome.ranking))
    return own <= worst_first


def _poor_shares(problem: ProjectInputs, result: MethodOutcome) -> list[float]:
    classes = problem.window.classes
    keys = [classes[place].key for place in poor_classes(classes, problem.inputs)]
    yearly = [result.shares[key] for key in keys if key in result.shares]
    return [sum(shares[step] for shares in yearly) for step in range(len(problem.inputs.years))]
