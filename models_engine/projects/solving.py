"""Chooses plans within the limits, easing the targets that cannot be met as little as it can."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.optimisation.nearest import nearest_limits
from models_engine.optimisation.rows import RowFamily, RowKind, Rows
from models_engine.optimisation.solving import Solution, solve
from models_engine.progress import Progress, part_of
from models_engine.projects.costing import Costing
from models_engine.projects.exact import close_gap
from models_engine.projects.oracle import Choices, ProjectOracle

MARGINS = (0.01, 0.05, 0.2, 0.5)
"""These shares of a target are tried in turn beyond the nearest that fractions of plans reach."""


@dataclass(frozen=True)
class Optimum:
    """A plan for each unit. The oracle's rows are those that they keep, eased where need be."""

    oracle: ProjectOracle
    plans: IntArray
    duals: FloatArray
    bound: float
    """In the aim's own units, to be minimised."""
    is_proven_short: bool = False
    """Whether it is proven that no plans meet the targets that were asked for."""


def attempt(oracle: ProjectOracle, start: IntArray, progress: Progress) -> Solution[IntArray]:
    """Solve within the oracle's own rows, as they are."""
    gap = oracle.costing.terms.good_gap
    rounded = solve(oracle, oracle.rows, start, gap=gap, progress=part_of(progress, 0, 0.9))
    return close_gap(oracle, rounded, part_of(progress, 0.9, 1))


def is_possible(oracle: ProjectOracle, start: IntArray, progress: Progress) -> bool:
    """Say whether `attempt` finds any plans, without the time that it spends improving them."""
    gap = oracle.costing.terms.good_gap
    rounded = solve(oracle, oracle.rows, start, gap=gap, improves=False, progress=progress)
    return rounded.plans is not None or close_gap(oracle, rounded, progress).plans is not None


def optimise(
    costing: Costing,
    choices: Choices,
    firm: Sequence[RowFamily],
    soft: Sequence[RowFamily],
    progress: Progress,
) -> Optimum:
    """Come as near as possible to the `firm` rows, and then, keeping those, to the `soft` ones."""
    oracle = ProjectOracle(costing, Rows(firm), choices)
    first = _nearest(oracle, choices.start, part_of(progress, 0, 0.5 if soft else 1))
    if not soft:
        return first
    kept = [
        replace(family, kind=RowKind.CEILING) if family.kind == RowKind.TARGET else family
        for family in first.oracle.rows
    ]
    oracle = ProjectOracle(costing, Rows([*kept, *soft]), choices)
    if oracle.rows.broken(oracle.columns(first.plans).total_uses):
        second = _nearest(oracle, first.plans, part_of(progress, 0.5, 1))
        return replace(second, is_proven_short=first.is_proven_short)
    duals = np.append(first.duals, np.zeros(len(oracle.rows) - len(first.duals)))
    return replace(first, oracle=oracle, duals=duals)


def _nearest(oracle: ProjectOracle, start: IntArray, progress: Progress) -> Optimum:
    asked = attempt(oracle, start, part_of(progress, 0, 0.8))
    found = [asked]
    rows, start_uses = oracle.rows, oracle.columns(start).total_uses

    def eased(wider: Rows) -> FloatArray | None:
        oracle.rows = wider
        found.append(attempt(oracle, start, lambda _: progress(0.9)))
        return None if found[-1].plans is None else oracle.columns(found[-1].plans).total_uses

    if asked.plans is None:
        least = oracle.costing.terms.least_easing
        margins = [least, *(margin for margin in MARGINS if margin > least)]
        nearest_limits(rows, asked.relaxation, start_uses, eased, margins)
    if found[-1].plans is None:
        eased(Rows([_kept_by(family, rows.amounts(family.name, start_uses)) for family in rows]))
    best = found[-1]
    plans = start if best.plans is None else best.plans
    bound = best.bound / oracle.scale
    return Optimum(oracle, plans, best.relaxation.duals, bound, asked.is_proven_infeasible)


def _kept_by(family: RowFamily, amounts: FloatArray) -> RowFamily:
    """Ease a target until these amounts meet it."""
    if family.kind != RowKind.TARGET:
        return family
    limits = family.sign * np.maximum(family.sign * family.limits, family.sign * amounts)
    return replace(family, limits=limits)
