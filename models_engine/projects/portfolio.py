"""What projects are planned for: structures, their parts and trades, and the treatments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.risk.criticality import ROUNDING, CriticalityGrid, danger_class


class WorkType(IntEnum):
    """The first two types of work are paid from the preventive envelope, where there is one."""

    MAINTENANCE = 0
    PRESERVATION = 1
    REHABILITATION = 2
    REPLACEMENT = 3


@dataclass(frozen=True)
class PartCohort:
    """Parts of one kind that share an ageing law and a scale; arrays have one entry a part.

    A grade is a position in `grade_indicators`, 0 being the best. A state of the law has the
    first grade whose indicator is at least its own.
    """

    structure: IntArray
    """Positions in `Portfolio.area`. A structure may have several parts of one kind."""
    law: AgeingLaw
    """It starts in the first year, so it holds the ageing since the last inspection."""
    grade_indicators: Sequence[float]
    last_seen: IntArray | None
    """The grade last seen. None for a duration or chloride law: the modelled grade is known."""
    coefficient: FloatArray
    gravity: IntArray
    trade: int = 0
    """A position in `Portfolio.trades`."""
    bears_on_stake: bool = True
    grade_classes: Sequence[int] | None = None
    """The class of each grade, 0 being the best, if these parts set their structure's class."""
    urgent_grade: int | None = None
    """A part seen at this grade or worse makes its structure urgent."""
    flagged: BoolArray | None = None
    """Parts that are urgent today whatever their grade."""
    renewed_law: AgeingLaw | None = None
    """How the parts age, through the same states, once their structure is replaced."""
    failing_from: FloatArray | None = None
    """From this indicator on, each has the highest danger whatever its coefficient."""

    def dangers(self, indicators: FloatArray) -> IntArray:
        """Return the class of danger of indicators that are by (state, part)."""
        return danger_class(indicators, self.coefficient, self.failing_from)

    def grades(self, step: int) -> IntArray:
        """Return the grade of each state in the year `step`, by (state, part)."""
        grades = np.searchsorted(self.grade_indicators, self.law.indicators(step) - ROUNDING)
        return np.minimum(grades, len(self.grade_indicators) - 1)

    def known_grades(self, step: int) -> IntArray:
        """Return each part's grade as known today: last seen, or modelled for the year `step`."""
        if self.last_seen is not None:
            return self.last_seen
        state = self.law.initial_shares().argmax(axis=0)
        return self.grades(step)[state, np.arange(len(state))]


@dataclass(frozen=True)
class Trade:
    """Kinds of part that are inspected and treated together; a structure has one plan for each."""

    inspections: BoolArray
    """Whether the trade's parts are rated, by (year, structure), over the planning window."""


@dataclass(frozen=True)
class PartEffect:
    """What a treatment does to the parts of one cohort, by the grade that the works find."""

    leaves: Sequence[int | None]
    """The grade left, or None where the part is not touched. A new part is 0 throughout."""
    prices: FloatArray
    """By (grade found, part), in the first year's money, mark-ups included."""
    ageing_factor: float = 1
    protected_years: int = 0
    """For so many years after the works, the parts age at `ageing_factor` times their pace."""
    work_types: Sequence[WorkType] | None = None
    """By grade found, where the price is not all of the treatment's own type."""

    def years_aged(self, years: IntArray) -> IntArray:
        """Return the whole years of ageing that a part has undergone, `years` after the works."""
        protected = np.minimum(years, self.protected_years)
        slowed = np.rint(self.ageing_factor * protected).astype(np.int64)
        return slowed + years - protected


@dataclass(frozen=True)
class Treatment:
    """Works on one trade of a structure. Mappings are keyed by position in `Portfolio.cohorts`."""

    work_type: WorkType
    effects: Mapping[int, PartEffect]
    """The parts of other cohorts are not touched."""
    triggers: Sequence[float]
    """Indicators at which a plan may call for it, once the trade's worst part is seen there or
    worse. The least is the need without which it is not eligible: 1 for any structure. With no
    trigger, the treatment can only be imposed."""
    fixed_sum: FloatArray
    """By structure, in the first year's money."""
    trade: int = 0
    lead_years: int = 1
    """From the inspection that shows the need, or from today, to the works."""
    structures: BoolArray | None = None
    """The structures that may receive it; by default all."""
    seen_ranges: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """The best and the worst grade at which every part of a cohort must have been seen."""
    may_stand: bool = False
    """Where the trade is a single part, a plan may fire again after each later inspection."""
    replaces_structure: bool = False
    """Parts then follow their `renewed_law`, and those without an effect become new at no price.
    A structure with several trades is replaced only by order, or if it is urgent and nothing
    else is eligible; it then has no other plan."""


@dataclass(frozen=True)
class Portfolio:
    """The structures to plan for, with their parts and the treatments that they can receive."""

    area: FloatArray
    """The deck area of each structure."""
    cohorts: Sequence[PartCohort]
    trades: Sequence[Trade]
    treatments: Sequence[Treatment]
    grid: CriticalityGrid = field(default_factory=CriticalityGrid)
    centre: IntArray | None = None
    """By structure, which of `ProjectTerms.centre_shares` pays."""

    @property
    def steps(self) -> int:
        """The number of years in the planning window."""
        return len(self.trades[0].inspections)

    @property
    def classes(self) -> int:
        """The number of condition classes."""
        return 1 + max(max(cohort.grade_classes or [0]) for cohort in self.cohorts)

    def known_grades(self, step: int) -> list[IntArray]:
        """Return, for each cohort, the grades known today for the year `step`."""
        return [cohort.known_grades(step) for cohort in self.cohorts]

    def grades_left(self, treatment: Treatment, cohort: int) -> Sequence[int | None]:
        """Return the grade that a treatment leaves by grade found; None if it does nothing."""
        if cohort in treatment.effects:
            return treatment.effects[cohort].leaves
        left = 0 if treatment.replaces_structure else None
        return [left] * len(self.cohorts[cohort].grade_indicators)
