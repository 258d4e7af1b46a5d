"""A new deck with a wearing course is compared with a bare one; neither has local repairs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from models_engine.arrays import FloatArray
from models_engine.studies.deck.lines import BEST_RATING, Life, Lines
from models_engine.studies.deck.terms import Terms


@dataclass(frozen=True)
class Overlay:
    """An overlay's costs are for a m², and its paces in points a year."""

    construction_cost: float = 915
    first_cost: float = 15
    renewal_cost: float = 100
    renewal_years: int = 10
    early_pace: float = 0.08
    early_years: int = 25
    late_pace: float = 0.16

    def ratings(self, lines: Lines) -> FloatArray:
        ages = np.arange(self.early_years + BEST_RATING / self.late_pace)
        early = np.minimum(ages, self.early_years)
        lost = self.early_pace * early + self.late_pace * (ages - early)
        return lines.until_closed(BEST_RATING - lost)


@dataclass(frozen=True)
class OverlayWorth:
    """The life of an overlaid deck is set beside that of a bare one."""

    overlaid: Life
    bare: Life
    """This bare deck closes at the end of its life, as in the paper's variant A."""
    rebuilt: Life
    """This one is rebuilt while the overlaid deck lasts, with no residual value: variant B."""

    @property
    def gain_if_closed(self) -> float:
        return self.overlaid.balance - self.bare.balance

    @property
    def gain_if_rebuilt(self) -> float:
        return self.overlaid.balance - self.rebuilt.balance


def overlay(terms: Terms, lines: Lines, course: Overlay, benefit: float) -> OverlayWorth:
    """Compare a new deck's life with this overlay and without it."""
    covered, bare = course.ratings(lines), lines.ratings_from(BEST_RATING)
    years, cost = len(covered), course.construction_cost
    renewals = [(year, course.renewal_cost) for year in range(0, years, course.renewal_years)[1:]]
    rebuilds = [(year, terms.rebuild_cost) for year in range(len(bare), years, len(bare))]
    return OverlayWorth(
        Life.along(covered, terms, benefit, renewals, cost + course.first_cost),
        Life.along(bare, terms, benefit, (), cost),
        Life.along(np.resize(bare, max(years, len(bare))), terms, benefit, rebuilds, cost),
    )


def break_even_rate(gain_at: Callable[[float], float], rates: FloatArray) -> float | None:
    """Return the first rate at which a gain turns into a loss, within the ascending `rates`."""
    pays = np.array([gain_at(rate) > 0 for rate in rates])
    turns = np.flatnonzero(pays[:-1] & ~pays[1:])
    return float(brentq(gain_at, rates[turns[0]], rates[turns[0] + 1])) if len(turns) else None
