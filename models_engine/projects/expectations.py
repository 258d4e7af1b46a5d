"""What follows from each state of a part: the expected readings of every later year.

A *reading* is any number that a part's state gives in a year, such as 1 if its class is within
a bound. Readings are by (year, part, unit, state, reading). A year's *expectation* is by
(part, unit, state, later year × reading), from that year on.
"""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.projects.blocks import Block
from models_engine.projects.portfolio import Treatment
from models_engine.risk.criticality import ROUNDING


def _preceded(readings: np.ndarray, transition: FloatArray, following: FloatArray) -> FloatArray:
    """Return a year's expectation, from its own readings and the next year's expectation."""
    count = readings.shape[-1]
    expectation = np.empty((*readings.shape[:-1], count + following.shape[-1]))
    expectation[..., :count] = readings
    np.matmul(transition, following, out=expectation[..., count:])
    return expectation


def _expectations(transition: FloatArray, readings: np.ndarray) -> list[FloatArray]:
    """Return the expectation of every year, and an empty one for the year after the last."""
    years, count = len(readings), readings.shape[-1]
    if (readings == readings[0]).all():
        # Only the delay matters, so all years share the first one's, which is built by doubling.
        first, power = readings[0].astype(float), transition
        while (missing := years * count - first.shape[-1]) > 0:
            first, power = np.concatenate([first, power @ first[..., :missing]], -1), power @ power
        return [first[..., : left * count] for left in range(years, -1, -1)]
    expectations = [np.empty((*readings.shape[1:-1], 0))]
    for yearly in readings[::-1]:
        expectations.append(_preceded(yearly, transition, expectations[-1]))
    return expectations[::-1]


@dataclass(frozen=True)
class StandingExpectation:
    """What follows a standing plan's works in each year, its later firings included."""

    expectations: list[FloatArray]
    refirings: FloatArray
    """Their cost in each account and then their chance, by (year, unit, state, later year, ·)."""


class Expectations:
    """The expectations of a block's parts, without works and after a treatment."""

    def __init__(self, block: Block, readings: np.ndarray) -> None:
        self._block, self._readings = block, readings
        self.untreated = _expectations(block.transition, readings)
        self._renewed: list[FloatArray] | None = None

    def changes_ageing(self, treatment: Treatment) -> bool:
        """Return whether some part ages otherwise after the treatment than before it."""
        cohorts = self._block.portfolio.cohorts
        return any(
            (treatment.replaces_structure and cohorts[number].renewed_law is not None)
            or (number in treatment.effects and treatment.effects[number].protected_years > 0)
            for number in self._block.members
        )

    def after(self, treatment: Treatment, step: int) -> FloatArray:
        """Return the expectation from the states that the treatment leaves in the year `step`."""
        expectation = self.untreated[step]
        if not self.changes_ageing(treatment):
            return expectation
        if treatment.replaces_structure:
            self._renewed = self._renewed or _expectations(self._block.renewed, self._readings)
            expectation = self._renewed[step]
        years = len(self._readings) - step
        by_year = expectation.reshape(*expectation.shape[:-1], years, -1).copy()
        for number, is_member in self._block.members.items():
            if (effect := treatment.effects.get(number)) and effect.protected_years:
                by_year[is_member] = by_year[is_member][:, :, effect.years_aged(np.arange(years))]
        return by_year.reshape(expectation.shape)

    def standing(
        self, treatment: Treatment, trigger: float, prices: FloatArray
    ) -> StandingExpectation:
        """Follow a unit of one part backwards, through the chain on (works pending, true state).

        `prices` are by (year, part, unit, state, account).
        """
        block, steps = self._block, self._block.portfolio.steps
        grades, moves = block.grade[:steps], block.moves(treatment)
        calls = (block.indicators(grades) >= trigger - ROUNDING) & block.in_range(treatment, grades)
        calls &= (block.is_inspected | block.is_modelled)[..., None]
        lead = np.where(block.is_modelled, 0, treatment.lead_years)[..., None]
        firing = np.concatenate([prices, np.ones_like(prices[..., :1])], axis=-1)
        width = steps * firing.shape[-1]

        # Each value holds an expectation, followed by the refirings of every year of the window.
        beyond = self.untreated[steps]
        value = np.concatenate([beyond, np.zeros((*beyond.shape[:-1], width))], axis=-1)
        pending: list[FloatArray] = []
        idle_values: list[FloatArray] = []
        for step in reversed(range(steps)):
            idle, *pending = (
                _preceded(self._readings[step], block.transition, following)
                for following in (value, *pending[: treatment.lead_years])
            )
            paid = np.zeros((*firing.shape[1:-1], steps, firing.shape[-1]))
            paid[..., step, :] = firing[step]
            pending.insert(0, moves[step] @ idle)
            pending[0][..., -width:] += paid.reshape(*paid.shape[:-2], width)
            value = idle
            for delay, due in enumerate(pending):
                value = np.where((calls[step] & (lead == delay))[..., None], due, value)
            idle_values.insert(0, idle)
        refirings = np.array([idle[0, ..., -width:] for idle in idle_values])
        return StandingExpectation(
            [idle[..., :-width] for idle in idle_values],
            refirings.reshape(*refirings.shape[:-1], steps, -1),
        )


def joint(terms: FloatArray, expectation: FloatArray) -> FloatArray:
    """Return the product over the parts of their expected readings, by (unit, term, reading)."""
    product = terms[0] @ expectation[0]
    for part_terms, part_expectation in zip(terms[1:], expectation[1:], strict=True):
        product *= part_terms @ part_expectation
    return np.asarray(product)
