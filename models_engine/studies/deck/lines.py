"""In the paper's method a rating falls along straight lines, which give the flows of a life."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.studies.deck.terms import Gains, Terms

BEST_RATING = 7
ROUNDING_GUARD = 1e-9


@dataclass(frozen=True)
class Lines:
    """A bare deck loses `pace` points a year, and closes after `closing_years` at rating 1."""

    pace: float = 0.2
    closing_years: int = 5

    def __post_init__(self) -> None:
        if not 0 < self.pace <= 1 or self.closing_years < 1:
            raise ValueError("A deck loses up to a point a year, and lasts a year or more at 1.")

    def until_closed(self, ratings: FloatArray) -> FloatArray:
        """Cut or draw out yearly ratings that reach 1, so that they end in the year of closure."""
        return np.append(ratings[ratings > 1 + ROUNDING_GUARD], np.ones(self.closing_years))

    def ratings_from(self, rating: float) -> FloatArray:
        return self.until_closed(rating - self.pace * np.arange(rating / self.pace))


def classes_of(ratings: FloatArray) -> IntArray:
    """Return the class of each rating, which is rounded up. Rating 7 is class 0."""
    return BEST_RATING - np.ceil(ratings - ROUNDING_GUARD).astype(np.int64)


@dataclass(frozen=True)
class Life:
    """A life holds a deck's rating in each year, and the present values of its flows."""

    ratings: FloatArray
    benefits: float
    upkeep: float
    works: float = 0
    construction: float = 0

    @classmethod
    def along(
        cls,
        ratings: FloatArray,
        terms: Terms,
        benefit: float,
        works: Collection[tuple[int, float]] = (),
        construction: float = 0,
    ) -> "Life":
        """Discount a life's flows from the start of their years. `works` are (year, cost) pairs."""
        classes, weights = classes_of(ratings), terms.discount ** np.arange(len(ratings))
        return cls(
            ratings,
            float(benefit * terms.benefit_shares[classes] @ weights),
            float(terms.upkeep[classes] @ weights),
            float(sum(cost * terms.discount**year for year, cost in works)),
            construction,
        )

    def built_for(self, cost: float) -> "Life":
        return replace(self, construction=cost)

    @property
    def balance(self) -> float:
        return self.benefits - self.upkeep - self.works - self.construction


def line_floor(terms: Terms, lines: Lines) -> float:
    """Return the least yearly benefit with which a bare deck repays its reconstruction."""
    return terms.rebuild_cost / Life.along(lines.ratings_from(BEST_RATING), terms, 1).benefits


def line_gains(terms: Terms, lines: Lines, benefit: float) -> Gains:
    """Return, by class, what one repair gains on a bare deck that has just reached it."""
    ratings = range(BEST_RATING, 0, -1)
    left_alone = [Life.along(lines.ratings_from(rating), terms, 1) for rating in ratings]
    service, upkeep = np.array([(life.benefits, life.upkeep) for life in left_alone]).T
    return Gains.between(terms, service, upkeep, benefit)


@dataclass(frozen=True)
class RepairSequence:
    repairs: tuple[int, ...]
    """These classes are repaired, each when it is first reached."""
    years: tuple[int, ...]
    life: Life


def sequences(terms: Terms, lines: Lines, benefit: float) -> list[RepairSequence]:
    """Value every subset of the repairs over a new deck's life, and return the best first."""
    repairs = terms.repairs.tolist()
    subsets = (subset for size in range(len(repairs) + 1) for subset in combinations(repairs, size))
    found = [_repaired(terms, lines, benefit, subset) for subset in subsets]
    return sorted(found, key=lambda sequence: -sequence.life.balance)


def _repaired(
    terms: Terms, lines: Lines, benefit: float, repairs: tuple[int, ...]
) -> RepairSequence:
    ratings, works = lines.ratings_from(BEST_RATING), []
    for repair in repairs:
        year = int(np.argmax(classes_of(ratings) >= repair))
        raised = ratings[year] + repair - terms.repair_results[repair]
        ratings = np.append(ratings[:year], lines.ratings_from(raised))
        works.append((year, terms.repair_costs[repair]))
    years = tuple(year for year, _cost in works)
    return RepairSequence(repairs, years, Life.along(ratings, terms, benefit, works))
