"""This service solves a budget strategy, and saves it as a scenario."""

from dataclasses import replace

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import percent
from models_engine import budget
from models_engine.budget.internal import SolverError
from models_engine.progress import Progress, part_of
from scenarios.ageing.services.versions import current_model
from scenarios.models import STRATEGY, Scenario
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.strategies.schema import Inputs, Outcome
from scenarios.strategies.schema.choices import CONSTRAINED, Foresight, StrategyQuestion
from scenarios.strategies.schema.outcome import BudgetCurve, InfeasibleYear, Trajectory
from scenarios.strategies.services import model_inputs, outcomes
from scenarios.strategies.services.groups import grades_of, groups_of, kinds_on
from scenarios.strategies.services.infeasibility import explain_infeasibility
from scenarios.strategies.services.model_inputs import StrategyProblem
from scenarios.strategies.services.stock import as_typed, from_inventory

CURVE_FACTORS = np.array([0, 0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 2])
SOLVERS = {Foresight.WHOLE: budget.optimise, Foresight.YEARLY: budget.optimise_year_by_year}


def compute(network: Network, inputs: Inputs, user: User | None, report: Report) -> Scenario:
    """Solve and save a strategy whose inputs the form has checked against today's inventory."""
    stamp, grades = versions(network), grades_of(network, inputs.scale)
    kinds = [kind for kind in kinds_on(network, grades) if kind.code in inputs.kinds]
    groups = list(groups_of(network, kinds, inputs.family_names))
    model = current_model(network, between(report, 0, 0.1)) if groups else None
    report(0.1, _("Reading the families"))
    stocks = list(from_inventory(network, model, groups, inputs)) if model else []
    stocks += [as_typed(family, grades, inputs) for family in inputs.typed_families]
    problem = model_inputs.problem_of(inputs, grades, stocks)
    try:
        outcome = _outcome(problem, report)
    except budget.UnreachableError as error:
        raise explain_infeasibility(error, problem) from error
    except SolverError as error:
        message = _("The solver gave up. Try fewer periods or families, or costs less far apart.")
        raise UserError(message, [str(error)]) from error
    return save_scenario(
        network,
        inputs,
        _usual_name(inputs),
        kind=STRATEGY,
        user=user,
        ageing_model=model,
        assumptions=outcomes.assumptions_of(problem, groups, model),
        outcome=outcome,
        stamp=stamp,
    )


def _usual_name(inputs: Inputs) -> str:
    if inputs.question == StrategyQuestion.TARGET:
        return _("Hand back %s") % inputs.handback_in_words()
    names = {
        StrategyQuestion.BEST: _("Best state by %s"),
        StrategyQuestion.BOUNDS: _("Within bounds to %s"),
        StrategyQuestion.TOP_UP: _("Budget topped up to %s"),
        StrategyQuestion.FLAT: _("Smallest flat budget to %s"),
        StrategyQuestion.GIVEN: _("Own rule to %s"),
    }
    return names[inputs.question] % inputs.last_year


def _outcome(problem: StrategyProblem, report: Report) -> Outcome:
    inputs, stage = problem.inputs, as_stage(between(report, 0.2, 0.5), _("Solving"))
    other_foresight, simulation = None, None
    if inputs.question == StrategyQuestion.GIVEN:
        strategy = _follow_rule(problem)
    else:
        tightened, strategy = _solve_with_margins(problem, part_of(stage, 0, 0.7))
        other_foresight = _with_other_foresight(tightened, part_of(stage, 0.7, 1))
    stage = as_stage(between(report, 0.5, 0.7), _("Trying other budgets"))
    curve = _budget_curve(problem, strategy, stage)
    if inputs.futures:
        stage = as_stage(between(report, 0.7, 1), _("Simulating the futures"))
        futures = _simulate(problem, strategy, inputs.seed, stage)
        simulation = outcomes.simulation_of(problem, futures)
    return outcomes.outcome_of(problem, strategy, other_foresight, curve, simulation)


def _follow_rule(problem: StrategyProblem) -> budget.Strategy:
    """Replay the typed rule. A family leaves out the moves that its own grid forbids."""
    rule = model_inputs.rule_matrices(problem.inputs, len(problem.grades))
    matrices = np.array([rule * np.isfinite(family.costs) for family in problem.families])
    return budget.replay(problem.families, problem.horizon, matrices)


def _solve(problem: StrategyProblem, foresight: Foresight, progress: Progress) -> budget.Strategy:
    targets = problem.targets if problem.inputs.question in CONSTRAINED else None
    question = model_inputs.question_of(problem.inputs)
    return SOLVERS[foresight](problem.families, problem.horizon, question, targets, progress)


def _solve_with_margins(
    problem: StrategyProblem, progress: Progress
) -> tuple[StrategyProblem, budget.Strategy]:
    """Return the problem as tightened for the confidence asked, and its optimum.

    The margins come from draws of their own, so that the stored futures are a fresh test of them.
    """
    inputs = problem.inputs
    strategy = _solve(problem, inputs.foresight, part_of(progress, 0, 0.3))
    if not (inputs.confidence_pct and inputs.question in CONSTRAINED):
        return problem, strategy
    confidence = inputs.confidence_pct / 100
    futures = _simulate(problem, strategy, inputs.seed + 2**31, part_of(progress, 0.3, 0.7))
    targets = budget.with_margins(problem.targets, problem.families, futures, confidence)
    tightened = replace(problem, targets=targets)
    try:
        return tightened, _solve(tightened, inputs.foresight, part_of(progress, 0.7, 1))
    except budget.UnreachableError as error:
        text = _(
            "The targets can be met on average, but in %(year)s not with a margin for %(chance)s."
        )
        message = text % {"year": problem.years[error.step + 1], "chance": percent(confidence)}
        relaxations = {_("Meet them on average"): {"confidence_pct": None}}
        raise UserError(message, offers=relaxations) from error


def _with_other_foresight(
    problem: StrategyProblem, progress: Progress
) -> Trajectory | InfeasibleYear:
    try:
        strategy = _solve(problem, problem.inputs.foresight.other, progress)
    except budget.UnreachableError as error:
        return InfeasibleYear(fails_in=problem.years[error.step + 1])
    return outcomes.trajectory_of(problem, strategy)


def _budget_curve(
    problem: StrategyProblem, strategy: budget.Strategy, progress: Progress
) -> BudgetCurve | None:
    """Try flat budgets around the strategy's mean spend, unless it spends nothing."""
    budgets = CURVE_FACTORS * strategy.spend.sum(axis=0).mean()
    if not budgets.any():
        return None
    grades, misses = budget.budget_curve(
        problem.families, problem.horizon, problem.targets, budgets, progress
    )
    yearly = budgets / problem.inputs.step_years
    return BudgetCurve(budgets=yearly.tolist(), grades=grades.tolist(), misses=misses.tolist())


def _simulate(
    problem: StrategyProblem, strategy: budget.Strategy, seed: int, progress: Progress
) -> budget.Futures:
    structures, futures = [stock.structures for stock in problem.stocks], problem.inputs.futures
    return budget.simulate_rule(
        problem.families, problem.horizon, strategy.matrices, structures, futures, seed, progress
    )
