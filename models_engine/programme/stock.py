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
    """Each component of the cohort has its full price, in the first year's money."""
    is_preventive: bool = False


@dataclass(frozen=True)
class Cohort:
    """Components that share an ageing law and a list of actions; one array entry a component.

    Where several actions apply to a state, the ranking takes the first and the optimiser any.
    """

    components: IntArray
    """These identifiers are unique over all cohorts. Ties in the ranking go to the lowest."""
    law: AgeingLaw
    coefficient: FloatArray
    gravity: IntArray
    actions: Sequence[Action]
    urgent: BoolArray | None = None
    """Both methods fund these components before anything else."""
    area: FloatArray | None = None
    """Each component carries this deck area; without it, each counts as 1."""
    structure: IntArray | None = None
    """Components with one number share a structure; without it, each is a structure of its own."""
    centre: IntArray | None = None
    """This one of `Terms.centre_shares` pays; it is the same throughout a structure."""
    handback_indicator: FloatArray | None = None
    """This is the worst indicator that meets the contract; without it, that is 2."""
    years_since_works: FloatArray | None = None
    """This long has passed in the first year, which counts towards the minimum interval."""
    failing_from: FloatArray | None = None
    """From this indicator on, each has the highest danger whatever its coefficient."""

    def take(self, columns: IntArray) -> "Cohort":
        """Return a cohort of these components alone, which may repeat."""
        arrays = {
            name: values[columns]
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray)
        }
        actions = [replace(action, price=action.price[columns]) for action in self.actions]
        return replace(self, law=self.law.take(columns), actions=actions, **arrays)


def joined(cohorts: Sequence[Cohort], name: str, default: float) -> np.ndarray:
    """Return an optional field of all the cohorts, side by side."""
    fields = ((vars(cohort)[name], len(cohort.components)) for cohort in cohorts)
    return np.concatenate(
        [np.full(count, default) if values is None else values for values, count in fields]
    )
