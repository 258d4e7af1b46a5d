"""These functions turn the engine's results into the outcome that a strategy stores."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models_engine import budget
from models_engine.arrays import BoolArray, FloatArray
from models_engine.budget.internal import mean_grade, pooled
from models_engine.simulation.internal import GROUPS, wilson_interval
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.services.futures import FAN
from scenarios.strategies.schema import Assumptions, Outcome
from scenarios.strategies.schema.choices import BUDGETED, LEAST_COST, StrategyQuestion
from scenarios.strategies.schema.grades import cost_grid
from scenarios.strategies.schema.outcome import (
    MET_WITHIN,
    BudgetCurve,
    ChanceMet,
    FamilyOutcome,
    InfeasibleYear,
    SimulatedStrategy,
    SolvedConstraint,
    Trajectory,
)
from scenarios.strategies.services import model_inputs
from scenarios.strategies.services.groups import ComponentGroup, published_costs
from scenarios.strategies.services.model_inputs import StrategyProblem

DECIMALS = 9


def trajectory_of(problem: StrategyProblem, strategy: budget.Strategy) -> Trajectory:
    shares, spend = pooled(problem.families, strategy.shares), strategy.spend.sum(axis=0)
    backlog = sum(
        stock.structures.quantities.sum()
        * family_shares[-1]
        @ model_inputs.costs_to_restore(problem.inputs.family(stock.key))
        for stock, family_shares in zip(problem.stocks, strategy.shares, strict=True)
    )
    return Trajectory(
        shares=shares.round(DECIMALS).tolist(),
        mean_grades=mean_grade(shares).round(DECIMALS).tolist(),
        spend=spend.round(2).tolist(),
        present_cost=float(spend @ problem.horizon.present_worth[:-1]),
        backlog=float(backlog),
    )


def _with_no_works(problem: StrategyProblem, families: Sequence[budget.Family]) -> Trajectory:
    grades = len(problem.grades)
    nothing = np.zeros((len(families), problem.horizon.steps, grades, grades))
    return trajectory_of(problem, budget.replay(families, problem.horizon, nothing))


def _as_maintained(problem: StrategyProblem) -> Trajectory | None:
    """Carry on the past, repairs included, if it is known for every family."""
    families = [
        replace(family, matrix=stock.maintained)
        for stock, family in zip(problem.stocks, problem.families, strict=True)
        if stock.maintained is not None
    ]
    return _with_no_works(problem, families) if len(families) == len(problem.families) else None


def _budgets(problem: StrategyProblem, strategy: budget.Strategy) -> FloatArray | None:
    """Return each period's limit on the spend, whether it was given or found."""
    inputs = problem.inputs
    if inputs.question in BUDGETED:
        return model_inputs.period_budgets(inputs)
    if inputs.question == StrategyQuestion.FLAT:
        return np.full(problem.horizon.steps, strategy.spend.sum(axis=0).max())
    return model_inputs.period_ceilings(inputs) if inputs.question in LEAST_COST else None


def _constraints(problem: StrategyProblem, strategy: budget.Strategy) -> list[SolvedConstraint]:
    excess = problem.targets.excess(problem.families, strategy.shares).max(axis=1)
    duals = strategy.target_prices
    return [
        SolvedConstraint(
            **dict(constraint),
            excess=float(excess[number]),
            dual=float(duals[number].sum()) if duals is not None and len(duals) else None,
        )
        for number, constraint in enumerate(model_inputs.constraints_of(problem))
    ]


def _families(problem: StrategyProblem, strategy: budget.Strategy) -> list[FamilyOutcome]:
    return [
        FamilyOutcome(
            name=stock.name,
            structures=len(stock.structures.weights),
            size=family.size,
            quantity=float(stock.structures.quantities.sum()),
            ageing=family.matrix.round(DECIMALS).tolist(),
            matrices=strategy.matrices[number].round(DECIMALS).tolist(),
            shares=strategy.shares[number].round(DECIMALS).tolist(),
            spend=strategy.spend[number].round(2).tolist(),
        )
        for number, (stock, family) in enumerate(zip(problem.stocks, problem.families, strict=True))
    ]


def outcome_of(
    problem: StrategyProblem,
    strategy: budget.Strategy,
    other_foresight: Trajectory | InfeasibleYear | None,
    curve: BudgetCurve | None,
    simulation: SimulatedStrategy | None,
) -> Outcome:
    budgets, budget_duals = _budgets(problem, strategy), strategy.money_prices
    return Outcome(
        years=problem.years,
        labels=list(problem.grades.labels),
        indicators=list(problem.grades.indicators),
        strategy=trajectory_of(problem, strategy),
        no_works=_with_no_works(problem, problem.families),
        maintained=_as_maintained(problem),
        other_foresight=other_foresight,
        budgets=None if budgets is None else budgets.round(DECIMALS).tolist(),
        budget_duals=None if budget_duals is None else budget_duals.tolist(),
        constraints=_constraints(problem, strategy),
        families=_families(problem, strategy),
        curve=curve,
        simulation=simulation,
    )


def _chance(is_met: BoolArray) -> ChanceMet:
    low, high = wilson_interval(is_met.mean(), len(is_met)).tolist()
    return ChanceMet(value=float(is_met.mean()), low=low, high=high)


def simulation_of(problem: StrategyProblem, futures: budget.Futures) -> SimulatedStrategy:
    excess = problem.targets.excess(problem.families, futures.shares).max(axis=2)
    is_met = excess <= MET_WITHIN
    meets_all = np.asarray(is_met.all(axis=1))
    or_worse = pooled(problem.families, futures.shares)[..., ::-1].cumsum(axis=-1)[..., ::-1]
    return SimulatedStrategy(
        futures=len(is_met),
        chances=[_chance(by_future) for by_future in is_met.T],
        chance=_chance(meets_all) if is_met.size else None,
        groups=[float(meets_all[group::GROUPS].mean()) for group in range(GROUPS)],
        or_worse=np.quantile(or_worse, FAN, axis=0).round(5).tolist(),
        spend=np.quantile(futures.spend, FAN, axis=0).round(2).tolist(),
    )


def _has_placeholders(problem: StrategyProblem, groups: Sequence[ComponentGroup]) -> bool:
    """A grid left as it opened is a placeholder, unless only confirmed actions priced it."""
    inputs, grades, unit = problem.inputs, problem.grades, problem.inputs.cost_unit
    defaults = {family.key: published_costs(grades, unit) for family in inputs.typed_families}
    for group in groups:
        if grades.is_iqoa or not all(action.is_confirmed for action in group.kind.actions.all()):
            defaults[group.key] = group.usual_costs(grades, unit)
    return any(inputs.family(key).costs == cost_grid(costs) for key, costs in defaults.items())


def assumptions_of(
    problem: StrategyProblem, groups: Sequence[ComponentGroup], model: AgeingModel | None
) -> Assumptions:
    chains = [model.chain_by_kind[group.kind.code] for group in groups] if model else []
    return Assumptions(
        has_placeholders=_has_placeholders(problem, groups),
        areas_assumed=sum(stock.areas_assumed for stock in problem.stocks),
        rates_are_borrowed=any(all(chain.borrowed) for chain in chains),
        overall=any(group.kind.is_overall for group in groups),
    )
