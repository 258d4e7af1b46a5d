"""Classes of condition, New York's or a network's own, and their terms as the form gives them."""

from dataclasses import dataclass, replace

import numpy as np

from inventory.models import Grade, Scale
from models_engine.arrays import FloatArray
from models_engine.studies import deck
from scenarios.questions.schema import Values

CODE = "deck"
PAPER, INVENTORY = "paper", "inventory"
NO_REPAIR = "none"
RATINGS = range(7, 0, -1)
"""New York's, from the best."""
EQUIVALENTS = {
    "nbi": {"9": 7, "8": 7, "7": 6, "6": 5, "5": 4, "4": 3, "3": 2, "2": 1, "1": 1, "0": 1},
    "iqoa": {"1": 7, "2": 5, "2E": 4, "3": 3, "3U": 1},
}
"""The New York rating of each grade: the product's proposal, and no official conversion."""


@dataclass(frozen=True)
class Class:
    """Grades that share a state of the ageing model and a New York rating."""

    label: str
    state: int
    rating: int
    indicator: float
    grade_ids: tuple[int, ...]


def classes_of(scale: Scale) -> list[Class]:
    """A scale with no equivalents has its indicators, 1 to 4, spread over the ratings 7 to 1."""
    known = EQUIVALENTS.get(scale.code, {})
    groups: dict[tuple[int, int], list[Grade]] = {}
    for grade in scale.grades.all():
        rating = known.get(grade.code) or round(9 - 2 * grade.indicator)
        groups.setdefault((grade.state, rating), []).append(grade)
    return [
        Class(
            grades[0].code + (f"–{grades[-1].code}" if grades[1:] else ""),
            state,
            rating,
            grades[0].indicator,
            tuple(each.pk for each in grades),
        )
        for (state, rating), grades in groups.items()
    ]


def grades_field(scale: Scale) -> str:
    """A name for each scale, so that a change of component never carries rows to another."""
    return f"grades_{scale.code}"


def lines_of(inputs: Values) -> deck.Lines:
    return deck.Lines(inputs["pace"], inputs["closing_years"])


def overlay_of(inputs: Values) -> deck.Overlay:
    costs = ("construction_cost", "first_cost", "renewal_cost")
    paces = ("renewal_years", "early_pace", "early_years", "late_pace")
    return deck.Overlay(
        **{name: inputs[name] * inputs["price_factor"] for name in costs},
        **{name: inputs[name] for name in paces},
    )


def paper_terms(inputs: Values) -> deck.Terms:
    shares, upkeep, costs = (
        np.array([row[name] for row in inputs["ratings"]], float)
        for name in ("share_pct", "upkeep", "cost")
    )
    terms = replace(
        deck.NEW_YORK,
        benefit_shares=shares / 100,
        upkeep=upkeep,
        repair_costs=costs,
        rebuild_cost=inputs["rebuild_cost"],
        rate=inputs["discount_pct"] / 100,
    )
    return terms.with_costs_times(inputs["price_factor"])


def native_terms(inputs: Values, rows: list[Values]) -> deck.Terms:
    """An empty cell takes the value of the row's New York rating; a typed one stands as typed."""
    paper, places = paper_terms(inputs), [RATINGS.index(row["rating"]) for row in rows]

    def column(name: str, usual: FloatArray, unit: float = 1) -> FloatArray:
        typed = np.array([row[name] for row in rows], float) / unit
        return np.where(np.isnan(typed), usual[places], typed)

    results = np.array([_result(rows, number) for number in range(len(rows))])
    return replace(
        paper,
        benefit_shares=column("share_pct", paper.benefit_shares, 100),
        upkeep=column("upkeep", paper.upkeep),
        repair_costs=np.where(results < 0, np.nan, column("cost", paper.repair_costs)),
        repair_results=results,
    )


def _result(rows: list[Values], number: int) -> int:
    """Unless chosen, the nearest class with a higher rating, or else the one above; −1 for none."""
    row = rows[number]
    if row["result"]:
        return -1 if row["result"] == NO_REPAIR else int(row["result"])
    higher = [place for place in range(number) if rows[place]["rating"] > row["rating"]]
    return max(higher, default=number - 1)
