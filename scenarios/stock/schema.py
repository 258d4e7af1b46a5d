"""A result that is computed from the stock stores what it rests on in this model."""

from django.utils.text import capfirst
from django.utils.translation import gettext

from models_engine.risk import CriticalityGrid, GravityTables
from scenarios.results.schema import Record, Versioned


class HazardTerms(Record):
    """A hazard has a danger class at each level, and a mitigation that leaves it slight."""

    unevaluated: int = 3
    moderate: int = 3
    high: int = 5
    critical: int = 6
    bears_on_safety: bool = True
    bears_on_availability: bool = True
    fixed_sum: float = 100_000
    cost_a_m2: float = 200
    lead_years: int = 2
    is_cleared_by_replacement: bool = True

    def danger(self, level: str) -> int:
        return int(getattr(self, level, 1))


class StockAssumptions(Versioned):
    """Assessments and works programmes extend these assumptions with their own.

    The fields that have a default are filled by the ageing laws, with the names of kinds.
    """

    grid: CriticalityGrid
    gravity_tables: GravityTables
    rules_are_own: bool
    """The owner has saved the grid and the tables, which are otherwise the product's defaults."""
    components: int
    years_unseen: float | None
    """The median component was last seen this long before the first year, if any was seen."""
    assumed_gravity: dict[str, int]
    """By stake, this many components have a gravity assumed for want of a traffic count."""
    hazards: dict[str, HazardTerms] = {}
    """These are the terms of each hazard that was counted."""
    hazards_are_own: bool = False
    failing_is_high: bool = False
    ages_together: bool = False
    """The rates are corrected for parts that tend to fall together."""
    borrowed_kinds: tuple[str, ...] = ()
    """These kinds age at published rates, as their inspections show too few changes."""
    duration_kinds: tuple[str, ...] = ()
    chloride_kinds: tuple[str, ...] = ()
    borrowed_fluxes: int = 0
    """This many faces take their chloride flux from another network's cores."""


class ConditionClass(Record):
    """A class is a group of grades, such as "poor", or else one grade, such as "2E"."""

    key: str
    scale: str
    state: int
    """With the indicator, this is that of the class's best grade."""
    indicator: float

    @property
    def label(self) -> str:
        return capfirst(gettext(self.key))


class ObservedShares(Record):
    """Each class has its percentage of the structures, as last seen by the end of each year.

    The last entry of each list is today's.
    """

    classes: list[ConditionClass]
    years: list[int]
    by_area: dict[str, list[float]]
    by_count: dict[str, list[float]]
