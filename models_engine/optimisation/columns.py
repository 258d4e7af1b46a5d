"""Plans as columns of coefficients, and the pricing oracle that a client gives the optimiser."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from models_engine.arrays import FloatArray, IntArray

Plans = TypeVar("Plans")
"""One plan for each unit, in whatever form suits the client."""


@dataclass(frozen=True)
class Columns:
    """Each column holds a plan's objective, then its use of each row."""

    matrix: FloatArray

    @classmethod
    def zeros(cls, rows: int, count: int) -> "Columns":
        """Return `count` empty columns, to be filled through `objective` and `uses`."""
        return cls(np.zeros((1 + rows, count)))

    @classmethod
    def side_by_side(cls, parts: Sequence["Columns"]) -> "Columns":
        return cls(np.hstack([part.matrix for part in parts]))

    def __len__(self) -> int:
        return int(self.matrix.shape[1])

    def __sub__(self, other: "Columns") -> "Columns":
        return Columns(self.matrix - other.matrix)

    @property
    def objective(self) -> FloatArray:
        """A view of each column's objective."""
        return np.asarray(self.matrix[0])

    @property
    def uses(self) -> FloatArray:
        """A view of the coefficients in the limited rows, shaped (row, column)."""
        return self.matrix[1:]

    @property
    def total_objective(self) -> float:
        return float(self.objective.sum())

    @property
    def total_uses(self) -> FloatArray:
        return np.asarray(self.uses.sum(axis=1))

    def take(self, which: IntArray) -> "Columns":
        return Columns(self.matrix[:, which])

    def priced(self, duals: FloatArray) -> FloatArray:
        """Return each column's objective plus what it is charged for its use of the rows."""
        return np.asarray(np.append(1, duals) @ self.matrix)

    def relative_regret(self, duals: FloatArray) -> FloatArray:
        """Return what each change of plan loses at these duals, as a share of all that it moves."""
        moved = np.abs(self.objective) + duals @ np.abs(self.uses)
        return np.asarray((self.objective + duals @ self.uses) / (moved + 1e-12))


class PricingOracle(ABC, Generic[Plans]):
    """All that the optimiser knows of a client's units. The objective is minimised."""

    is_exact: bool = True
    """It is false where `best_plans` may miss a unit's best plan; no bound is then a proof."""
    blocks: IntArray | None = None
    """Units with the same number here use the same rows, and are grouped in the master problem."""

    @abstractmethod
    def best_plans(self, duals: FloatArray) -> Plans:
        """Return each unit's plan with the least objective + duals · uses."""

    @abstractmethod
    def columns(self, plans: Plans) -> Columns:
        """Return one column for each unit, in arrays that later calls leave unchanged."""

    @abstractmethod
    def worst_objective(self) -> float:
        """Return a total objective that no plans within the limits can exceed."""

    @abstractmethod
    def take(self, plans: Plans, units: IntArray) -> Plans:
        """Return the plans of these units alone, which are given in increasing order."""

    @abstractmethod
    def merge(self, parts: Sequence[tuple[IntArray, Plans]], source: IntArray) -> Plans:
        """Give each unit its plan in `parts[source[unit]]`, a pair of units and their plans."""


class NumberedOracle(PricingOracle[IntArray]):
    """A pricing oracle whose plans are one whole number for each unit."""

    def take(self, plans: IntArray, units: IntArray) -> IntArray:
        return plans[units]

    def merge(self, parts: Sequence[tuple[IntArray, IntArray]], source: IntArray) -> IntArray:
        merged = np.zeros(len(source), dtype=np.int64)
        for number, (units, plans) in enumerate(parts):
            is_taken = source[units] == number
            merged[units[is_taken]] = plans[is_taken]
        return merged
