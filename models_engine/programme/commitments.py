"""Works that are due before any choice is made: the user's orders, then urgent components."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.ageing_law import shares_without_works
from models_engine.arrays import FloatArray
from models_engine.optimisation.rows import over_limits
from models_engine.programme.budget_tracker import BudgetTracker, Jobs
from models_engine.programme.choices import Choices, first_moves
from models_engine.programme.funding import committed
from models_engine.programme.problem import Problem, build_problem
from models_engine.programme.stock import joined
from models_engine.programme.terms import Duty


@dataclass(frozen=True)
class Shortfall:
    """A limit that cannot be kept, the first year in which it fails, and the nearest that can."""

    constraint: str
    """The limit is of the kind "budget", "structures" or "target"."""
    step: int
    asked: float
    nearest: float
    target: int = 0
    centre: int = 0
    is_preventive: bool = False
    """It is true where the budget is the preventive envelope."""
    is_proven: bool = True
    """It is false where no programme was found, but no bound or full search rules one out."""


class ImpossibleError(ValueError):
    """Some limits cannot be kept; `shortfalls` gives each, with the nearest that can."""

    def __init__(self, shortfalls: Sequence[Shortfall]) -> None:
        first = shortfalls[0]
        limit = f"the {first.constraint} limit of {first.asked:g}"
        super().__init__(
            f"In year {first.step}, {limit} cannot be kept; {first.nearest:g} can."
            if first.is_proven
            else f"In year {first.step}, no programme was found to keep {limit}; "
            f"one keeps {first.nearest:g}."
        )
        self.shortfalls = shortfalls


def require_room_for_orders(problem: Problem) -> None:
    accounts, needed = problem.setting.accounts, committed(problem).sum(axis=0)
    shortfalls = [
        Shortfall(
            "structures" if accounts.envelope[row] < 0 else "budget",
            int(accounts.last_step[row]),
            float(accounts.limits[centre, row]),
            float(needed[centre, row]),
            centre=int(centre),
            is_preventive=bool(accounts.envelope[row] == 1),
        )
        for centre, row in np.argwhere(over_limits(needed, accounts.limits))
    ]
    if shortfalls:
        raise ImpossibleError(sorted(shortfalls, key=lambda shortfall: shortfall.step))


def impose_urgent_works(problem: Problem) -> Problem:
    """Each urgent component is due in the first year that can pay, the most critical first."""
    setting = problem.setting
    waiting = joined(problem.cohorts, "urgent", False) & (setting.duty < Duty.IMPOSED).all(axis=0)
    if not waiting.any():
        return problem
    tracker = BudgetTracker(setting.accounts, setting.site, setting.centre)
    reserved, duty = committed(problem).sum(axis=0), setting.duty.copy()
    forecasts = [
        shares_without_works(choices.cohort.law, setting.steps) for choices in problem.stock
    ]
    for step, shares in enumerate(zip(*forecasts, strict=True)):
        tracker.open_year(step, reserved)
        needs = [
            _needs(tracker, choices, own, step)
            for choices, own in zip(problem.stock, shares, strict=True)
        ]
        treatable, criticality, chance, uses = map(np.concatenate, zip(*needs, strict=True))
        due = np.flatnonzero(waiting & (treatable > 0))
        due = due[np.lexsort((setting.components[due], -criticality[due]))]
        due = due[tracker.pay_in_order(Jobs(due, uses[due], chance[due]))]
        duty[:step, due] = np.where(duty[:step, due] == Duty.FREE, Duty.AWAITING, duty[:step, due])
        duty[step, due], waiting[due] = Duty.URGENT, False
    return build_problem(problem.cohorts, replace(setting, duty=duty))


def _needs(
    tracker: BudgetTracker, choices: Choices, shares: FloatArray, step: int
) -> list[FloatArray]:
    """Return whether works suit the likeliest state, and the mean criticality, chance and uses."""
    year, likeliest = choices.years[step], shares.argmax(axis=0)
    treatable, chance = np.zeros((2, len(likeliest)))
    uses = np.zeros((len(likeliest), len(tracker.rows)))
    for move, offered in first_moves(year):
        share = offered * shares[move.source]
        by_unit = tracker.uses_of(choices.preventive[move.action], year.large[move.action])
        uses += (share * year.price[move.action])[:, None] * by_unit
        chance += share
        treatable += offered & (likeliest == move.source)
    return [treatable, (shares * year.criticality).sum(axis=0), chance, uses]
