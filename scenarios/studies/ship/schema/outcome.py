"""A ship collision study stores each method's leading sets of options, and what they rest on."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from models_engine.studies.ship.internal import FREQUENT_LOSS
from scenarios.results.schema import Record, Versioned
from scenarios.studies.ship.schema.inputs import ClosureBasis


class CollisionMethod(TextChoices):
    FEASIBILITY = "feasibility", _("1983 method")
    AASHTO = "aashto", _("AASHTO Method II")


class ProtectionValues(Record):
    """Protection lowers `risk` to `residual` for `cost`. `ratio` is None where it costs nothing."""

    risk: float
    residual: float
    cost: float
    net: float
    ratio: float | None


class FeasibilityValues(ProtectionValues):
    """The 1983 method reaches its present values through these terms."""

    destruction: float
    rebuilding_years: float
    stopped: float
    window_chance: float
    losses: float
    loss_cost: float


class FeasibilityPier(FeasibilityValues):
    """The 1983 method appraises each pier alone and unprotected."""

    geometric: float


class ScoredSet(ProtectionValues):
    options: list[int]
    """The options are given by their places in `Inputs.options`."""
    break_even: float | None
    """The set pays from this many transits a year. None means that it never does."""
    chance_pays: float | None
    """The set pays in this share of the drawn cases. The empty set has None."""
    net_spread: tuple[float, float]
    """Nine drawn cases in ten have their net benefit between these two."""


class FeasibilitySet(ScoredSet, FeasibilityValues):
    """The 1983 method scores a set of barriers as if their piers were one."""


class AashtoSet(ScoredSet):
    frequency: float
    """The bridge collapses this many times a year with the set in place."""
    chance_meets: float
    frequency_spread: tuple[float, float]


class SetSensitivity(Record):
    """One set's net benefit is followed against traffic, and over each uncertain input."""

    options: list[int]
    transits: list[float]
    nets: list[float]
    swings: list[tuple[float, float]]
    """Each uncertain input gives these net benefits at its low and its high end."""


SetT = TypeVar("SetT", bound=ScoredSet)


class ComparedSets(Record, Generic[SetT]):
    sets: list[SetT]
    """The leading sets and each option alone are listed by falling net benefit."""
    count: int
    """This many sets were compared."""
    best: list[int]
    """These options give the greatest net benefit."""
    lead: SetSensitivity | None
    """The set most worth a closer look is varied here, unless the method has no option."""

    def set_of(self, options: Sequence[int]) -> SetT:
        return next(scored for scored in self.sets if scored.options == list(options))


class FeasibilityOutcome(ComparedSets[FeasibilitySet]):
    piers: list[FeasibilityPier]
    bare: FeasibilityValues
    """All the piers are appraised together, unprotected."""

    @property
    def is_strained(self) -> bool:
        """Tell whether losses are so frequent that the method's shortcuts can distort a choice."""
        return self.bare.window_chance > FREQUENT_LOSS


class ImpactTerms(Record):
    """Each term of Method II is shaped (pier, class of vessel), with no option in place."""

    transits: list[list[float]]
    aberrancy: list[list[float]]
    geometric: list[list[float]]
    speed_m_s: list[list[float]]
    force_mn: list[list[float]]
    resistance_mn: list[list[float]]
    unstopped: list[list[float]]
    collapse: list[list[float]]
    frequency: list[list[float]]


class AashtoOutcome(ComparedSets[AashtoSet]):
    compliant: list[int] | None
    """These options are the cheapest that meet the limit. None means that no set does."""
    safest: list[int]
    advised: list[int]
    """The advice is the compliant set, or else the safest, or the best if that one is empty."""
    terms: ImpactTerms
    piers: list[float]
    """Each pier collapses this many times a year, unprotected."""
    piers_protected: list[float]
    """Each pier collapses this many times a year, with the advised options."""

    @property
    def unprotected(self) -> AashtoSet:
        return self.set_of([])


class Outcome(Versioned):
    limit: float
    """AASHTO allows this many collapses a year."""
    transits: float
    mean_length_m: float
    annuity: float
    closure_cost: float
    feasibility: FeasibilityOutcome
    aashto: AashtoOutcome

    def by(self, method: CollisionMethod) -> FeasibilityOutcome | AashtoOutcome:
        return self.aashto if method == CollisionMethod.AASHTO else self.feasibility


class ClosureFigures(Record):
    """The inventory knows these inputs of a structure's cost of closure."""

    closure: ClosureBasis
    traffic: float | None
    truck_pct: float
    detour_km: float | None
    investment: float | None


class StructureReference(Record):
    """A study keeps this of its structure, to find it again and to notice that it has changed."""

    id: int
    region: str
    number: str
    figures: ClosureFigures


class Assumptions(Versioned):
    structure: StructureReference | None
    """`services.structures.find` queries the stored JSON at `structure.id`, in every version."""
    is_invented: bool
    """The study is invented while a vessel class or a pier is still the example's."""
    unconfirmed: list[str]
    """The form's fields of these names count in the result and keep their defaults."""
