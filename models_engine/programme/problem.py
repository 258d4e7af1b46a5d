"""A request ready to solve: the unrolled stock, and the rows that tie its components together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.programme.choices import Choices, Year, unroll
from models_engine.programme.setting import Setting
from models_engine.programme.stock import Cohort

CEILING = -1


@dataclass(frozen=True)
class SideConstraint:
    """A weighted count of components, limited in some years."""

    target: int
    """Its place among the terms' targets, or CEILING for one on high risks that is not theirs."""
    weight: FloatArray
    first_step: int
    limits: FloatArray
    """From `first_step` on."""

    def counted(self, year: Year) -> BoolArray:
        return year.high if self.target == CEILING else year.counted[self.target]


@dataclass(frozen=True)
class Problem:
    """The rows are each centre's accounts, then each constraint's years.

    A *ledger* has one column a unit: its objective, then its use of each row. A *unit* is a
    component or, where set-ups or a cap tie them, a structure.
    """

    cohorts: Sequence[Cohort]
    setting: Setting
    stock: Sequence[Choices]
    side_constraints: Sequence[SideConstraint]
    values_risk: bool

    @property
    def limits(self) -> FloatArray:
        accounts = self.setting.accounts.limits.ravel()
        return np.concatenate([accounts, *(each.limits for each in self.side_constraints)])

    @cached_property
    def side_rows(self) -> list[slice]:
        sizes = [
            self.setting.accounts.limits.size,
            *(len(each.limits) for each in self.side_constraints),
        ]
        ends = np.cumsum(sizes).tolist()
        return list(map(slice, ends, ends[1:]))

    def constraints_in(self, step: int) -> list[tuple[SideConstraint, int]]:
        """The side_constraints that are limited in this year, each with its row."""
        return [
            (constraint, rows.start + step - constraint.first_step)
            for constraint, rows in zip(self.side_constraints, self.side_rows, strict=True)
            if step >= constraint.first_step
        ]

    def account_prices(self, prices: FloatArray) -> FloatArray:
        """By (row, centre)."""
        shape = self.setting.accounts.limits.shape
        return prices[: np.prod(shape)].reshape(shape).T

    @cached_property
    def unit(self) -> IntArray:
        """Of each component."""
        site = self.setting.site
        return site if self.setting.accounts.couples_components else np.arange(len(site))

    @cached_property
    def members(self) -> sparse.csr_array:
        """1 by (component, its structure)."""
        site = self.setting.site
        return sparse.csr_array((np.ones(len(site)), (np.arange(len(site)), site)))

    @cached_property
    def unit_centre(self) -> IntArray:
        centre = np.zeros(self.unit.max() + 1, dtype=np.int64)
        centre[self.unit] = self.setting.centre
        return centre

    def with_side_constraints(self, side_constraints: Sequence[SideConstraint]) -> "Problem":
        return replace(self, side_constraints=side_constraints)


def build_problem(cohorts: Sequence[Cohort], setting: Setting) -> Problem:
    ends = np.cumsum([len(each.components) for each in cohorts])
    positions = np.split(np.arange(ends[-1]), ends[:-1])
    side_constraints = [
        SideConstraint(
            number,
            np.ones(ends[-1]) if target.weight is None else target.weight,
            target.first_step,
            np.full(setting.steps - target.first_step, float(target.at_most)),
        )
        for number, target in enumerate(setting.terms.targets)
    ]
    stock = [unroll(*each, setting) for each in zip(cohorts, positions, strict=True)]
    return Problem(
        cohorts, setting, stock, side_constraints, values_risk=not setting.terms.least_cost
    )
