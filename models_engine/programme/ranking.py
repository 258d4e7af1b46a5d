"""The baseline: each year, fund the most critical needs first while the money lasts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.optimisation.rows import over_limits
from models_engine.programme.choices import Choices, Move, Rule, Year, first_moves
from models_engine.programme.funding import Proposal, Proposals, fund_by_priority, held_back
from models_engine.programme.outcomes import ledger_of
from models_engine.programme.problem import Problem


@dataclass(frozen=True)
class PriorityYear:
    """From `step` on, needs that stand in the way of these targets go first."""

    targets: tuple[int, ...] = ()
    step: int = 0


def rank(problem: Problem, skip_misfits: bool = True) -> tuple[list[Rule], PriorityYear]:
    """If the plain ranking misses a target, it turns to it as late as still meets it."""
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
    over = over_limits(ledger_of(problem, rules)[1:].sum(axis=1), problem.limits)
    side_constraints = zip(problem.side_constraints, problem.side_rows, strict=True)
    return tuple(constraint.target for constraint, rows in side_constraints if over[rows].any())


def by_criticality(problem: Problem, choices: Choices, priority_year: PriorityYear) -> Proposals:
    """Under the contract, only works that turn a likely miss at handback into a likely success."""
    setting = problem.setting
    side_constraints = [problem.side_constraints[target] for target in priority_year.targets]
    cures = [
        _cures(choices, constraint.counted, constraint.first_step)
        for constraint in side_constraints
    ]
    if setting.terms.contract:
        meets_contract = _cures(choices, lambda year: year.high, setting.steps - 1)

    def propose(step: int) -> Iterator[Proposal]:
        year, indicators = choices.years[step], choices.cohort.law.indicators(step)
        for move, offered in first_moves(year):
            hastened = np.zeros_like(offered)
            for cure in cures if step >= priority_year.step else ():
                hastened |= cure(step, move)
            criticality, indicator = year.criticality[move.source], indicators[move.source].round(9)
            if setting.terms.contract:
                wanted = offered & (hastened | meets_contract(step, move))
                yield Proposal(move, wanted, hastened, indicator, indicator)
            else:
                yield Proposal(move, offered, hastened, criticality.astype(float), indicator)

    return propose


def _cures(
    choices: Choices, counted: Callable[[Year], BoolArray], first_step: int
) -> Callable[[int, Move], BoolArray]:
    """Whether a move makes it less likely than not to count when that next matters."""
    chances: list[FloatArray] = [counted(year).astype(float) for year in choices.years[first_step:]]
    for _ in range(first_step):
        chances.insert(0, choices.cohort.law.expect(chances[0]))
    likely = [chance > 0.5 for chance in chances]
    return lambda step, move: likely[step][move.source] & ~likely[step][move.target]
