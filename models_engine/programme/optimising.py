"""The steps from a problem to its best whole programme, and the bound beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.optimisation.rows import over_limits
from models_engine.programme.candidates import Gathering
from models_engine.programme.choices import Rule
from models_engine.programme.enumeration import solve_exactly
from models_engine.programme.outcomes import ledger_of
from models_engine.programme.pricing import Pricing, Stretches, find_prices
from models_engine.programme.problem import CEILING, Problem
from models_engine.programme.ranking import missed_targets
from models_engine.programme.rollout import LARGE_STOCK, roll_out
from models_engine.programme.settlement import GOOD_GAP, settle
from models_engine.programme.sites import prove_bound
from models_engine.progress import Progress, part_of

PENALTY = 1e4
"""Missing a target by all that it weighs costs this many times the objective's scale."""
STRETCH_TOLERANCE = 1e-7
MOST_NUDGED = 20_000
"""Beyond this many components, the fractional optimum alone offers enough to round with."""


@dataclass(frozen=True)
class Optimum:
    rules: list[Rule] | None
    """None if no programme within the limits was found; the first then misses a target."""
    prices: FloatArray
    bound: float
    excess: FloatArray
    """By how much each target must be missed, even with fractions of jobs."""
    is_proven_impossible: bool = False


def target_stretches(problem: Problem, scale: float) -> Stretches:
    """One way for each target, which loosens all its years alike."""
    side_constraints = zip(problem.side_constraints, problem.side_rows, strict=True)
    targets = [
        (constraint, rows) for constraint, rows in side_constraints if constraint.target != CEILING
    ]
    loosens = np.zeros((len(problem.limits), len(targets)))
    for way, (_, rows) in enumerate(targets):
        loosens[rows, way] = 1
    weights = np.array([max(constraint.weight.sum(), 1e-9) for constraint, _ in targets])
    return Stretches(loosens, PENALTY * scale / weights)


def optimise(
    problem: Problem,
    first: Sequence[Rule],
    progress: Progress,
    measures_excess: bool = True,
    persists: bool = True,
) -> Optimum:
    """`first` keeps every limit but the targets. The result is no worse, if it meets them too.

    Unless it `persists`, it leaves out the integer searches for a first programme within the
    limits. Close to the least budget they take most of the time, and mostly fail.
    """
    start = ledger_of(problem, first)
    scale = max(
        start[0].sum(), len(problem.unit), problem.setting.cost_weight * _all_money(problem)
    )
    pricing = find_prices(
        problem,
        start,
        target_stretches(problem, scale),
        part_of(progress, 0, 0.45),
        give_up_above=np.inf if measures_excess else _worst_objective(problem),
    )
    is_tied = problem.setting.accounts.couples_components
    is_stretched = (pricing.stretched > STRETCH_TOLERANCE).any()
    best = _Best(problem)
    if not missed_targets(problem, list(first)):
        best.rules, best.objective = list(first), float(start[0].sum())
    elif is_stretched and not is_tied:
        return Optimum(None, pricing.prices, np.inf, pricing.stretched, is_proven_impossible=True)

    bound, allocated_setup = pricing.bound, None
    if is_tied:
        bound, allocated_setup = prove_bound(problem, pricing.prices, part_of(progress, 0.45, 0.5))
    if not is_stretched:
        _round(problem, pricing, first, best, persists, part_of(progress, 0.5, 0.95))
    rounding = 1e-9 * max(abs(bound), 1)
    is_impossible = False
    if best.objective > bound + rounding:
        slack = best.objective - bound + rounding
        exact = solve_exactly(
            problem, pricing.prices, allocated_setup, slack, part_of(progress, 0.95, 1)
        )
        best.offer(exact.rules)
        if exact.is_proven:
            bound, is_impossible = best.objective, best.rules is None
    return Optimum(best.rules, pricing.prices, max(bound, 0), pricing.stretched, is_impossible)


class _Best:
    """The best programme offered so far that keeps every limit."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.rules: list[Rule] | None = None
        self.objective = np.inf

    def offer(self, rules: Sequence[Rule] | None) -> None:
        if rules is not None:
            totals = ledger_of(self._problem, rules).sum(axis=1)
            if (
                totals[0] < self.objective
                and not over_limits(totals[1:], self._problem.limits).any()
            ):
                self.rules, self.objective = list(rules), float(totals[0])


def _round(
    problem: Problem,
    pricing: Pricing,
    first: Sequence[Rule],
    best: _Best,
    persists: bool,
    progress: Progress,
) -> None:
    """Each step is dearer than the one before, and is taken only if the gap is still too wide."""
    gathering = Gathering(problem, pricing)

    def is_close() -> bool:
        return best.objective - pricing.bound <= GOOD_GAP * max(pricing.bound, 1)

    def settle_among_offers(searches: bool, start: float, end: float) -> None:
        candidates = gathering.candidates(best.rules or first)
        chosen = settle(
            candidates, pricing, problem.limits, searches, part_of(progress, start, end)
        )
        best.offer(None if chosen is None else candidates.rules(problem, chosen))

    gathering.add_mixture(first, part_of(progress, 0, 0.15))
    if len(problem.unit) > LARGE_STOCK:
        settle_among_offers(False, 0.15, 0.3)
        if is_close():
            return
    settled = best.objective
    best.offer(roll_out(problem, pricing.prices, part_of(progress, 0.3, 0.4)))
    if best.rules is None and not persists:
        return
    if len(problem.unit) <= MOST_NUDGED:
        gathering.add_nudges(part_of(progress, 0.4, 0.7))
    elif np.isfinite(settled) and best.objective == settled:
        return  # there is nothing new to choose among
    settle_among_offers(True, 0.7, 1)


def _all_money(problem: Problem) -> float:
    """More than any programme can spend."""
    setting = problem.setting
    jobs = sum(year.price.sum() for choices in problem.stock for year in choices.years)
    sites = setting.accounts.setup_costs.sum() * len(setting.site)
    budgets = setting.accounts.limits[:, setting.accounts.envelope >= 0].sum()
    return float(min(jobs + sites, budgets) * max(setting.accounts.present_worth.max(), 1))


def _worst_objective(problem: Problem) -> float:
    """A bound above this proves that no programme keeps the limits."""
    losses = sum(year.loss.max(axis=0).sum() for each in problem.stock for year in each.years)
    return (
        float(problem.values_risk * losses + problem.setting.cost_weight * _all_money(problem)) + 1
    )
