"""Prices that balance the limits, and the bound that they prove (Dantzig and Wolfe 1960)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.programme.outcomes import ledger_of
from models_engine.programme.problem import Problem
from models_engine.programme.sites import best_rules
from models_engine.programme.solver import Selection, row_scale
from models_engine.progress import Progress

GROUPS = 64
"""The master mixes plans group by group: more groups take fewer rounds, each of them slower."""

SMOOTHING = 0.5
"""Share of the best prices kept in each trial, which damps their swings (Wentges 1997)."""

FINE, COARSE = 1e-6, 3e-5
FINE_UP_TO = 2_000
"""The tolerance is FINE up to this many units; beyond, whole jobs lose less than COARSE anyway."""

MOST_ROUNDS = 400
MASTER_SECONDS = 30


@dataclass(frozen=True)
class Stretches:
    """Ways to loosen the limits, each at a penalty for one unit of it."""

    loosens: FloatArray
    """By (row, way)."""
    penalties: FloatArray


@dataclass(frozen=True)
class Pricing:
    prices: FloatArray
    bound: float
    """No programme has a lower objective. Where components are tied, this is only an estimate."""
    mixture: Sequence[tuple[FloatArray | None, BoolArray]]
    """The fractional optimum: trial prices (None for the starting programme), each with the
    units that take some of their plan from it."""
    stretched: FloatArray
    """How much of each stretch it takes."""


def find_prices(
    problem: Problem,
    start: FloatArray,
    stretches: Stretches,
    progress: Progress,
    limits: FloatArray | None = None,
    give_up_above: float = np.inf,
) -> Pricing:
    """`start` is the ledger of a programme that keeps all the limits which cannot be stretched."""
    limits = problem.limits if limits is None else limits
    order = np.argsort(problem.unit_centre, kind="stable")
    group = np.argsort(order) * min(GROUPS, len(order)) // len(order)
    groups, firsts = np.unique(group[order], return_index=True)
    tolerance = FINE if len(order) <= FINE_UP_TO else COARSE

    def grouped(ledger: FloatArray) -> FloatArray:
        sorted_ledger = ledger[:, order] if problem.unit_centre.any() else ledger
        return np.asarray(np.add.reduceat(sorted_ledger, firsts, axis=1))

    start = grouped(start)
    room = limits - start[1:].sum(axis=1)
    room = np.where(stretches.loosens.any(axis=1), room, np.maximum(room, 0))
    master = Selection(room, len(groups), row_scale(problem.limits))
    master.add_stretches(stretches.loosens, stretches.penalties)
    master.add_options(np.zeros(start.shape), groups)
    trials: list[FloatArray | None] = [None]
    used, stretched = np.ones((1, len(groups)), dtype=bool), np.zeros(len(stretches.penalties))
    best = trial = np.zeros(len(limits))
    bound = -np.inf
    for _ in range(MOST_ROUNDS):
        ledger = grouped(ledger_of(problem, best_rules(problem, trial)))
        totals = ledger.sum(axis=1)
        proven = float(totals[0] + trial @ (totals[1:] - limits))
        if proven > bound:
            best, bound = trial, proven
        trials.append(trial)
        master.add_options(ledger - start, groups)
        if (weights := master.solve(MASTER_SECONDS)) is None:
            break
        stretched, mixed = np.split(weights, [len(stretched)])
        used = mixed.reshape(-1, len(groups)) > 1e-9
        value = start[0].sum() + master.objective
        gap = (value - bound) / max(value, 1)
        if gap <= tolerance or bound > give_up_above:
            break
        progress(max(0, float(np.log(gap) / np.log(tolerance))))
        trial = SMOOTHING * best + (1 - SMOOTHING) * master.prices
    mixture = [(trials[n], row[group]) for n, row in enumerate(used) if row.any()]
    return Pricing(best, bound, mixture, stretched)
