"""Families of structures as shares by grade, and what maintenance matrices do to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from models_engine.arrays import FloatArray

ROUNDING = 1e-6


class Timing(StrEnum):
    """Whether what is repaired in a step also ages in it."""

    AFTER_AGEING = "after"
    """Bellaft (2016): all age, then some are repaired."""
    INSTEAD_OF_AGEING = "instead"
    """Orcesi and Crémona: those repaired arrive in their new grade, and the others age."""


@dataclass(frozen=True)
class Family:
    """Structures that age alike, as shares by grade, best first; `size` is in m² or structures."""

    matrix: FloatArray
    """The deterioration over one step is shaped (from, to)."""
    shares: FloatArray
    costs: FloatArray
    """Repairing one unit of size costs this, by (from, to). NaN forbids the move."""
    size: float = 1
    liabilities: FloatArray | None = None
    """One unit left in each grade at the horizon is taken to cost this."""

    def __post_init__(self) -> None:
        rows = np.vstack([self.matrix, self.shares])
        if not ((rows >= 0).all() and np.allclose(rows.sum(axis=1), 1, rtol=0, atol=ROUNDING)):
            raise ValueError("The shares, and each row of the matrix, must add up to 1.")
        if np.isfinite(self.costs[np.triu_indices_from(self.costs)]).any():
            raise ValueError("Only a move to a better grade can have a cost.")
        if (self.costs < 0).any() or not self.size > 0:
            raise ValueError("Costs cannot be negative, and the size must be positive.")


@dataclass(frozen=True)
class Horizon:
    """The steps over which a strategy is planned, and how its money is discounted."""

    steps: int
    step_years: int = 1
    timing: Timing = Timing.AFTER_AGEING
    discount_rate: float = 0

    @property
    def present_worth(self) -> FloatArray:
        """Today's worth of each step's money, the first at face value, then of the horizon's."""
        return (1.0 + self.discount_rate) ** (-self.step_years * np.arange(self.steps + 1.0))


@dataclass(frozen=True)
class Strategy:
    """What to repair at each step, with the grades and the spending that follow."""

    matrices: FloatArray
    """This fraction of a grade is repaired to another, by (family, step, from, to)."""
    shares: FloatArray
    """The shares at the start, then after each step, are shaped (family, step, grade)."""
    spend: FloatArray
    """The spend is shaped (family, step)."""
    objective: float = np.nan
    """This is the question's first aim: an amount of money, or a mean grade from 1 up."""
    money_prices: FloatArray | None = None
    """One more unit of each step's budget or ceiling takes this off the objective."""
    target_prices: FloatArray | None = None
    """One whole share more of room takes this off the objective, by (target's condition, step)."""


def pooled(families: Sequence[Family], shares: FloatArray) -> FloatArray:
    """Return the shares of all the families together; the first axis of `shares` is the family."""
    return np.asarray(np.average(shares, axis=0, weights=[family.size for family in families]))


def mean_grade(shares: FloatArray) -> FloatArray:
    """Return the mean over the last axis, counting the best grade 1, the next 2, and so on."""
    return np.asarray(shares @ np.arange(1.0, shares.shape[-1] + 1))


def restoration_costs(costs: FloatArray) -> FloatArray:
    """Price each grade's cheapest series of moves to a grade that no priced move improves."""
    least = np.zeros(len(costs))
    for grade, row in enumerate(costs):
        least[grade] = np.nanmin(row + least) if np.isfinite(row).any() else 0
    return least


def replay(families: Sequence[Family], horizon: Horizon, matrices: FloatArray) -> Strategy:
    """Return what follows from maintenance matrices, (family, step, from, to), of zero diagonal."""
    if (matrices < 0).any() or (matrices.sum(axis=-1) > 1 + ROUNDING).any():
        raise ValueError("Of each grade, from none to all can be repaired.")
    is_after = horizon.timing == Timing.AFTER_AGEING
    shares = np.empty((len(families), horizon.steps + 1, len(families[0].shares)))
    spend = np.empty((len(families), horizon.steps))
    for number, family in enumerate(families):
        if matrices[number][:, np.isnan(family.costs)].any():
            raise ValueError("A forbidden move cannot be used.")
        now = shares[number, 0] = family.shares
        for step, matrix in enumerate(matrices[number]):
            found = now @ family.matrix if is_after else now
            repaired = found[:, None] * matrix
            rest = np.maximum(found - repaired.sum(axis=1), 0)
            now = repaired.sum(axis=0) + (rest if is_after else rest @ family.matrix)
            shares[number, step + 1] = now
            spend[number, step] = family.size * np.nansum(repaired * family.costs)
    return Strategy(matrices, shares, spend)
