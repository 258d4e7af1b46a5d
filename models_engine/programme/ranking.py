"""The baseline: each year, fund the most critical needs first while the money lasts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.programme.choices import Choices, Move, Rule, Year, first_moves
from models_engine.programme.funding import Proposal, Proposals, fund_by_priority, held_back
from models_engine.programme.outcomes import columns_of
from models_engine.programme.problem import Problem


@dataclass(frozen=True)
class PriorityYear:
    """From `step` on, needs that stand in the way of these targets go first."""

    targets: tuple[int, ...] = ()
    step: int = 0


def rank(problem: Problem, skip_misfits: bool = True) -> tuple[list[Rule], PriorityYear]:
    """Return the ranking's rules, and the latest priority year with which it meets the targets."""
    held, steps = held_back(problem), problem.setting.steps

    def attempt(priority_year: PriorityYear) -> tuple[list[Rule], tuple[int, ...]]:
        proposers = [by_criticality(problem, choices, priority_year) for choices in problem.stock]
        rules = fund_by_priority(problem, proposers, held, skip_misfits)
        return rules, missed_targets(problem, rules)

    plain, missed = attempt(PriorityYear())
    if not missed:
        return plain, PriorityYear()
    best = PriorityYear(tuple(range(len(problem.setting.terms.targets))))
    rules, missed = attempt(best)
    too_late = steps
    while not missed and too_late - best.step > 1:
        priority_year = PriorityYear(best.targets, (best.step + too_late) // 2)
        later, still_missed = attempt(priority_year)
        if still_missed:
            too_late = priority_year.step
        else:
            rules, best = later, priority_year
    return rules, best


def missed_targets(problem: Problem, rules: list[Rule]) -> tuple[int, ...]:
    if not problem.side_constraints:
        return ()
    broken = {family.name for family in problem.rows.broken(columns_of(problem, rules).total_uses)}
    return tuple(
        constraint.target
        for constraint in problem.side_constraints
        if constraint.family.name in broken
    )


def by_criticality(problem: Problem, choices: Choices, priority_year: PriorityYear) -> Proposals:
    """Propose the first action that suits each state, in the objective's order of priority."""
    objective = problem.setting.objective
    side_constraints = [problem.side_constraints[target] for target in priority_year.targets]
    cures = [
        _cures(choices, constraint.counted, constraint.first_step)
        for constraint in side_constraints
    ]
    required = [_cures(choices, lambda year: year.high, step) for step in objective.deadlines]

    def propose(step: int) -> Iterator[Proposal]:
        year, indicators = choices.years[step], choices.cohort.law.indicators(step)
        for move, offered in first_moves(year):
            prioritised = np.zeros_like(offered)
            for cure in cures if step >= priority_year.step else ():
                prioritised |= cure(step, move)
            wanted = offered
            for cure in required:
                wanted = wanted & (prioritised | cure(step, move))
            indicator = indicators[move.source].round(9)
            priority = objective.priority(year.criticality[move.source], indicator)
            yield Proposal(move, wanted, prioritised, priority, indicator)

    return propose


def _cures(
    choices: Choices, counted: Callable[[Year], BoolArray], first_step: int
) -> Callable[[int, Move], BoolArray]:
    """Return a test of whether a move makes a component unlikely to count when that matters."""
    chances: list[FloatArray] = [counted(year).astype(float) for year in choices.years[first_step:]]
    for _ in range(first_step):
        chances.insert(0, choices.cohort.law.expect(chances[0]))
    likely = [chance > 0.5 for chance in chances]
    return lambda step, move: likely[step][move.source] & ~likely[step][move.target]
