"""A good whole programme at little cost: fund by gain per euro, the gain being the induction's."""

from collections.abc import Iterator

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.optimisation.rows import over_limits
from models_engine.optimisation.solving import MANY_UNITS
from models_engine.programme.choices import Choices, Rule
from models_engine.programme.funding import Proposal, Proposals, fund_by_priority, held_back
from models_engine.programme.induction import LEAST_GAIN, Response, induce
from models_engine.programme.outcomes import columns_of
from models_engine.programme.problem import Problem
from models_engine.programme.sites import allocate_setup_costs, best_rules
from models_engine.progress import Progress

MOST_TRIES = 30


def by_gain(
    problem: Problem, choices: Choices, response: Response, rule: Rule | None = None
) -> Proposals:
    """Propose works by gain per euro: first those of `rule`, or those worth their charge.

    Others that gain anything are proposed in the years after which unspent money is lost.
    """
    accounts = problem.setting.accounts
    planned = response.rule if rule is None else rule

    def propose(step: int) -> Iterator[Proposal]:
        year, cost_to_go = choices.years[step], response.costs_to_go[step]
        gains = [cost_to_go[move.source] - cost_to_go[move.target] for move in year.moves]
        best, best_net = np.full(cost_to_go.shape, -1), np.full(cost_to_go.shape, -np.inf)
        for position, (move, gain) in enumerate(zip(year.moves, gains, strict=True)):
            net = gain - response.charges[step][move.action]
            net[planned[step, move.source] == move.action] = np.inf
            better = move.allowed & (net > best_net[move.source])
            best[move.source, better], best_net[move.source, better] = position, net[better]
        spends_the_rest = accounts.lapses[step] and problem.values_risk
        for position, (move, gain) in enumerate(zip(year.moves, gains, strict=True)):
            is_planned = planned[step, move.source] == move.action
            wanted = is_planned | (spends_the_rest & (gain > LEAST_GAIN))
            outlay = np.maximum(year.price[move.action] + accounts.setup_costs[step], 1e-9)
            yield Proposal(
                move, wanted & (best[move.source] == position), is_planned, gain / outlay, gain
            )

    return propose


def roll_out(problem: Problem, duals: FloatArray, progress: Progress) -> list[Rule] | None:
    """Fund by gain per euro, raising the dual of each broken side constraint until it holds."""
    raises = np.zeros(len(duals))
    for constraint, rows in zip(problem.side_constraints, problem.side_rows, strict=True):
        raises[rows] = 0.2 / max(constraint.weight.mean(), 1e-9)
    held = held_back(problem)
    for attempt in range(MOST_TRIES if len(problem.unit) <= MANY_UNITS else 3):
        progress(attempt / MOST_TRIES)
        allocated_setup = None
        if problem.setting.accounts.couples_components:
            allocated_setup = allocate_setup_costs(problem, duals, best_rules(problem, duals))
        proposers = [
            by_gain(problem, choices, induce(problem, choices, duals, allocated_setup))
            for choices in problem.stock
        ]
        rules = fund_by_priority(problem, proposers, held)
        broken = over_limits(columns_of(problem, rules).total_uses, problem.rows.limits)
        if not broken.any():
            return rules
        duals = np.where(broken, 1.3 * duals + raises, duals)
    return None
