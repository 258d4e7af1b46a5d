"""A strategy's outcome gives amounts by period, and shares by (year, grade).

Its years are the one before the first, then the last of each period.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.formats import plural_count, significant
from scenarios.results.schema import Json, Record, Versioned
from scenarios.strategies.schema.grades import span_in_words

MET_WITHIN = 1e-6
OVERSPEND_TOLERANCE = 1e-5


def in_points(written: str) -> str:
    return ngettext("%s point", "%s points", plural_count(written)) % written


class ShareConstraint(Record):
    """A constraint bounds the share of a span of grades in each of its years."""

    grades: tuple[int, int] | None
    """None stands for the distance to the handback shares."""
    is_floor: bool
    years: list[int]
    bounds: list[float]

    @property
    def is_vacuous(self) -> bool:
        """Tell whether any shares would meet it, as they do "at most 100 %"."""
        whole = 0 if self.is_floor else 1
        return self.grades is not None and np.allclose(self.bounds, whole, rtol=0)

    def in_words(self, labels: Sequence[str]) -> str:
        years = self.years
        first, last = (significant(100 * self.bounds[end], 5) for end in (0, -1))
        if self.grades is None:
            text = _("Within %(points)s of the handback shares in %(year)s")
            return text % {"points": in_points(first), "year": years[0]}
        text = (
            _("At least %(share)s %% %(grades)s in %(years)s")
            if self.is_floor
            else _("At most %(share)s %% %(grades)s in %(years)s")
        )
        return text % {
            "share": first if first == last else f"{first} → {last}",
            "grades": span_in_words(labels, *self.grades),
            "years": f"{years[0]}–{years[-1]}" if years[1:] else years[0],
        }


class SolvedConstraint(ShareConstraint):
    excess: float
    """The bound is passed by this share in its worst year. A negative excess is slack."""
    dual: float | None
    """The duals of all its years are added up. A strategy that was not optimised has none."""

    @property
    def shadow_price(self) -> float | None:
        """Return the cost of tightening the bound; None for a ceiling that is already zero."""
        return self.dual if self.is_floor or any(self.bounds) else None


class Trajectory(Record):
    """A trajectory follows all the families together under one maintenance rule."""

    shares: list[list[float]]
    mean_grades: list[float]
    spend: list[float]
    present_cost: float
    backlog: float
    """Pages call this the cost to restore, since a programme's backlog is another figure."""


class InfeasibleYear(Record):
    fails_in: int


class FamilyOutcome(Record):
    name: str
    structures: int
    size: float
    """The size is the family's weight in the shares, in m² or in structures."""
    quantity: float
    """Costs are proportional to the quantity, in m² or in structures."""
    ageing: list[list[float]]
    """The transition matrix over one period is shaped (from, to)."""
    matrices: list[list[list[float]]]
    """The maintenance matrices are shaped (period, from, to)."""
    shares: list[list[float]]
    spend: list[float]


class BudgetCurve(Record):
    """Each flat yearly budget gives at best this last mean grade, and this miss of the targets."""

    budgets: list[float]
    grades: list[float]
    misses: list[float]


class ChanceMet(Record):
    """The share of futures that meet a target comes with its Wilson interval."""

    value: float
    low: float
    high: float


class SimulatedStrategy(Record):
    futures: int
    chances: list[ChanceMet]
    """There is one chance for each constraint."""
    chance: ChanceMet | None
    """This is the chance of meeting all the constraints, if there are any."""
    groups: list[float]
    """The same chance is given for each group of futures, for the error of a difference."""
    or_worse: list[list[list[float]]]
    """The 5, 50 and 95 % points of each grade with the worse are shaped (point, year, grade)."""
    spend: list[list[float]]
    """The same points of the spend are shaped (point, period)."""


def _name_the_duals(stored: Json) -> Json:
    """Upgrade version 1, in which duals are called prices and constraints conditions."""
    stored["budget_duals"] = stored.pop("money_prices")
    stored["constraints"] = stored.pop("conditions")
    for constraint in stored["constraints"]:
        constraint["dual"] = constraint.pop("price")
    stored["other_foresight"] = stored.pop("other")
    return stored


class Outcome(Versioned):
    upgrades = (_name_the_duals,)

    years: list[int]
    labels: list[str]
    indicators: list[float]
    strategy: Trajectory
    no_works: Trajectory
    maintained: Trajectory | None
    other_foresight: Trajectory | InfeasibleYear | None
    """The same question is solved with the foresight not asked for, unless the rule was given."""
    budgets: list[float] | None
    budget_duals: list[float] | None
    constraints: list[SolvedConstraint]
    families: list[FamilyOutcome]
    curve: BudgetCurve | None = None
    simulation: SimulatedStrategy | None = None

    @property
    def period_labels(self) -> list[str]:
        return [
            str(end) if end == before + 1 else f"{before + 1}–{end}"
            for before, end in pairwise(self.years)
        ]

    @property
    def shortfalls(self) -> list[float]:
        """Return each period's spend above its budget; nothing if there are no budgets."""
        if self.budgets is None:
            return []
        return [
            spend - budget if spend - budget > OVERSPEND_TOLERANCE * spend else 0.0
            for spend, budget in zip(self.strategy.spend, self.budgets, strict=True)
        ]

    @property
    def chance(self) -> ChanceMet | None:
        """Return the chance of meeting all the targets, if there are any and it was simulated."""
        return self.simulation.chance if self.simulation else None


class Assumptions(Versioned):
    has_placeholders: bool
    """Some cost grid was left at defaults that the owner has not confirmed."""
    areas_assumed: int
    rates_are_borrowed: bool
    overall: bool
    """The families from the inventory are whole structures, not their parts."""
