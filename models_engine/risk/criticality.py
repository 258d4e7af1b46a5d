"""Criticality crosses a danger class with a gravity, on a grid (Bellaft 2016)."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray

CLASSES = 6
HIGH_BAND = 3
ROUNDING = 1e-9
"""This keeps a value on a class boundary from falling off it by a floating-point error."""


def danger_class(
    indicator: FloatArray, coefficient: FloatArray, failing_from: FloatArray | None = None
) -> IntArray:
    """Return floor(indicator × structural coefficient), within 1 to 6.

    From the indicator `failing_from` on, the class is 6 whatever the coefficient.
    """
    danger = np.clip(np.floor(indicator * coefficient + ROUNDING), 1, CLASSES).astype(np.int64)
    if failing_from is None:
        return danger
    return np.where(indicator >= failing_from - ROUNDING, CLASSES, danger)


@dataclass(frozen=True)
class CriticalityGrid:
    """The grid gives criticality by danger (rows) and gravity (columns), both counted from 1."""

    values: tuple[tuple[int, ...], ...] = (
        (1, 2, 3, 7, 8, 9),
        (4, 5, 10, 11, 12, 18),
        (6, 13, 14, 19, 20, 21),
        (15, 16, 22, 23, 28, 29),
        (17, 24, 25, 30, 31, 32),
        (26, 27, 33, 34, 35, 36),
    )
    band_floors: tuple[int, ...] = (10, 19, 28)
    """The low, moderate and high bands start at these criticalities."""

    def criticality(self, danger: IntArray, gravity: IntArray) -> IntArray:
        return np.asarray(np.array(self.values)[danger - 1, gravity - 1])

    def band(self, criticality: IntArray) -> IntArray:
        """Return each criticality's band: 0 negligible, 1 low, 2 moderate or 3 high."""
        return np.searchsorted(self.band_floors, criticality, side="right")

    def is_high(self, criticality: IntArray) -> BoolArray:
        return criticality >= self.band_floors[-1]


CONTRACT_GRID = CriticalityGrid(
    values=tuple(
        tuple(50 + 10 * (index - target) + index for target in range(1, 7)) for index in range(1, 7)
    ),
    band_floors=(61, 61, 61),
)
"""This grid crosses modelled and target index, so that the contract is assessed like a stake.

A component further over its target ranks worse. On target is the first band, and off it the last.
"""
