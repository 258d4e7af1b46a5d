"""A component moves between grades and is sometimes misrated. It is solved in closed form."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.studies.inspection.policies import Performance, Policy


def _places(states: FloatArray) -> IntArray:
    return states.astype(np.int64)


def _drawn(matrix: FloatArray, states: FloatArray, draws: FloatArray) -> FloatArray:
    """Draw a column of the matrix for each state, with the chances in that state's row."""
    bounds = matrix.cumsum(axis=1)[:, :-1]
    return np.asarray((draws[:, None] >= bounds[_places(states)]).sum(axis=1), np.float64)


def _require_chances(matrix: FloatArray) -> None:
    if (matrix < 0).any() or not np.allclose(matrix.sum(axis=1), 1):
        raise ValueError("Each row holds probabilities that add up to 1.")


@dataclass(frozen=True, eq=False)
class Rater:
    """This technique gives a grade. `misrating` is shaped (true grade, grade given)."""

    price: float
    misrating: FloatArray

    def __post_init__(self) -> None:
        _require_chances(self.misrating)

    @classmethod
    def off_by_one(cls, price: float, grades: int, too_good: float, too_bad: float) -> "Rater":
        """Build a technique that errs by one grade at most, and never beyond the scale's ends."""
        errors = too_good * np.eye(grades, k=-1) + too_bad * np.eye(grades, k=1)
        return cls(price, errors + np.diag(1 - errors.sum(axis=1)))

    def order_probability(self, states: FloatArray, threshold: float) -> FloatArray:
        return np.asarray(self.misrating[_places(states), int(threshold) :].sum(axis=1))

    def read(self, states: FloatArray, draws: FloatArray) -> FloatArray:
        return _drawn(self.misrating, states, draws[0])


@dataclass(frozen=True, eq=False)
class GradedComponent:
    """A component ages by a yearly matrix, and a repair or a failure brings it back to `start`.

    Grades count from 0, the best. The matrix is shaped (from, to), and the other arrays (grade,).
    """

    yearly_matrix: FloatArray
    failure_probabilities: FloatArray
    repair_costs: FloatArray
    failure_cost: float
    start: int = 0

    def __post_init__(self) -> None:
        _require_chances(self.yearly_matrix)
        if (self.yearly_matrix.diagonal()[self.start : -1] >= 1).any():
            raise ValueError("Only the worst grade may last for ever.")

    def failure_probability(self, states: FloatArray) -> FloatArray:
        return self.failure_probabilities[_places(states)]

    def repair_cost(self, states: FloatArray) -> FloatArray:
        return self.repair_costs[_places(states)]

    def grow(self, states: FloatArray, draws: FloatArray) -> FloatArray:
        return _drawn(self.yearly_matrix, states, draws[0])

    def rough_life_years(self) -> float:
        """Estimate the years taken to reach the worst grade, to foresee a simulation's length."""
        return float((1 / (1 - self.yearly_matrix.diagonal()[self.start : -1])).sum())


def _cycle(component: GradedComponent, policy: Policy, factor: float) -> FloatArray:
    """Return a cycle's tallies, shaped (tally,), with each year discounted by `factor`.

    The years of one interval are summed first, then the geometric series of intervals.
    """
    kept = slice(0 if np.tril(component.yearly_matrix, -1).any() else component.start, None)
    grades = np.arange(len(component.yearly_matrix), dtype=np.float64)[kept]
    year, failing = (
        factor * component.yearly_matrix[kept, kept],
        component.failure_probability(grades),
    )
    ordered = policy.technique.order_probability(grades, policy.threshold)

    between, last = np.zeros(year.shape), year
    for _ in range(policy.interval_years - 1):
        between, last = between + last, (last * (1 - failing)) @ year
    carried = last * (1 - ordered) * (1 - failing)
    entering = np.linalg.solve((np.eye(len(grades)) - carried).T, 1.0 * (grades == component.start))

    unseen, seen = entering @ between, entering @ last
    repaired = seen * ordered
    return np.array(
        [
            unseen.sum() + seen.sum(),
            seen.sum(),
            repaired[grades < policy.threshold].sum(),
            repaired[grades >= policy.threshold].sum(),
            (unseen + seen - repaired) @ failing,
            repaired @ component.repair_cost(grades),
        ]
    )


def solve_grades(
    component: GradedComponent, policies: Sequence[Policy], discount_rate: float = 0
) -> list[Performance]:
    """Cost each policy exactly. Its threshold is the first grade that calls for a repair."""
    performances = []
    for policy in policies:
        plain = _cycle(component, policy, 1)
        discounted = _cycle(component, policy, 1 / (1 + discount_rate)) if discount_rate else plain
        price = policy.technique.price
        performances.append(Performance.of_cycle(plain, discounted, price, component.failure_cost))
    return performances
