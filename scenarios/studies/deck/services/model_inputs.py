"""These functions turn a deck study's inputs into what the engine takes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.studies import deck
from scenarios.studies.deck.schema import Inputs
from scenarios.studies.deck.schema.choices import NO_REPAIR, RATINGS
from scenarios.studies.deck.schema.inputs import GradeTerms


def spending_limit(budget: float | None) -> float:
    return np.inf if budget is None else budget


def lines_of(inputs: Inputs) -> deck.Lines:
    return deck.Lines(inputs.pace, inputs.closing_years)


def overlay_of(inputs: Inputs) -> deck.Overlay:
    return deck.Overlay(
        construction_cost=inputs.construction_cost * inputs.price_factor,
        first_cost=inputs.first_cost * inputs.price_factor,
        renewal_cost=inputs.renewal_cost * inputs.price_factor,
        renewal_years=inputs.renewal_years,
        early_pace=inputs.early_pace,
        early_years=inputs.early_years,
        late_pace=inputs.late_pace,
    )


def paper_terms(inputs: Inputs) -> deck.Terms:
    """Return the terms by New York rating, multiplied by the price factor."""
    terms = replace(
        deck.NEW_YORK,
        benefit_shares=np.array([row.share_pct for row in inputs.ratings]) / 100,
        upkeep=np.array([row.upkeep for row in inputs.ratings]),
        repair_costs=np.array([row.cost for row in inputs.ratings], float),
        rebuild_cost=inputs.rebuild_cost,
        rate=inputs.discount_pct / 100,
    )
    return terms.with_costs_times(inputs.price_factor)


def network_terms(inputs: Inputs, grades: Sequence[GradeTerms]) -> deck.Terms:
    """Return the terms by the network's classes. An empty cell takes the value of its rating."""
    paper, places = paper_terms(inputs), [RATINGS.index(grade.rating) for grade in grades]

    def filled(cells: Sequence[float | None], by_rating: FloatArray, unit: float = 1) -> FloatArray:
        typed = np.array(cells, float) / unit
        return np.where(np.isnan(typed), by_rating[places], typed)

    results = np.array([_repair_result(grades, place) for place in range(len(grades))])
    costs = filled([grade.cost for grade in grades], paper.repair_costs)
    return replace(
        paper,
        benefit_shares=filled([grade.share_pct for grade in grades], paper.benefit_shares, 100),
        upkeep=filled([grade.upkeep for grade in grades], paper.upkeep),
        repair_costs=np.where(results < 0, np.nan, costs),
        repair_results=results,
    )


def _repair_result(grades: Sequence[GradeTerms], place: int) -> int:
    """Return the class to which a repair leads, or −1 if there is no repair.

    Unless it was chosen, this is the nearest class with a higher rating, or else the one above.
    """
    grade = grades[place]
    if grade.result:
        return -1 if grade.result == NO_REPAIR else int(grade.result)
    higher = [better for better in range(place) if grades[better].rating > grade.rating]
    return max(higher, default=place - 1)
