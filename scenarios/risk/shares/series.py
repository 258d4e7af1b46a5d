"""The shares seen, forecast and targeted are lined up year by year. All are percentages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from bridgeapp.ui import colours
from scenarios.risk.shares.ranges import ClassRange, class_ranges, usual_range
from scenarios.stock.schema import ObservedShares

MOST_PAST_YEARS = 5
MET_WITHIN_POINTS = 1e-3
"""Stored shares are rounded, so a target held exactly may seem missed by this much."""


@dataclass(frozen=True)
class ShareGoal:
    """In each of `years`, the classes take at most or at least this share."""

    classes: ClassRange
    percent: float
    years: Sequence[int]
    at_least: bool = False
    by_area: bool = True

    def gap(self, share: float) -> float:
        """Return the points by which a share misses the goal, or 0 if it meets it."""
        missing = self.percent - share if self.at_least else share - self.percent
        return missing if missing > MET_WITHIN_POINTS else 0


@dataclass(frozen=True)
class YearShares:
    """Each class has its share in one year, keyed as in `ConditionClass`."""

    year: int
    source: str
    shares: Mapping[str, float]
    is_observed: bool = False


@dataclass(frozen=True)
class ShareForecast:
    """Each class has a list of shares in the order of `years`, by area and by count."""

    label: str
    years: Sequence[int]
    by_area: Mapping[str, Sequence[float]]
    by_count: Mapping[str, Sequence[float]]
    colour: str = colours.PROGRAMMES["optimised"]

    def by_year(self, by_area: bool) -> dict[int, YearShares]:
        shares = self.by_area if by_area else self.by_count
        return {
            year: YearShares(year, self.label, {key: shares[key][step] for key in shares})
            for step, year in enumerate(self.years if shares else ())
        }


@dataclass(frozen=True)
class ConditionShares:
    """The first forecast is shown class by class, and the others beside it for `watched` alone."""

    observed: ObservedShares
    forecasts: Sequence[ShareForecast] = ()
    goals: Sequence[ShareGoal] = ()
    by_area: bool = True
    chosen: str = ""
    """This is the code of one of `choices`. By default, the first goal's classes are watched."""

    @cached_property
    def choices(self) -> dict[str, ClassRange]:
        targeted = {goal.classes.code: goal.classes for goal in self.goals}
        return class_ranges(self.observed.classes) | targeted

    @cached_property
    def watched(self) -> ClassRange:
        if self.chosen in self.choices:
            return self.choices[self.chosen]
        return self.goals[0].classes if self.goals else usual_range(self.observed.classes)

    @property
    def unit(self) -> str:
        return _("% of deck area") if self.by_area else _("% of structures")

    @cached_property
    def history(self) -> list[YearShares]:
        """These are the years of inspections. The last holds the grades last seen."""
        observed = self.observed
        seen = ShareForecast("", observed.years, observed.by_area, observed.by_count)
        return [
            YearShares(
                year,
                _("Last observed") if year == observed.years[-1] else _("Observed"),
                found.shares,
                is_observed=True,
            )
            for year, found in seen.by_year(self.by_area).items()
        ]

    @property
    def brief_history(self) -> list[YearShares]:
        """These are a few evenly spaced years of the history, up to the last."""
        spacing = -(-len(self.history) // MOST_PAST_YEARS) or 1
        return self.history[::-spacing][::-1]

    @cached_property
    def future(self) -> list[YearShares]:
        """This is the first forecast. The last one, with no works, fills the years before it."""
        if not self.forecasts:
            return []
        main, other = (self.forecasts[end].by_year(self.by_area) for end in (0, -1))
        start = min(main, default=0)
        return [*(found for year, found in other.items() if year < start), *main.values()]

    def goals_on(self, classes: ClassRange) -> dict[int, ShareGoal]:
        """Return by year the strictest goal on these classes, in the measure shown."""
        own = [
            goal for goal in self.goals if goal.classes == classes and goal.by_area == self.by_area
        ]
        own.sort(key=lambda goal: goal.percent if goal.at_least else -goal.percent)
        return dict(sorted({year: goal for goal in own for year in goal.years}.items()))
