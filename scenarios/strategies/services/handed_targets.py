"""A strategy's bounds on shares are restated as the targets of a works programme."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from scenarios.programmes.schema.inputs import (
    CLASS_PREFIX,
    LONGEST_PROGRAMME_YEARS,
    MOST_TARGETS,
    Force,
    TargetUnit,
)
from scenarios.questions.schema import Values
from scenarios.stock.classes import condition_classes
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.schema.choices import CONSTRAINED, SizeUnit
from scenarios.strategies.schema.grades import fractions_of
from scenarios.strategies.schema.outcome import ShareConstraint


@dataclass(frozen=True)
class HandedTargets:
    targets: list[Values]
    left_out: list[ShareConstraint]
    """A programme has no way, or no room, to state these."""
    takes_scopes: bool

    def rows(self, family_ids: Sequence[str]) -> list[Values]:
        """Return the form's rows, once for each of these families if there is room for that."""
        scoped = [row | {"scope": {"family": [pk]}} for row in self.targets for pk in family_ids]
        is_scoped = self.takes_scopes and family_ids[1:] and len(scoped) <= MOST_TARGETS
        return scoped if is_scoped else self.targets


def programme_years(saved: SavedStrategy) -> range:
    return range(saved.inputs.first_year, saved.inputs.last_year + 1)[:LONGEST_PROGRAMME_YEARS]


def handed_targets(saved: SavedStrategy) -> HandedTargets:
    """Return the targets of the programme that is made from a strategy.

    None is required, since whole jobs seldom reach them on the least budget for fractions. Projects
    come as near as they can, and a programme by component only measures them.
    """
    inputs, is_of_projects = saved.inputs, saved.assumptions.overall
    is_sought = is_of_projects and inputs.question in CONSTRAINED
    usual = {
        "unit": (TargetUnit.AREA if inputs.weigh == SizeUnit.AREA else TargetUnit.SHARE).value,
        "force": (Force.SOUGHT if is_sought else Force.MEASURED).value,
    }
    classes = {
        condition.state: CLASS_PREFIX + condition.key
        for condition in condition_classes(saved.network)
        if condition.scale == inputs.scale
    }
    targets: list[Values] = []
    left_out: list[ShareConstraint] = []
    for constraint in saved.outcome.constraints:
        if constraint.is_vacuous:
            continue
        rows = [
            usual | row
            for limit in _on_grades(saved, constraint)
            for row in (
                _for_projects(saved, limit, classes)
                if is_of_projects
                else _for_components(saved, limit)
            )
        ]
        if rows and len(targets) + len(rows) <= MOST_TARGETS:
            targets += rows
        else:
            left_out.append(constraint)
    return HandedTargets(targets, left_out, takes_scopes=is_of_projects)


def _on_grades(saved: SavedStrategy, constraint: ShareConstraint) -> list[ShareConstraint]:
    """Return the constraint itself or, for a distance, the ceilings that it implies.

    Within a distance d of the handback shares, a grade and the worse pass theirs by d / 2 at most.
    """
    if constraint.grades:
        return [constraint]
    shares = fractions_of([saved.inputs.handback_pct])[0]
    ceilings = shares[::-1].cumsum()[::-1] + constraint.bounds[0] / 2
    return [
        ShareConstraint(
            grades=(grade, len(shares) - 1),
            is_floor=False,
            years=constraint.years,
            bounds=[ceiling],
        )
        for grade, ceiling in enumerate(ceilings.tolist())
        if grade and ceiling < 1
    ]


def _first_bad_grade(saved: SavedStrategy, limit: ShareConstraint) -> int | None:
    """Return the grade that a limit holds down with all the worse, if it is of that form.

    A floor on the best grades is such a limit on the others.
    """
    (first, last), worst = limit.grades or (0, 0), len(saved.outcome.labels) - 1
    if limit.is_floor:
        return last + 1 if first == 0 and last < worst else None
    return first if first > 0 and last == worst else None


def _spans(saved: SavedStrategy, limit: ShareConstraint) -> Iterator[tuple[int, int, float]]:
    """Yield first and last years within the programme's, each pair with a bound in per cent.

    A bound that moves is held at its loosest throughout, and at its tightest in that year alone.
    """
    first, last = limit.years[0], min(limit.years[-1], programme_years(saved)[-1])
    if first > last:
        return
    at_ends = (100 * np.interp([first, last], limit.years, limit.bounds)).round(6).tolist()
    ends = sorted(zip(at_ends, (first, last), strict=True), reverse=not limit.is_floor)
    (loosest, _year), (tightest, year) = ends
    yield first, last, loosest
    if tightest != loosest:
        yield year, year, tightest


def _for_projects(
    saved: SavedStrategy, limit: ShareConstraint, classes: dict[int, str]
) -> Iterator[Values]:
    """Yield a limit's rows, unless it cuts through a class. `classes` are keyed by first grade."""
    grade = _first_bad_grade(saved, limit)
    if grade is None or grade not in classes:
        return
    if limit.is_floor:
        grade = max(first for first in classes if first < grade)
    end = programme_years(saved)[-1]
    for first, last, bound in _spans(saved, limit):
        yield {
            "state": classes[grade],
            "at_least" if limit.is_floor else "at_most": bound,
            "year": first if first < last else None,
            "until": last if last < end else None,
        }


def _for_components(saved: SavedStrategy, limit: ShareConstraint) -> Iterator[Values]:
    """Yield a limit's rows as ceilings, which this basis can only hold until its last year."""
    grade, end = _first_bad_grade(saved, limit), programme_years(saved)[-1]
    for first, last, bound in _spans(saved, limit):
        if grade is not None and last == end:
            yield {
                "state": f"{saved.inputs.scale}:{grade}",
                "at_most": round(100 - bound, 6) if limit.is_floor else bound,
                "year": first if first < last else None,
            }
