"""What a programme minimises: the exposure, or the components off their handback indicator."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.programme.stock import Cohort
from models_engine.programme.terms import Terms
from models_engine.risk.criticality import HIGH_BAND, ROUNDING, CriticalityGrid, danger_class

LEAST_COST_JOB_WEIGHT = 100
TIE_BREAKING_JOB_WEIGHT = 1e-3


@dataclass(frozen=True)
class Objective(ABC):
    """How risk is measured and ranked; the optimum has the least of it, or else the least cost."""

    values_risk: bool
    """It is false where the least cost is sought: risk is then only ranked and reported."""
    mean_job_weight: float
    """A job at the mean price adds this much to the objective."""
    takes_ceilings: bool
    """If true, the optimum may be held to the ranking's high risks."""
    deadlines: tuple[int, ...]
    """The ranking funds only the works that end a likely high risk in each of these years."""

    @abstractmethod
    def criticality(
        self, cohort: Cohort, handback_indicator: FloatArray, indicators: FloatArray
    ) -> tuple[IntArray, BoolArray]:
        """Return the criticality and a high-risk mask, both shaped (state, component)."""

    @abstractmethod
    def bands(self, criticality: NDArray[np.integer]) -> IntArray:
        """Return the risk band of each criticality."""

    @abstractmethod
    def year_weight(self, step: int) -> float:
        """Return what one unit of criticality in this year adds to the objective."""

    @abstractmethod
    def priority(self, criticality: NDArray[np.integer], indicator: FloatArray) -> FloatArray:
        """Return what the ranking sorts components by, the highest first."""

    @abstractmethod
    def is_need(self, loss_if_left: FloatArray) -> BoolArray:
        """Return which components have a need, given their loss to come without works."""


@dataclass(frozen=True)
class ExposureObjective(Objective):
    """Risk is the grid's criticality, discounted and summed over the years."""

    grid: CriticalityGrid
    discount_rate: float

    def criticality(
        self, cohort: Cohort, handback_indicator: FloatArray, indicators: FloatArray
    ) -> tuple[IntArray, BoolArray]:
        danger = danger_class(indicators, cohort.coefficient, cohort.failing_from)
        values = self.grid.criticality(danger, cohort.gravity)
        return values, self.grid.is_high(values)

    def bands(self, criticality: NDArray[np.integer]) -> IntArray:
        return self.grid.band(np.asarray(criticality))

    def year_weight(self, step: int) -> float:
        return (1 + self.discount_rate) ** -step

    def priority(self, criticality: NDArray[np.integer], indicator: FloatArray) -> FloatArray:
        return criticality.astype(float)

    def is_need(self, loss_if_left: FloatArray) -> BoolArray:
        return np.ones(len(loss_if_left), dtype=bool)


@dataclass(frozen=True)
class HandbackObjective(Objective):
    """Criticality is 1, and high, off the handback indicator; only the handback year counts."""

    handback_step: int

    def criticality(
        self, cohort: Cohort, handback_indicator: FloatArray, indicators: FloatArray
    ) -> tuple[IntArray, BoolArray]:
        is_off = indicators > handback_indicator + ROUNDING
        return is_off.astype(np.int64), is_off

    def bands(self, criticality: NDArray[np.integer]) -> IntArray:
        return HIGH_BAND * criticality.astype(np.int64)

    def year_weight(self, step: int) -> float:
        return float(step == self.handback_step)

    def priority(self, criticality: NDArray[np.integer], indicator: FloatArray) -> FloatArray:
        return indicator

    def is_need(self, loss_if_left: FloatArray) -> BoolArray:
        """A component that will probably meet its indicator anyway has no need."""
        return loss_if_left > 0.5


def objective_of(terms: Terms, grid: CriticalityGrid, steps: int) -> Objective:
    """Return the objective that the terms ask for, over this many years."""
    values_risk = not terms.least_cost
    if terms.contract:
        return HandbackObjective(
            values_risk=values_risk,
            mean_job_weight=TIE_BREAKING_JOB_WEIGHT if values_risk else LEAST_COST_JOB_WEIGHT,
            takes_ceilings=False,
            deadlines=(steps - 1,),
            handback_step=steps - 1,
        )
    return ExposureObjective(
        values_risk=values_risk,
        mean_job_weight=0 if values_risk else LEAST_COST_JOB_WEIGHT,
        takes_ceilings=values_risk,
        deadlines=(),
        grid=grid,
        discount_rate=terms.discount_rate,
    )
