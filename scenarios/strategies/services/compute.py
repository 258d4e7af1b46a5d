"""Solving a budget strategy, and saving it as a scenario."""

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
from scenarios.questions.schema import Values
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.strategies.choices import MEASURING, PURSUING, Foresight, Question
from scenarios.strategies.forms.family_fields import typed_key
from scenarios.strategies.forms.question import StrategyForm
from scenarios.strategies.report.answers import usual_name
from scenarios.strategies.schema import Assumptions, Inputs, Outcome
from scenarios.strategies.services import model_inputs as brief
from scenarios.strategies.services import outcomes, stock
from scenarios.strategies.services.infeasibility import refusal
from scenarios.strategies.services.outcomes import Case

CURVE_FACTORS = np.array([0, 0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 2])
SOLVERS = {
    Foresight.WHOLE.value: budget.optimise,
    Foresight.YEARLY.value: budget.optimise_year_by_year,
}


def compute(network: Network, inputs: Values, user: User | None, report: Report) -> Scenario:
    form, stamp = StrategyForm(network, initial=inputs), versions(network)
    StrategyForm.checked(network, inputs)  # the inventory may have changed since it was asked
    model = current_model(network, between(report, 0, 0.1)) if form.groups else None
    report(0.1, _("Reading the families"))
    members = list(stock.from_inventory(network, model, form.groups, inputs)) if model else []
    for number in range(1, inputs["typed_count"] + 1):
        members.append(stock.as_typed(typed_key(number), form.grades, inputs))
    families = [brief.family_of(each, inputs) for each in members]
    case = Case(
        inputs, form.grades, members, families, brief.horizon_of(inputs), brief.targets_of(inputs)
    )
    try:
        outcome = _outcome(case, report)
    except budget.UnreachableError as error:
        raise refusal(error, inputs, form.grades) from error
    except SolverError as error:
        message = _("The solver gave up. Try fewer periods or families, or costs less far apart.")
        raise UserError(message, [str(error)]) from error
    return save_scenario(
        network,
        Inputs.from_values(inputs),
        usual_name(inputs),
        kind=STRATEGY,
        user=user,
        ageing_model=model,
        assumptions=Assumptions.model_validate(
            outcomes.assumptions_of(case, form.groups, form.defaults, model)
        ),
        outcome=Outcome.model_validate(outcome),
        stamp=stamp,
    )


def _outcome(case: Case, report: Report) -> Values:
    inputs, stage = case.inputs, as_stage(between(report, 0.2, 0.5), _("Solving"))
    asked, other = inputs["foresight"], None
    if inputs["question"] == Question.GIVEN:
        strategy = _follow_rule(case)
    else:
        planned, strategy = _planned(case, part_of(stage, 0, 0.7))
        try:
            [foresight] = set(SOLVERS) - {asked}
            other = outcomes.path_of(case, _solve(planned, foresight, part_of(stage, 0.7, 1)))
        except budget.UnreachableError as error:
            other = {"fails_in": case.years[error.step + 1]}
    outcome = outcomes.outcome_of(case, strategy) | {"other": other}

    stage = as_stage(between(report, 0.5, 0.7), _("Trying other budgets"))
    budgets = CURVE_FACTORS * strategy.spend.sum(axis=0).mean()
    if budgets.any():
        grades, misses = budget.budget_curve(
            case.families, case.horizon, case.targets, budgets, stage
        )
        points = {"budgets": budgets / inputs["step_years"], "grades": grades, "misses": misses}
        outcome["curve"] = {name: each.tolist() for name, each in points.items()}
    if inputs["futures"]:
        stage = as_stage(between(report, 0.7, 1), _("Simulating the futures"))
        futures = _simulate(case, strategy, inputs["seed"], stage)
        outcome["simulation"] = outcomes.simulation_of(case, futures)
    return outcome


def _follow_rule(case: Case) -> budget.Strategy:
    """A family leaves out the moves that its own grid forbids."""
    rule = brief.rule_matrices(case.inputs, len(case.grades))
    matrices = np.array([rule * np.isfinite(each.costs) for each in case.families])
    return budget.replay(case.families, case.horizon, matrices)


def _solve(case: Case, foresight: str, progress: Progress) -> budget.Strategy:
    targets = None if case.inputs["question"] in MEASURING else case.targets
    question = brief.question_of(case.inputs)
    return SOLVERS[foresight](case.families, case.horizon, question, targets, progress)


def _planned(case: Case, progress: Progress) -> tuple[Case, budget.Strategy]:
    """Margins come from draws of their own, so that the scenario's are a fresh test of them."""
    inputs = case.inputs
    strategy = _solve(case, inputs["foresight"], part_of(progress, 0, 0.3))
    if not (inputs["confidence_pct"] and inputs["question"] in PURSUING):
        return case, strategy
    confidence = inputs["confidence_pct"] / 100
    futures = _simulate(case, strategy, inputs["seed"] + 2**31, part_of(progress, 0.3, 0.7))
    case = replace(
        case, targets=budget.with_margins(case.targets, case.families, futures, confidence)
    )
    try:
        return case, _solve(case, inputs["foresight"], part_of(progress, 0.7, 1))
    except budget.UnreachableError as error:
        text = _(
            "The targets can be met on average, but in %(year)s not with a margin for %(chance)s."
        )
        message = text % {"year": case.years[error.step + 1], "chance": percent(confidence)}
        offers: dict[str, Values] = {_("Meet them on average"): {"confidence_pct": None}}
        raise UserError(message, offers=offers) from error


def _simulate(
    case: Case, strategy: budget.Strategy, seed: int, progress: Progress
) -> budget.Futures:
    structures, futures = [each.structures for each in case.members], case.inputs["futures"]
    return budget.simulate_rule(
        case.families, case.horizon, strategy.matrices, structures, futures, seed, progress
    )
