"""What a programme is made for: groups of components, and the works that they can receive."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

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
    """The full price for each component of the cohort, in the first year's money."""
    is_preventive: bool = False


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
    structure: IntArray | None = None
    """Without it, each component is a structure of its own."""
    centre: IntArray | None = None
    """Which of `Terms.centre_shares` pays; the same for all of a structure's components."""
    handback_indicator: FloatArray | None = None
    """The worst indicator that meets the contract; 2 without it."""
    years_since_works: FloatArray | None = None
    """In the first year, for the shortest gap between works."""

    def take(self, columns: IntArray) -> "Cohort":
        """These components alone, which may repeat."""
        arrays = {
            name: values[columns]
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray)
        }
        actions = [replace(action, price=action.price[columns]) for action in self.actions]
        return replace(self, law=self.law.take(columns), actions=actions, **arrays)


def joined(cohorts: Sequence[Cohort], name: str, default: float) -> np.ndarray:
    """An optional field of all the cohorts, side by side."""
    return np.concatenate(
        [
            np.full(len(each.components), default) if vars(each)[name] is None else vars(each)[name]
            for each in cohorts
        ]
    )
