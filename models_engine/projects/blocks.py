"""Units of one trade and size, side by side in arrays that are small enough to stay in cache.

In a block, arrays start with the axes (part, unit). States are padded to the most that any has.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.projects.portfolio import PartCohort, Portfolio, Treatment, WorkType
from models_engine.projects.units import Units
from models_engine.risk.criticality import CLASSES, CriticalityGrid

BLOCK_PARTS = 400


def ranked_cells(grid: CriticalityGrid) -> IntArray:
    """Return the grid's cells, numbered row by row, from the least criticality to the most."""
    return np.argsort(np.ravel(grid.values), kind="stable")


def _transition(law: AgeingLaw) -> FloatArray:
    """Return the yearly chances by (part, from, to)."""
    states, parts = law.initial_shares().shape
    rows = [law.age(np.tile(start[:, None], parts)) for start in np.eye(states)]
    return np.ascontiguousarray(np.transpose(rows, (2, 0, 1)))


class CohortTables:
    """What a cohort's law says over the years valued, in arrays whose first axis is the part."""

    def __init__(self, cohort: PartCohort, steps: int, years: int) -> None:
        self.initial = cohort.law.initial_shares().T
        self.transition = _transition(cohort.law)
        self.renewed = _transition(cohort.renewed_law) if cohort.renewed_law else self.transition
        self.known = np.array([cohort.known_grades(step) for step in range(steps)]).T
        """By (part, year)."""
        self.grade = np.empty((len(self.initial), years, self.initial.shape[1]), dtype=np.int8)
        self.danger = np.empty_like(self.grade)
        for step in range(years):
            self.grade[:, step] = cohort.grades(step).T
            self.danger[:, step] = cohort.dangers(cohort.law.indicators(step)).T


class Parts:
    """The tables of every cohort, from which blocks are cut."""

    def __init__(self, portfolio: Portfolio, years_after: int) -> None:
        self.portfolio = portfolio
        self.years = portfolio.steps + years_after
        self.tables = [
            CohortTables(cohort, portfolio.steps, self.years) for cohort in portfolio.cohorts
        ]
        self.most_grades = max(len(cohort.grade_indicators) for cohort in portfolio.cohorts)
        self._states_left = {
            id(treatment): self._tabulate(treatment) for treatment in portfolio.treatments
        }

    def states_left(self, treatment: Treatment) -> IntArray:
        """Return the state that works leave by (year, cohort, grade found), or -1 if untouched."""
        return self._states_left[id(treatment)]

    def _tabulate(self, treatment: Treatment) -> IntArray:
        portfolio = self.portfolio
        reached = np.full((portfolio.steps, len(portfolio.cohorts), self.most_grades), -1)
        for number, cohort in enumerate(portfolio.cohorts):
            for found, left in enumerate(portfolio.grades_left(treatment, number)):
                if left is not None:
                    reached[:, number, found] = [
                        cohort.law.state_after_works(step, cohort.grade_indicators[left])
                        for step in range(portfolio.steps)
                    ]
        return reached

    def blocks(self, units: Units, chosen: IntArray) -> Iterator["Block"]:
        """Yield the units `chosen` in blocks. Like ones go together, and so share their zeros."""
        portfolio = self.portfolio
        worst = units.largest([table.known[:, 0] for table in self.tables])
        calendars = np.array(
            [2 ** np.arange(portfolio.steps) @ trade.inspections for trade in portfolio.trades]
        )
        calendar = calendars[units.trade, units.structure]
        shape = units.sizes * len(portfolio.trades) + units.trade
        chosen = chosen[np.lexsort((calendar[chosen], worst[chosen], shape[chosen]))]
        for alike in np.split(chosen, np.flatnonzero(np.diff(shape[chosen])) + 1):
            size = int(units.sizes[alike].max(initial=1))
            count = max(BLOCK_PARTS // size, 1)
            for first in range(0, len(alike), count):
                members = alike[first : first + count]
                positions = units.first_part[members] + np.arange(size)[:, None]
                yield Block(
                    self,
                    members,
                    units.structure[members],
                    int(units.trade[members[0]]),
                    units.cohort[positions],
                    units.part[positions],
                )


@dataclass(frozen=True)
class Block:
    """Some units, and the tables of their parts."""

    parts: Parts
    units: IntArray
    structure: IntArray
    trade: int
    cohort: IntArray
    part: IntArray

    @property
    def portfolio(self) -> Portfolio:
        return self.parts.portfolio

    @cached_property
    def members(self) -> dict[int, BoolArray]:
        """Where the parts of each cohort lie."""
        return {int(number): self.cohort == number for number in np.unique(self.cohort)}

    def gather(self, by_cohort: Sequence[np.ndarray]) -> np.ndarray:
        """Pick this block's parts from arrays whose first axis is the part, and pad with zeros."""
        shape = np.max([by_cohort[number].shape[1:] for number in self.members], axis=0)
        dtype = np.result_type(*(by_cohort[number] for number in self.members))
        gathered = np.zeros((*self.cohort.shape, *shape), dtype=dtype)
        for number, is_member in self.members.items():
            own = by_cohort[number]
            place: tuple[BoolArray | slice, ...] = (is_member, *map(slice, own.shape[1:]))
            gathered[place] = own[self.part[is_member]]
        return gathered

    def by_grade(self, by_cohort: Sequence[Sequence[float]], grades: np.ndarray) -> FloatArray:
        """Look up `grades`, whose last axes are (part, unit, state), in each cohort's own list."""
        table = np.zeros((len(by_cohort), self.parts.most_grades))
        for row, values in zip(table, by_cohort, strict=True):
            row[: len(values)] = values
        return table.take(self.cohort[..., None] * table.shape[1] + grades)

    @cached_property
    def initial(self) -> FloatArray:
        """The chance of each state in the first year, by (part, unit, state)."""
        return self.gather([table.initial for table in self.parts.tables])

    @cached_property
    def transition(self) -> FloatArray:
        """The yearly chances by (part, unit, from, to)."""
        return self.gather([table.transition for table in self.parts.tables])

    @cached_property
    def renewed(self) -> FloatArray:
        """The yearly chances once the structure is replaced."""
        return self.gather([table.renewed for table in self.parts.tables])

    @cached_property
    def grade(self) -> ByteArray:
        """The grade of each state, by (year, part, unit, state)."""
        return np.moveaxis(self.gather([table.grade for table in self.parts.tables]), 2, 0)

    @cached_property
    def danger(self) -> ByteArray:
        """The danger class by (year, part, unit, state), which is 0 for a padded state."""
        return np.moveaxis(self.gather([table.danger for table in self.parts.tables]), 2, 0)

    @cached_property
    def known(self) -> IntArray:
        """The grade that is known today for each year, by (year, part, unit, 1)."""
        known = self.gather([table.known for table in self.parts.tables])
        return np.moveaxis(known, 2, 0)[..., None]

    @cached_property
    def is_modelled(self) -> BoolArray:
        """Whether a part's grade is known without inspections, by (part, unit)."""
        flags = np.array([cohort.last_seen is None for cohort in self.portfolio.cohorts])
        return np.asarray(flags[self.cohort])

    @property
    def is_inspected(self) -> BoolArray:
        """Whether an inspection tells a part's grade, by (year, part, unit)."""
        calendar = self.portfolio.trades[self.trade].inspections[:, self.structure]
        return np.asarray(calendar[:, None] & ~self.is_modelled)

    @cached_property
    def rank(self) -> IntArray:
        """The rank of each state's cell in the grid, by (year, part, unit, state), or -1."""
        cohorts = self.portfolio.cohorts
        gravity = self.gather(
            [cohort.gravity[:, None] * cohort.bears_on_stake for cohort in cohorts]
        )
        ranks = np.full((CLASSES + 1, CLASSES + 1), -1)
        ranks[1:, 1:] = np.argsort(ranked_cells(self.portfolio.grid)).reshape(CLASSES, CLASSES)
        return ranks.take(self.danger * (CLASSES + 1) + gravity)

    def indicators(self, grades: np.ndarray) -> FloatArray:
        """Return the indicators of `grades`, whose last axes are (part, unit, state)."""
        return self.by_grade([cohort.grade_indicators for cohort in self.portfolio.cohorts], grades)

    def in_range(self, treatment: Treatment, grades: np.ndarray) -> BoolArray:
        """Return which of `grades`, ending in (part, unit, state), the treatment admits."""
        ranges = np.array(
            [
                treatment.seen_ranges.get(number, (0, len(cohort.grade_indicators)))
                for number, cohort in enumerate(self.portfolio.cohorts)
            ]
        )[self.cohort]
        return np.asarray((grades >= ranges[..., :1]) & (grades <= ranges[..., 1:]))

    def moves(self, treatment: Treatment) -> FloatArray:
        """Return 1 where the works take a state to another, by (year, part, unit, from, to)."""
        steps, states = self.portfolio.steps, self.initial.shape[-1]
        reached = self.parts.states_left(treatment)
        years = np.arange(steps)[:, None, None, None]
        state = reached[years, self.cohort[..., None], self.grade[:steps]]
        return np.eye(states).take(np.where(state < 0, np.arange(states), state), axis=0)

    def prices(self, treatment: Treatment, accounts: IntArray) -> FloatArray:
        """Return the first year's prices by (year, part, unit, state found, account).

        `accounts` gives the account that pays for each type of work. The fixed sum is shared
        equally among the parts, since they are all present whenever a plan fires.
        """
        grades = self.parts.most_grades
        paid_by = np.eye(accounts.max() + 1)[accounts]
        by_grade = np.zeros((*self.cohort.shape, grades, paid_by.shape[1]))
        for number, is_member in self.members.items():
            if effect := treatment.effects.get(number):
                types = effect.work_types or [treatment.work_type] * len(effect.leaves)
                own = effect.prices[:, self.part[is_member]].T
                by_grade[is_member, : len(types)] = own[..., None] * paid_by[list(types)]
        fixed_share = treatment.fixed_sum[self.structure] / len(self.cohort)
        by_grade += fixed_share[:, None, None] * paid_by[treatment.work_type]
        firsts = np.arange(self.cohort.size).reshape(*self.cohort.shape, 1) * grades
        found = firsts + self.grade[: self.portfolio.steps]
        return by_grade.reshape(-1, paid_by.shape[1]).take(found, axis=0)


BY_WORK_TYPE = np.arange(len(WorkType))
"""The accounts that keep each type of work apart."""
