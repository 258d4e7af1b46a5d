"""The limited rows that tie units together, in named families."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray


def over_limits(uses: FloatArray, limits: FloatArray | float) -> BoolArray:
    """Return which limits are exceeded by more than rounding."""
    return uses > with_rounding(limits)


def with_rounding(limits: FloatArray | float) -> FloatArray:
    """Return the most that still counts as within each limit."""
    return np.asarray(limits * (1 + 1e-12 * np.sign(limits)) + 1e-7)


class RowKind(Enum):
    BUDGET = auto()
    CAP = auto()
    CEILING = auto()
    TARGET = auto()
    """Only a target may be missed, at a penalty, while the duals are sought."""


@dataclass(frozen=True)
class RowFamily:
    """Rows that limit one yearly amount, such as an envelope's spend or the area in a class."""

    name: Hashable
    kind: RowKind
    calendar: FloatArray
    """It is 1 where a year's amount counts in a row, and is shaped (year, row)."""
    limits: FloatArray
    """Each row's limit is given as the owner states it."""
    sign: int = 1
    """It is -1 for lower limits, which the solver sees negated, as upper ones."""
    baseline: FloatArray | float = 0
    """Each row holds this much before any column adds to it."""
    total_weight: float = 1
    """A target's amount can be at most this, against which a miss is weighed."""

    @property
    def upper_limits(self) -> FloatArray:
        return self.sign * (self.limits - self.baseline)

    @property
    def last_years(self) -> IntArray:
        """The last year that counts in each row, from 0."""
        return np.asarray(len(self.calendar) - 1 - self.calendar[::-1].argmax(axis=0))


class Rows:
    """Families laid end to end, every row as an upper limit; `rows[name]` is a family's slice."""

    def __init__(self, families: Sequence[RowFamily]) -> None:
        self.families = {family.name: family for family in families}
        if len(self.families) < len(families):
            raise ValueError("Two families of rows have the same name.")
        self.limits = np.concatenate([family.upper_limits for family in families])
        self.is_resource = self.of_kind(RowKind.BUDGET, RowKind.CAP)
        """This masks the budgets and caps, which works use up; the other rows limit a state."""
        ends = np.cumsum([len(family.limits) for family in families]).tolist()
        self._slices = dict(zip(self.families, map(slice, [0, *ends], ends), strict=True))

    def __len__(self) -> int:
        return len(self.limits)

    def __iter__(self) -> Iterator[RowFamily]:
        return iter(self.families.values())

    def __getitem__(self, name: Hashable) -> slice:
        return self._slices[name]

    @property
    def targets(self) -> list[RowFamily]:
        return [family for family in self if family.kind == RowKind.TARGET]

    def of_kind(self, *kinds: RowKind) -> BoolArray:
        """Return a mask of the rows whose family is of one of these kinds."""
        return np.concatenate(
            [np.full(len(family.limits), family.kind in kinds) for family in self]
        )

    def yearly_duals(self, name: Hashable, duals: FloatArray) -> FloatArray:
        """Return what one unit of a family's amount is charged in each year.

        The charge is negative for a lower limit, whose amount is rewarded.
        """
        family = self.families[name]
        return family.sign * (family.calendar @ duals[self[name]])

    def coefficients(self, name: Hashable, amounts: FloatArray) -> FloatArray:
        """Turn amounts shaped (year, unit) into a family's coefficients, shaped (row, unit)."""
        family = self.families[name]
        return (family.sign * family.calendar.T) @ amounts

    def amounts(self, name: Hashable, uses: FloatArray) -> FloatArray:
        """Turn the total use of every row into one family's amounts, as the owner reads them."""
        family = self.families[name]
        return family.sign * uses[self[name]] + family.baseline

    def broken(self, uses: FloatArray) -> list[RowFamily]:
        """Return the families in which the total use of some row is over its limit."""
        is_over = over_limits(uses, self.limits)
        return [family for family in self if is_over[self[family.name]].any()]
