"""A portfolio is laid out here in the flat tables that compiled loops read.

Parts are numbered cohort after cohort. A *unit* is the parts of one trade on one structure.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.projects.blocks import ranked_cells
from models_engine.projects.eligibility import may_receive
from models_engine.projects.portfolio import PartCohort, Portfolio
from models_engine.projects.units import Units
from models_engine.risk.criticality import CLASSES, ROUNDING
from models_engine.sampling import SampledLaw, StateTable

NONE = -1
"""This stands for no grade, class, rank or treatment."""


class PartTables(NamedTuple):
    """These say what each level of each part means, and which parts go together."""

    cohort: ByteArray
    grade: ByteArray
    danger: ByteArray
    rank: ByteArray
    """These three are by (part, level). A rank orders the cells of the grid of criticality."""
    level_left: ByteArray
    """Works that leave a grade leave this level, by (part, grade)."""
    is_flagged: BoolArray
    indicator: FloatArray
    condition: ByteArray
    is_urgent: BoolArray
    """These three are by (cohort, grade). The condition is the class."""
    members: IntArray
    """The parts are listed in order of unit."""
    first_member: IntArray
    structure: IntArray
    trade: IntArray
    """These three are by unit, and the first ends with the number of parts."""
    first_unit: IntArray
    """This is by structure, and ends with the number of units."""


class TreatmentTables(NamedTuple):
    """Every table has the treatment as its first axis."""

    trade: IntArray
    lead: IntArray
    need: FloatArray
    work_type: IntArray
    replaces: BoolArray
    may_stand: BoolArray
    protected_years: IntArray
    admits: BoolArray
    fixed_sum: NDArray[np.float32]
    """These two are by structure."""
    leaves: ByteArray
    is_in_range: BoolArray
    paid_as: ByteArray
    """These three are by (cohort, grade). The last is a type of work."""
    is_paused: BoolArray
    """A protected part does not age in some of the years after the works, by (cohort, year)."""
    protects: BoolArray
    price_row: IntArray
    """These two are by cohort. A part's row in `prices` is its own number plus this one."""
    has_price: BoolArray
    prices: NDArray[np.float32]
    """This alone is by (row, grade)."""


def state_table_of(cohort: PartCohort) -> StateTable:
    """Return levels that tell apart a cohort's grades and its classes of danger."""
    if not isinstance(cohort.law, SampledLaw):
        raise TypeError("Only a law that has a `state_table` can be simulated.")
    dangers = (np.arange(2, CLASSES + 1)[:, None] - ROUNDING) / cohort.coefficient
    grades = np.outer(np.add(cohort.grade_indicators, ROUNDING), np.ones(len(cohort.structure)))
    return cohort.law.state_table(np.vstack([dangers, grades]))


def cohort_spans(portfolio: Portfolio) -> list[slice]:
    ends = np.cumsum([len(cohort.structure) for cohort in portfolio.cohorts]).tolist()
    return list(map(slice, [0, *ends], ends))


def most_grades(portfolio: Portfolio) -> int:
    return max(len(cohort.grade_indicators) for cohort in portfolio.cohorts)


def part_tables(portfolio: Portfolio, units: Units, tables: Sequence[StateTable]) -> PartTables:
    spans, cohorts, grades = cohort_spans(portfolio), portfolio.cohorts, most_grades(portfolio)
    count, levels = spans[-1].stop, max(len(table.indicators) for table in tables)
    grade, danger, rank = np.zeros((3, count, levels), dtype=np.int8)
    level_left, is_flagged = np.zeros((count, grades), dtype=np.int8), np.zeros(count, dtype=bool)
    indicator = np.zeros((len(cohorts), grades))
    condition = np.full(indicator.shape, NONE, dtype=np.int8)
    is_urgent = np.zeros(indicator.shape, dtype=bool)
    ranks = np.argsort(ranked_cells(portfolio.grid)).reshape(CLASSES, CLASSES)
    for number, (cohort, table, span) in enumerate(zip(cohorts, tables, spans, strict=True)):
        scale, columns = cohort.grade_indicators, np.arange(len(cohort.structure))
        padded = table.indicators[np.minimum(np.arange(levels), len(table.indicators) - 1)]
        grade[span] = np.minimum(np.searchsorted(scale, padded - ROUNDING), len(scale) - 1).T
        danger[span] = cohort.dangers(padded).T
        cells = ranks[danger[span] - 1, cohort.gravity[:, None] - 1]
        rank[span] = cells if cohort.bears_on_stake else NONE
        for left, value in enumerate(scale):
            level_left[span, left] = table.level_of(np.full(len(columns), value), columns)
        indicator[number, : len(scale)] = scale
        if cohort.grade_classes is not None:
            condition[number, : len(scale)] = cohort.grade_classes
        if cohort.urgent_grade is not None:
            is_urgent[number, cohort.urgent_grade :] = True
        if cohort.flagged is not None:
            is_flagged[span] = cohort.flagged
    sizes = [span.stop - span.start for span in spans]
    return PartTables(
        cohort=np.repeat(np.arange(len(cohorts), dtype=np.int8), sizes),
        grade=grade,
        danger=danger,
        rank=rank,
        level_left=level_left,
        is_flagged=is_flagged,
        indicator=indicator,
        condition=condition,
        is_urgent=is_urgent,
        members=np.array([span.start for span in spans])[units.cohort] + units.part,
        first_member=units.first_part,
        structure=units.structure,
        trade=units.trade,
        first_unit=np.searchsorted(units.structure, np.arange(len(portfolio.area) + 1)),
    )


def treatment_tables(portfolio: Portfolio) -> TreatmentTables:
    treatments, spans, grades = (
        portfolio.treatments,
        cohort_spans(portfolio),
        most_grades(portfolio),
    )
    shape, by_structure = (len(treatments), len(spans)), (len(treatments), len(portfolio.area))
    leaves = np.full((*shape, grades), NONE, dtype=np.int8)
    is_in_range, paid_as = np.ones(leaves.shape, dtype=bool), np.zeros_like(leaves)
    is_paused = np.zeros((*shape, portfolio.steps), dtype=bool)
    protected_years, price_row = np.zeros((2, *shape), dtype=np.int64)
    has_price, prices, rows = np.zeros(shape, dtype=bool), [np.zeros((0, grades))], 0
    for number, treatment in enumerate(treatments):
        paid_as[number] = treatment.work_type
        for cohort, span in enumerate(spans):
            left = portfolio.grades_left(treatment, cohort)
            leaves[number, cohort, : len(left)] = [
                NONE if states is None else states for states in left
            ]
            best, worst = treatment.seen_ranges.get(cohort, (0, grades))
            is_in_range[number, cohort] = np.isin(np.arange(grades), range(best, worst + 1))
            if not (effect := treatment.effects.get(cohort)):
                continue
            if effect.work_types:
                paid_as[number, cohort, : len(left)] = effect.work_types
            aged = effect.years_aged(np.arange(portfolio.steps))
            is_paused[number, cohort, 1:] = np.diff(aged) == 0
            protected_years[number, cohort] = effect.protected_years
            has_price[number, cohort], price_row[number, cohort] = True, rows - span.start
            prices.append(np.pad(effect.prices.T, ((0, 0), (0, grades - len(left)))))
            rows += len(prices[-1])
    admits = [may_receive(portfolio, treatment) for treatment in treatments]
    fixed_sums = [treatment.fixed_sum for treatment in treatments]
    return TreatmentTables(
        trade=np.array([treatment.trade for treatment in treatments], dtype=np.int64),
        lead=np.array([treatment.lead_years for treatment in treatments], dtype=np.int64),
        need=np.array([min(treatment.triggers, default=np.inf) for treatment in treatments])
        - ROUNDING,
        work_type=np.array([treatment.work_type for treatment in treatments], dtype=np.int64),
        replaces=np.array([treatment.replaces_structure for treatment in treatments], dtype=bool),
        may_stand=np.array([treatment.may_stand for treatment in treatments], dtype=bool),
        protected_years=protected_years.max(axis=1),
        admits=np.array(admits, dtype=bool).reshape(by_structure),
        fixed_sum=np.array(fixed_sums, dtype=np.float32).reshape(by_structure),
        leaves=leaves,
        is_in_range=is_in_range,
        paid_as=paid_as,
        is_paused=is_paused,
        protects=protected_years > 0,
        price_row=price_row,
        has_price=has_price,
        prices=np.ascontiguousarray(np.vstack(prices), dtype=np.float32),
    )
