"""Spending each year's budget on needs taken in some order of priority, in expectation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.programme.budget_tracker import BudgetTracker, Jobs
from models_engine.programme.choices import Choices, Move, Rule
from models_engine.programme.outcomes import carry_out, columns_of
from models_engine.programme.problem import Problem


@dataclass(frozen=True)
class Proposal:
    """A move and, by component, whether it is wanted and what orders it, highest first."""

    move: Move
    wanted: BoolArray
    tier: BoolArray
    priority: FloatArray
    tie_break: FloatArray


Proposals = Callable[[int], Iterator[Proposal]]
"""Such a function gives a cohort's proposals for a year."""

NEED = np.dtype(
    [
        *((name, np.int32) for name in ("position", "state", "target", "action")),
        *((name, np.int8) for name in ("preventive", "large")),
        *((name, np.bool_) for name in ("imposed", "tier")),
        *((name, np.float64) for name in ("priority", "tie_break", "price", "chance", "leaves")),
    ]
)
"""A need is a component in one of its possible states, with the works proposed for it."""


def needs_of(
    choices: Choices, step: int, proposals: Iterable[Proposal], shares: FloatArray
) -> np.ndarray:
    """Return the wanted or imposed moves as NEED records, leaving out states with no share."""
    year, parts = choices.years[step], [np.empty(0, dtype=NEED)]
    for proposal in proposals:
        move = proposal.move
        wanted = proposal.wanted if move.imposed is None else proposal.wanted | move.imposed
        columns = np.flatnonzero(wanted & (shares[move.source] > 0))
        needs = np.empty(len(columns), dtype=NEED)
        needs["position"], needs["chance"] = (
            choices.positions[columns],
            shares[move.source, columns],
        )
        needs["state"], needs["target"], needs["action"] = move.source, move.target, move.action
        needs["leaves"] = choices.cohort.actions[move.action].leaves
        needs["preventive"] = choices.preventive[move.action]
        needs["price"] = year.price[move.action, columns]
        needs["large"] = year.large[move.action, columns]
        needs["imposed"] = move.imposed is not None and move.imposed[columns]
        for name in ("tier", "priority", "tie_break"):
            needs[name] = getattr(proposal, name)[columns]
        parts.append(needs)
    return np.concatenate(parts)


def in_order(problem: Problem, parts: Sequence[np.ndarray]) -> np.ndarray:
    """Sort needs by priority, with imposed works first and last ties to the lowest identifier."""
    needs = np.concatenate(parts)
    component = problem.setting.components[needs["position"]]
    keys = component, -needs["tie_break"], -needs["priority"], ~needs["tier"], ~needs["imposed"]
    return np.take(needs, np.lexsort(keys))


def expected_jobs(tracker: BudgetTracker, needs: np.ndarray) -> Jobs:
    """Turn needs into jobs, each costed at probability × price."""
    cost = needs["price"] * needs["chance"]
    uses = cost[:, None] * tracker.uses_of(needs["preventive"], needs["large"])
    position = needs["position"].astype(np.int64)
    return Jobs(position, uses, needs["chance"])


def imposed_rules(problem: Problem, until: int | None = None) -> list[Rule]:
    """Return rules that do the works due in the years before `until`, and no others."""
    rules = [choices.no_works() for choices in problem.stock]
    for choices, rule in zip(problem.stock, rules, strict=True):
        for step, year in enumerate(choices.years[:until]):
            for move in year.moves:
                if move.imposed is not None:
                    rule[step, move.source, move.imposed] = move.action
    return rules


def committed(problem: Problem) -> FloatArray:
    """Return what the works that are due use, shaped (year, centre, row)."""
    limits = problem.setting.accounts.limits
    totals = np.zeros((problem.setting.steps + 1, *limits.shape))
    for step in range(problem.setting.steps):
        moves = (move for choices in problem.stock for move in choices.years[step].moves)
        totals[step + 1] = totals[step]
        if any(move.imposed is not None for move in moves):
            columns = columns_of(problem, imposed_rules(problem, step + 1))
            totals[step + 1] = problem.by_account(columns.total_uses)
    return np.diff(totals, axis=0)


def held_back(problem: Problem) -> FloatArray:
    """Return what each year must leave for the works due after it, shaped (year, centre, row)."""
    uses = committed(problem)
    return np.asarray(uses.sum(axis=0) - uses.cumsum(axis=0))


def fund_by_priority(
    problem: Problem, proposers: Sequence[Proposals], held: FloatArray, skip_misfits: bool = True
) -> list[Rule]:
    """Return the rules that fund each cohort's proposals in order, imposed works first."""
    setting, stock = problem.setting, problem.stock
    tracker = BudgetTracker(setting.accounts, setting.site, setting.centre)
    rules = [choices.no_works() for choices in stock]
    shares = [choices.initial_shares for choices in stock]
    for step in range(setting.steps):
        parts = [
            needs_of(choices, step, propose(step), before)
            for choices, propose, before in zip(stock, proposers, shares, strict=True)
        ]
        needs = in_order(problem, parts)
        imposed = int(needs["imposed"].sum())
        tracker.open_year(step, held[step])
        tracker.pay_all(expected_jobs(tracker, needs[:imposed]))
        paid = tracker.pay_in_order(expected_jobs(tracker, needs[imposed:]), skip_misfits)
        funded = np.concatenate([needs[:imposed], needs[imposed:][paid]])
        for number, choices in enumerate(stock):
            first, last = choices.positions[[0, -1]]
            own = funded[(funded["position"] >= first) & (funded["position"] <= last)]
            rules[number][step, own["state"], own["position"] - first] = own["action"]
            after, _ = carry_out(choices.years[step], rules[number][step], shares[number])
            shares[number] = choices.cohort.law.age(after)
    return rules
