"""Every plan's column, stored by option and year.

An *option* is a unit with a treatment, a trigger and whether it is standing. With a first year it
makes a plan, whose number is option × years + first year.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.projects.firing import FIRST, LATER

NO_PLAN = -1
NEGLIGIBLE_CHANCE = 1e-9


@dataclass(frozen=True)
class PlanTable:
    """Every array ends in the option's axis. Money is the first year's."""

    unit: IntArray
    treatment: IntArray
    trigger: FloatArray
    is_firm: BoolArray
    is_standing: BoolArray
    is_allowed: BoolArray
    """By (first year, option)."""
    changes: NDArray[np.float32]
    """What a plan adds to each tally, by (tally, first year, option)."""
    chance: NDArray[np.float32]
    """By (event, year, option)."""
    cost: FloatArray
    """By (envelope, event, year, option)."""
    refirings: FloatArray
    """For the standing options alone, the later firings' cost in each envelope and then their
    chance, by (·, first year, year, option)."""

    @classmethod
    def joined(cls, tables: Sequence["PlanTable"]) -> "PlanTable":
        names = [field.name for field in fields(cls)]
        return cls(*(np.concatenate([vars(table)[name] for table in tables], -1) for name in names))

    def __len__(self) -> int:
        return len(self.unit)

    @property
    def steps(self) -> int:
        return len(self.is_allowed)

    def yearly(self, plans: IntArray) -> tuple[FloatArray, FloatArray]:
        """Return these plans' cost by (envelope, year, plan), and their chance by (year, plan)."""
        option, first = np.divmod(plans, self.steps)
        years = np.arange(self.steps)[:, None]
        cost, chance = (
            np.where(years == first, events[..., FIRST, :, :], events[..., LATER, :, :])
            * (years >= first)
            for events in (self.cost.take(option, -1), self.chance.take(option, -1).astype(float))
        )
        if (stands := self.is_standing[option]).any():
            place = np.searchsorted(np.flatnonzero(self.is_standing), option[stands])
            refirings = np.moveaxis(self.refirings[:, first[stands], :, place], 0, -1)
            cost[..., stands] += refirings[:-1]
            chance[:, stands] += refirings[-1]
        return cost, chance

    def price(self) -> FloatArray:
        """Return the mean cost of works in a plan's first year, by (envelope, year, option)."""
        return np.asarray(self.cost[:, FIRST] / np.maximum(self.chance[FIRST], NEGLIGIBLE_CHANCE))


def by_first_year(events: FloatArray) -> FloatArray:
    """Add up amounts by (year, event, …) into each plan's total, by (first year, …)."""
    totals = events[:, FIRST].copy()
    totals[:-1] += events[:0:-1, LATER].cumsum(axis=0)[::-1]
    return totals
