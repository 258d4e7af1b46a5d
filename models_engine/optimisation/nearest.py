"""The nearest targets that can be met, when those that were asked for cannot."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.optimisation.generation import Relaxation
from models_engine.optimisation.rows import Rows, over_limits

MARGINS = (0.02, 0.1, 0.25, 0.5)
"""These shares of a target are tried in turn beyond the relaxation, until whole plans reach it."""


@dataclass(frozen=True)
class NearestLimit:
    """A target, the first year in which it fails, and a limit for which plans have been found."""

    name: Hashable
    year: int
    asked: float
    nearest: float


def rounded_up(value: float) -> float:
    """Round up to three significant figures, so that a person can type it; never below zero."""
    return _three_figures_up(value) if value > 0 else 0


def _three_figures_up(value: float) -> float:
    if value == 0:
        return 0
    step = 10 ** (np.floor(np.log10(abs(value))) - 2)
    return float(f"{np.ceil(value / step - 1e-9) * step:.3g}")


def nearest_limits(
    rows: Rows,
    relaxation: Relaxation,
    start_uses: FloatArray,
    attempt: Callable[[Rows], FloatArray | None],
    margins: Sequence[float] = MARGINS,
) -> list[NearestLimit]:
    """Return the targets that must be eased together, by the year in which they first fail.

    `attempt` solves with eased rows, and returns its plans' total use of each row, or None.
    The starting plans, whose totals are `start_uses`, miss some target and are the last resort.
    """
    targets = rows.targets
    # Times its sign, every target is an upper limit.
    asked = np.array([target.sign * target.limits[0] for target in targets])
    at_start = np.array(
        [(target.sign * rows.amounts(target.name, start_uses)).max() for target in targets]
    )
    is_eased, uses = over_limits(at_start, asked), start_uses
    nearest = np.array([_three_figures_up(limit) for limit in at_start])
    is_short = relaxation.has_slack if relaxation.misses_targets else is_eased
    least = asked + (relaxation.slack if relaxation.is_conclusive else 0)
    for margin in margins:
        wider = least + margin * np.maximum(np.abs(least), at_start - least)
        wider = np.where(at_start > least, np.minimum(wider, at_start), wider)
        trial = np.where(is_short, [_three_figures_up(limit) for limit in wider], asked)
        if (found := attempt(_with_target_limits(rows, trial))) is not None:
            is_eased, nearest, uses = is_short, trial, found
            break
    is_over = over_limits(uses, rows.limits)
    eased = [
        NearestLimit(
            target.name,
            int(target.last_years[is_over[rows[target.name]].argmax()]),
            float(target.limits[0]),
            float(target.sign * nearest[number]),
        )
        for number, target in enumerate(targets)
        if is_eased[number]
    ]
    return sorted(eased, key=lambda limit: limit.year)


def _with_target_limits(rows: Rows, signed_limits: FloatArray) -> Rows:
    eased = {
        target.name: replace(target, limits=np.full_like(target.limits, target.sign * limit))
        for target, limit in zip(rows.targets, signed_limits, strict=True)
    }
    return Rows([eased.get(family.name, family) for family in rows])
