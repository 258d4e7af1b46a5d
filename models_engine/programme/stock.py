"""What a programme is made for: groups of components, and the works that they can receive."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True)
class Action:
    """Works that apply while `above` < indicator ≤ `up_to`, and leave the indicator at `leaves`."""

    above: float
    up_to: float
    leaves: float
    price: FloatArray
    """The full price for each component of the cohort."""


@dataclass(frozen=True)
class Cohort:
    """Components that share an ageing law and a list of actions; one array entry a component.

    Where several actions apply to a state, the ranking takes the first and the optimiser any.
    """

    components: IntArray
    """Identifiers, unique over all cohorts. Ties in the ranking go to the lowest."""
    law: AgeingLaw
    coefficient: FloatArray
    gravity: IntArray
    actions: Sequence[Action]
    urgent: BoolArray | None = None
    """Components that both methods fund before anything else."""
    area: FloatArray | None = None
    """The deck area that each component carries; without it, each counts as 1."""

    @property
    def areas(self) -> FloatArray:
        return np.ones(len(self.components)) if self.area is None else self.area
