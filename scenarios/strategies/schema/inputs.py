"""The inputs of a budget strategy hold its question, its targets and its families."""

from typing import Self

import numpy as np

from models_engine.arrays import BoolArray, IntArray
from scenarios.questions.schema import QuestionInputs, Values
from scenarios.results.schema import Json, Record
from scenarios.strategies.schema.choices import (
    AllowedMoves,
    BoundSense,
    Foresight,
    MatrixSource,
    SizeUnit,
    StrategyQuestion,
    Timing,
)
from scenarios.strategies.schema.grades import GridRow, form_rows, grid_from_form, shares_in_words


def typed_key(number: int) -> str:
    """Return the suffix of the form fields of a typed family. Numbers start from 1."""
    return f"typed{number}"


def costs_field_name(key: str, unit: str) -> str:
    """Put the unit in the name, so that costs typed in one unit are never read in the other."""
    return f"costs_{unit}_{key}"


class DatedRow(Record):
    """A row applies to the periods that end within its years. An empty year sets no limit."""

    from_year: int | None
    to_year: int | None


class ShareBound(DatedRow):
    sense: BoundSense
    share_pct: float
    grades: str
    """The span of grades is coded "first-last"."""
    final_pct: float | None


class RepairRule(DatedRow):
    move: str
    """The move is coded "from-to"."""
    share_pct: float


class BudgetStep(Record):
    """The yearly budget holds from this year until the next step."""

    year: int
    budget: float


class PricedFamily(Record):
    """Every family has a cost grid. One taken from the inventory needs no other input."""

    key: str
    """The names of the family's form fields end with this key."""
    costs: list[GridRow]


class TypedFamily(PricedFamily):
    title: str
    count: int
    area_m2: float
    ageing: MatrixSource
    matrix_years: int
    matrix: list[GridRow]
    shares_pct: GridRow

    def to_values(self) -> Values:
        """Return the values of this family's form fields, apart from its costs."""
        values = {
            "title": self.title,
            "count": self.count,
            "area": self.area_m2,
            "ageing": self.ageing.value,
            "years": self.matrix_years,
            "matrix": form_rows(self.matrix),
            "shares": form_rows([self.shares_pct]),
        }
        return {f"{name}_{self.key}": value for name, value in values.items()}


def _list_the_families(flat: Json) -> Json:
    """Upgrade version 1, which is the form's values, with a key for each field of each family."""
    prefix = costs_field_name("", flat["cost_unit"])
    costs = {
        name.removeprefix(prefix): grid_from_form(flat.pop(name))
        for name in sorted(flat)
        if name.startswith(prefix)
    }
    typed_keys = [typed_key(number) for number in range(1, flat.pop("typed_count") + 1)]
    flat["typed_families"] = [
        {
            "key": key,
            "costs": costs.pop(key),
            "title": flat.pop(f"title_{key}"),
            "count": flat.pop(f"count_{key}"),
            "area_m2": flat.pop(f"area_{key}"),
            "ageing": flat.pop(f"ageing_{key}"),
            "matrix_years": flat.pop(f"years_{key}"),
            "matrix": grid_from_form(flat.pop(f"matrix_{key}")),
            "shares_pct": grid_from_form(flat.pop(f"shares_{key}"))[0],
        }
        for key in typed_keys
    ]
    flat["inventory_families"] = [{"key": key, "costs": grid} for key, grid in costs.items()]
    flat["family_names"] = flat.pop("families")
    flat["handback_pct"] = grid_from_form(flat.pop("handback"))[0]
    return flat


class Inputs(QuestionInputs):
    upgrades = (_list_the_families,)

    scale: str
    question: StrategyQuestion
    first_year: int
    last_year: int
    step_years: int
    budget: float | None
    budget_changes: list[BudgetStep]
    rules: list[RepairRule]

    handback_pct: GridRow
    distance_pct: float | None
    bounds: list[ShareBound]
    confidence_pct: float | None
    for_each_family: bool

    kinds: list[str]
    family_names: list[str]
    """These families of the inventory are kept apart. With none, all structures count as one."""
    inventory_families: list[PricedFamily]
    typed_families: list[TypedFamily]
    weigh: SizeUnit
    cost_unit: SizeUnit
    moves: AllowedMoves

    peak_pct: float | None
    change_pct: float | None
    ceiling: float | None
    stock_value_pct: float
    discount_pct: float
    over_all_years: bool

    timing: Timing
    foresight: Foresight
    futures: int
    seed: int

    @classmethod
    def from_values(cls, values: Values) -> Self:
        """Read the form's values, which have the shape that version 1 stored."""
        return cls.from_stored(values)

    def to_values(self) -> Values:
        reshaped = {"handback_pct", "family_names", "inventory_families", "typed_families"}
        values = self.model_dump(mode="json", exclude=reshaped) | {
            "handback": form_rows([self.handback_pct]),
            "families": list(self.family_names),
            "typed_count": len(self.typed_families),
        }
        for typed in self.typed_families:
            values |= typed.to_values()
        for family in self.families:
            values[costs_field_name(family.key, self.cost_unit)] = form_rows(family.costs)
        return values

    @property
    def families(self) -> list[PricedFamily]:
        return [*self.inventory_families, *self.typed_families]

    def family(self, key: str) -> PricedFamily:
        return next(family for family in self.families if family.key == key)

    @property
    def period_ends(self) -> IntArray:
        """Return the last year of each period."""
        return np.arange(self.first_year + self.step_years - 1, self.last_year + 1, self.step_years)

    def periods_of(self, row: DatedRow) -> BoolArray:
        """Return a mask of the periods to which a row applies."""
        ends = self.period_ends
        first, last = row.from_year or self.first_year, row.to_year or self.last_year
        return np.asarray((ends >= first) & (ends <= last))

    @property
    def has_handback(self) -> bool:
        """Tell whether shares to hand back were typed, for a question that uses them."""
        is_typed = any(share is not None for share in self.handback_pct)
        return is_typed and self.question != StrategyQuestion.BOUNDS

    def handback_in_words(self) -> str:
        return shares_in_words(share or 0 for share in self.handback_pct)
