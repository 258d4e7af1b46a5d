"""A request ready to solve: the unrolled stock, and the rows that tie its components together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.constraints import ceiling_rows, target_rows
from models_engine.optimisation.rows import RowFamily, Rows
from models_engine.programme.choices import Choices, Year, unroll
from models_engine.programme.setting import Setting
from models_engine.programme.stock import Cohort
from models_engine.programme.terms import Target

CEILING = -1


@dataclass(frozen=True)
class SideConstraint:
    """A weighted count of components, which is limited in each year from `first_step` on."""

    target: int
    """This is its place among the terms' targets, or CEILING for a ceiling on high risks."""
    weight: FloatArray
    first_step: int
    family: RowFamily

    def counted(self, year: Year) -> BoolArray:
        """Return a mask of what counts in this year, shaped (state, component)."""
        return year.high if self.target == CEILING else year.counted[self.target]


def high_risk_ceiling(name: str, weight: FloatArray, limits: FloatArray) -> SideConstraint:
    """Hold the weight of the components at high risk under each year's limit."""
    return SideConstraint(CEILING, weight, 0, ceiling_rows(name, limits))


def target_constraint(number: int, target: Target, setting: Setting) -> SideConstraint:
    """Hold one of the terms' targets, in rows that are named by its number."""
    weight = np.ones(len(setting.components)) if target.weight is None else target.weight
    family = target_rows(
        number,
        target.at_most,
        setting.steps,
        during=slice(target.first_step, None),
        total_weight=weight.sum(),
    )
    return SideConstraint(number, weight, target.first_step, family)


@dataclass(frozen=True)
class Problem:
    """The stock's choices under its limits: each centre's accounts, and the side constraints.

    The optimiser's *unit* is a component or, where set-ups or a cap tie them, a structure.
    """

    cohorts: Sequence[Cohort]
    setting: Setting
    stock: Sequence[Choices]
    side_constraints: Sequence[SideConstraint]
    values_risk: bool

    @cached_property
    def rows(self) -> Rows:
        return self._rows_of(self.setting.account_rows)

    @cached_property
    def one_centre_rows(self) -> Rows:
        """The rows that a unit can use: those of one centre, and the side constraints."""
        return self._rows_of(self.setting.account_rows[:1])

    def _rows_of(self, centres: Sequence[Sequence[RowFamily]]) -> Rows:
        accounts = [family for families in centres for family in families]
        return Rows([*accounts, *(constraint.family for constraint in self.side_constraints)])

    @property
    def side_rows(self) -> list[slice]:
        """Where each side constraint lies among the rows."""
        return [self.rows[constraint.family.name] for constraint in self.side_constraints]

    def by_account(self, by_row: FloatArray) -> FloatArray:
        """Pick the accounts' values out of one for every row, shaped (centre, account row)."""
        return by_row[self.rows.is_resource].reshape(self.setting.accounts.limits.shape)

    @cached_property
    def unit(self) -> IntArray:
        """The unit to which each component belongs."""
        site = self.setting.site
        return site if self.setting.accounts.couples_components else np.arange(len(site))

    @cached_property
    def members(self) -> sparse.csr_array:
        """A matrix shaped (component, structure), with 1 where the one is part of the other."""
        site = self.setting.site
        return sparse.csr_array((np.ones(len(site)), (np.arange(len(site)), site)))

    @cached_property
    def unit_centre(self) -> IntArray:
        centre = np.zeros(self.unit.max() + 1, dtype=np.int64)
        centre[self.unit] = self.setting.centre
        return centre

    def with_ceilings(self, ceilings: Sequence[SideConstraint]) -> "Problem":
        return replace(self, side_constraints=[*self.side_constraints, *ceilings])

    def with_limits_of(self, rows: Rows) -> "Problem":
        """Return the same problem, with the limits that `rows` give to its side constraints."""
        constraints = [
            replace(constraint, family=rows.families[constraint.family.name])
            for constraint in self.side_constraints
        ]
        return replace(self, side_constraints=constraints)


def build_problem(cohorts: Sequence[Cohort], setting: Setting) -> Problem:
    ends = np.cumsum([len(cohort.components) for cohort in cohorts])
    positions = np.split(np.arange(ends[-1]), ends[:-1])
    stock = [unroll(cohort, own, setting) for cohort, own in zip(cohorts, positions, strict=True)]
    targets = [
        target_constraint(number, target, setting)
        for number, target in enumerate(setting.terms.targets)
    ]
    return Problem(cohorts, setting, stock, targets, setting.objective.values_risk)
