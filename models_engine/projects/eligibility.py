"""The rules that are judged on seen grades: triggers, eligibility and urgency.

`seen` holds, for each cohort, the grade of each of its parts. Answers are by structure.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from models_engine.arrays import BoolArray, IntArray
from models_engine.projects.portfolio import PartCohort, Portfolio, Treatment
from models_engine.risk.criticality import ROUNDING


def with_any(portfolio: Portfolio, marks: Iterable[tuple[PartCohort, BoolArray]]) -> BoolArray:
    """Return which structures have a part that is marked in one of these cohorts."""
    found = np.zeros(len(portfolio.area), dtype=bool)
    for cohort, is_marked in marks:
        found[cohort.structure[is_marked]] = True
    return found


def is_triggered(
    portfolio: Portfolio, trade: int, trigger: float, seen: Sequence[IntArray]
) -> BoolArray:
    """Return where a part of the trade is seen at the indicator `trigger`, or worse."""
    return with_any(
        portfolio,
        (
            (cohort, np.asarray(cohort.grade_indicators)[grades] >= trigger - ROUNDING)
            for cohort, grades in zip(portfolio.cohorts, seen, strict=True)
            if cohort.trade == trade
        ),
    )


def may_receive(portfolio: Portfolio, treatment: Treatment) -> BoolArray:
    """Return the structures that the treatment admits and has a part to work on."""
    is_touched = np.zeros(len(portfolio.area), dtype=bool)
    for number in treatment.effects:
        is_touched[portfolio.cohorts[number].structure] = True
    return is_touched if treatment.structures is None else is_touched & treatment.structures


def is_eligible(portfolio: Portfolio, treatment: Treatment, seen: Sequence[IntArray]) -> BoolArray:
    """Return where the treatment's need is seen, with every part within its range of grades."""
    is_outside = with_any(
        portfolio,
        (
            (portfolio.cohorts[number], (seen[number] < best) | (seen[number] > worst))
            for number, (best, worst) in treatment.seen_ranges.items()
        ),
    )
    need = min(treatment.triggers, default=np.inf)
    is_needed = is_triggered(portfolio, treatment.trade, need, seen)
    return may_receive(portfolio, treatment) & is_needed & ~is_outside


def urgent_parts(cohort: PartCohort, seen: IntArray) -> BoolArray:
    """Return which parts are flagged, or seen at their cohort's urgent grade or worse."""
    is_urgent = np.zeros(len(seen), dtype=bool) if cohort.flagged is None else cohort.flagged
    return is_urgent if cohort.urgent_grade is None else is_urgent | (seen >= cohort.urgent_grade)


def treats_urgent_part(
    portfolio: Portfolio, treatment: Treatment, seen: Sequence[IntArray]
) -> BoolArray:
    """Return where the treatment works on an urgent part, and leaves none of its trade as it is.

    A part that is only flagged may be at a grade that no action suits, so it may be left.
    """
    treated, left = [], []
    for number, (cohort, grades) in enumerate(zip(portfolio.cohorts, seen, strict=True)):
        if cohort.trade == treatment.trade or treatment.replaces_structure:
            leaves = portfolio.grades_left(treatment, number)
            is_touched = np.array([grade is not None for grade in leaves])[grades]
            treated.append((cohort, urgent_parts(cohort, grades) & is_touched))
            if cohort.urgent_grade is not None:
                left.append((cohort, (grades >= cohort.urgent_grade) & ~is_touched))
    return with_any(portfolio, treated) & ~with_any(portfolio, left)
