"""Risk is assessed year by year, for each component and then for each structure."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from models_engine.ageing_law import AgeingLaw, indicator_quantile, shares_without_works
from models_engine.arrays import FloatArray, IntArray
from models_engine.risk.criticality import CLASSES, ROUNDING, CriticalityGrid, danger_class

QUANTILES = (0.05, 0.5, 0.95)
HALF = 0.5 - 1e-12


@dataclass(frozen=True)
class ComponentRisk:
    """This forecast of components is the same for every stake."""

    indicator_quantiles: FloatArray
    """The indicator's 5, 50 and 95 % points are shaped (quantile, year, component)."""
    danger_shares: FloatArray
    """The probability of each danger class is shaped (class, year, component)."""
    index_shares: FloatArray | None = None
    """These are the same shares for the indicator rounded up, which a handback target bounds."""

    def expected_criticality(self, gravity: IntArray, grid: CriticalityGrid) -> FloatArray:
        return self._mean(_criticality_by_danger(gravity, grid).astype(float))

    def chance_high(self, gravity: IntArray, grid: CriticalityGrid) -> FloatArray:
        return self._mean(grid.is_high(_criticality_by_danger(gravity, grid)).astype(float))

    def _mean(self, by_danger: FloatArray) -> FloatArray:
        return np.asarray(np.einsum("dyn,dn->yn", self.danger_shares, by_danger))


@dataclass(frozen=True)
class StructureRisk:
    """A structure stands at its worst component's median. Arrays are shaped (year, structure)."""

    structures: IntArray
    danger: IntArray
    gravity: IntArray
    chance_high: FloatArray


def _criticality_by_danger(gravity: IntArray, grid: CriticalityGrid) -> IntArray:
    return grid.criticality(np.arange(1, CLASSES + 1)[:, None], gravity)


def assess_components(
    law: AgeingLaw,
    coefficient: FloatArray,
    steps: int,
    yearly_shares: Iterable[FloatArray] | None = None,
    failing_from: FloatArray | None = None,
) -> ComponentRisk:
    """Forecast components with no works, or from a programme's states in `yearly_shares`."""
    quantiles = np.empty((len(QUANTILES), steps, len(coefficient)))
    by_class = np.empty((2, CLASSES, steps, len(coefficient)))
    for step, shares in enumerate(
        shares_without_works(law, steps) if yearly_shares is None else yearly_shares
    ):
        indicators = law.indicators(step)
        quantiles[:, step] = [indicator_quantile(shares, indicators, level) for level in QUANTILES]
        for which, classes in enumerate(
            (danger_class(indicators, coefficient, failing_from), np.ceil(indicators - ROUNDING))
        ):
            by_class[which, :, step] = [
                (shares * (classes == danger)).sum(axis=0) for danger in range(1, CLASSES + 1)
            ]
    return ComponentRisk(quantiles, *by_class)


def assess_structures(
    danger_shares: FloatArray, gravity: IntArray, structure: IntArray, grid: CriticalityGrid
) -> StructureRisk:
    """Combine the components of each `structure`, taken to age independently of one another."""
    order = np.argsort(structure, kind="stable")
    structures, firsts = np.unique(structure[order], return_index=True)
    values = np.ravel(grid.values)
    cells = np.argsort(values, kind="stable")
    rank = np.argsort(cells).reshape(CLASSES, CLASSES)[:, gravity[order] - 1]
    first_high = int((~grid.is_high(values)).sum())

    steps = danger_shares.shape[1]
    median = np.empty((steps, len(structures)), dtype=np.int64)
    chance_high = np.empty((steps, len(structures)))
    for step in range(steps if len(structures) else 0):
        shares = np.zeros((len(cells), len(order)))
        np.put_along_axis(shares, rank, danger_shares[:, step, order], axis=0)
        all_within = _all_within(shares, firsts)
        median[step] = cells[(all_within >= HALF).argmax(axis=0)]
        chance_high[step] = 1 - all_within[first_high - 1] if first_high else 1
    danger, cell_gravity = np.divmod(median, CLASSES)
    return StructureRisk(structures, danger + 1, cell_gravity + 1, np.clip(chance_high, 0, 1))


def worst_class_chances(
    class_shares: FloatArray, structure: IntArray
) -> tuple[IntArray, FloatArray]:
    """Return the structures, and the chance that the worst component of each is in each class.

    Classes come best first. Shares are shaped (class, year, component), and chances (class, year,
    structure).
    """
    order = np.argsort(structure, kind="stable")
    structures, firsts = np.unique(structure[order], return_index=True)
    by_year = [_all_within(shares[:, order], firsts) for shares in class_shares.swapaxes(0, 1)]
    return structures, np.maximum(np.diff(np.stack(by_year, axis=1), axis=0, prepend=0), 0)


def _all_within(shares: FloatArray, firsts: IntArray) -> FloatArray:
    """Return the chance that no component of a structure is past each rank, by (rank, structure).

    The shares are shaped (rank, component), and each structure's components start at its `firsts`.
    """
    return np.multiply.reduceat(shares.cumsum(axis=0), firsts, axis=1)


def cartography(danger: IntArray, gravity: IntArray) -> IntArray:
    """Count the structures in each cell of the grid, shaped (danger, gravity)."""
    cells = (danger - 1) * CLASSES + gravity - 1
    return np.bincount(cells, minlength=CLASSES**2).reshape(CLASSES, CLASSES)
