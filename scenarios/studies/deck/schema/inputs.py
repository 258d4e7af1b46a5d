"""The inputs of a deck study hold its decks, its costs and its paces. Costs are for a m²."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from scenarios.questions.schema import QuestionInputs, Values
from scenarios.results.schema import Json, Record
from scenarios.studies.deck.schema.choices import PAPER_TERMS, DeckSource


def grades_field_name(scale_code: str) -> str:
    """Name the grid after its scale, so that a change of component never carries rows over."""
    return f"grades_{scale_code}"


class RatingTerms(Record):
    """These terms hold at one New York rating. With no cost, the rating has no repair."""

    share_pct: float
    upkeep: float
    cost: float | None


def paper_ratings() -> list[RatingTerms]:
    columns = PAPER_TERMS.benefit_shares, PAPER_TERMS.upkeep, PAPER_TERMS.repair_costs
    return [
        RatingTerms(share_pct=100 * share, upkeep=upkeep, cost=None if np.isnan(cost) else cost)
        for share, upkeep, cost in np.transpose(columns).tolist()
    ]


class GradeTerms(Record):
    """These terms hold in one of the network's classes. None takes the value of its rating."""

    rating: int
    share_pct: float | None
    upkeep: float | None
    cost: float | None
    result: str | None
    """The repair leads to the class at this place, is `NO_REPAIR`, or if empty is the rating's."""


def blank_grades(ratings: Sequence[int]) -> list[GradeTerms]:
    """Return the grid as it opens. The best class has no repair, so its result is closed."""
    return [
        GradeTerms(
            rating=rating, share_pct=None, upkeep=None, cost=None, result="" if place else None
        )
        for place, rating in enumerate(ratings)
    ]


class TypedDeck(Record):
    name: str
    rating: int
    area_m2: float


class TypedDecks(Record):
    """Typed decks are funded once, by the paper's method."""

    budget: float | None
    decks: list[TypedDeck]


class InventoryDecks(Record):
    """The network's decks are chosen by these filters, and funded year after year."""

    kind: str
    centre: str
    road: str
    family: str
    structure_numbers: list[str]
    scale: str
    grades: list[GradeTerms]
    yearly_budget: float | None
    first_year: int
    years: int
    uses_traffic: bool
    car_cost: float
    truck_cost: float
    truck_pct: float
    uses_fit: bool
    futures: int
    seed: int

    @property
    def followed_years(self) -> range:
        return range(self.first_year, self.first_year + self.years)


def _nest_the_source(flat: Json) -> Json:
    """Upgrade version 1, which is the form's values, whose keys depend on the source."""
    if flat["source"] == DeckSource.PAPER:
        source = {name: flat.pop(name) for name in ("budget", "decks")}
    else:
        names = (
            *("kind", "centre", "road", "family", "yearly_budget", "first_year", "years"),
            *("uses_traffic", "car_cost", "truck_cost", "truck_pct", "uses_fit", "futures", "seed"),
        )
        [grid_name] = [name for name in flat if name.startswith(grades_field_name(""))]
        source = {name: flat.pop(name) for name in names} | {
            "structure_numbers": [row["number"] for row in flat.pop("structures")],
            "scale": grid_name.removeprefix(grades_field_name("")),
            "grades": flat.pop(grid_name),
        }
    return flat | {"source": source}


class Inputs(QuestionInputs):
    upgrades = (_nest_the_source,)

    source: TypedDecks | InventoryDecks
    discount_pct: float
    benefit: float | None
    """None stands for the least yearly benefit that repays a reconstruction."""
    price_factor: float
    rebuild_cost: float
    ratings: list[RatingTerms]
    pace: float
    closing_years: int

    construction_cost: float
    first_cost: float
    renewal_cost: float
    renewal_years: int
    early_pace: float
    early_years: int
    late_pace: float

    @classmethod
    def from_values(cls, values: Values) -> Self:
        """Read the form's values, which have the shape that version 1 stored."""
        return cls.from_stored(values)

    def to_values(self) -> Values:
        values, source = self.model_dump(mode="json", exclude={"source"}), self.source
        if isinstance(source, TypedDecks):
            return values | source.model_dump(mode="json") | {"source": DeckSource.PAPER.value}
        values |= source.model_dump(mode="json", exclude={"structure_numbers", "scale", "grades"})
        return values | {
            "source": DeckSource.INVENTORY.value,
            "structures": [{"number": number} for number in source.structure_numbers],
            grades_field_name(source.scale): [grade.model_dump() for grade in source.grades],
        }

    @property
    def uses_traffic(self) -> bool:
        return isinstance(self.source, InventoryDecks) and self.source.uses_traffic
