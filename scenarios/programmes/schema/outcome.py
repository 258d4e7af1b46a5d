"""These models hold what a works programme finds. Yearly lists are in the order of `years`."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from models_engine.programme.internal import Reason as Reason
from scenarios.programmes.schema.inputs import TargetRow
from scenarios.results.schema import Record, Versioned

Yearly = list[float]
Fan = tuple[Yearly, Yearly, Yearly]
"""A fan holds the 5, 50 and 95 % points of the simulated futures."""


class Method(TextChoices):
    NO_WORKS = "no_works", _("No works")
    RANKING = "ranking", _("Ranking")
    OPTIMISED = "optimised", _("Optimised")


class StatedTarget(TargetRow):
    """A stated target has the force that it was given in the end, and the name of its grade."""

    grade: str


class Chance(Record):
    """A chance is a share of the futures, with the ends of its 95 % sampling range."""

    value: float
    low: float
    high: float


class GroupMeans(Record):
    """The means within each group of futures give the sampling error of a difference."""

    chance: list[float]
    exposure: list[float]
    spend: list[float]
    high_risks: list[float]
    backlog: list[float]


class Simulated(Record):
    futures: int
    fans: dict[str, Fan]
    """Fans and means are keyed by the engine's series, then by "target_0", "target_1" and so on."""
    means: dict[str, Yearly]
    chances: list[Chance]
    chance: Chance | None
    """This is the chance of meeting all the targets, if there are any."""
    groups: GroupMeans


class GradeTotals(Record):
    """These are the components and the deck area on one scale, shaped (grade, year)."""

    scale: str
    labels: list[str]
    indicators: list[float]
    count: list[Yearly]
    area: list[Yearly]


class ComponentName(Record):
    structure_id: int
    number: str
    title: str
    kind: str
    label: str


class MethodOutcome(Record):
    """These are the expected figures of one method's programme."""

    exposure: float
    objective: float
    exposure_by_year: Yearly
    spend: Yearly
    provision: Yearly
    corrective: Yearly
    preventive: Yearly
    setup: Yearly
    backlog_corrective: Yearly
    backlog_preventive: Yearly
    backlog: Yearly
    present_cost: float
    structures: Yearly
    high_risks: Yearly
    high_risk_area_m2: Yearly
    bands: list[Yearly]
    grades: list[GradeTotals]
    targets: list[Yearly]
    meets: list[bool]
    named_works: int
    unfunded_urgent: list[ComponentName]
    simulation: Simulated | None = None

    @property
    def chance(self) -> Chance | None:
        return self.simulation.chance if self.simulation else None


class OptimisedOutcome(MethodOutcome):
    gap: float
    bound: float
    keeps_ceilings: bool


class BudgetSearch(Record):
    """A search for the least budget finds the first; none below the floor can do."""

    on_average: float | None = None
    floor: float | None = None


class Outcome(Versioned):
    years: list[int]
    budgets: Yearly
    targets: list[StatedTarget]
    search: BudgetSearch
    no_works: MethodOutcome
    ranking: MethodOutcome
    optimised: OptimisedOutcome
    ranking_needs: float | None
    """With this flat budget the ranking does as well. It is None where ten times would fail."""

    @property
    def methods(self) -> dict[Method, MethodOutcome]:
        return {
            Method.NO_WORKS: self.no_works,
            Method.RANKING: self.ranking,
            Method.OPTIMISED: self.optimised,
        }

    @property
    def mean_budget(self) -> float:
        return sum(self.budgets) / len(self.budgets)

    def first_step_of(self, target: TargetRow) -> int:
        """Return the place in `years` of the first year that the target covers."""
        return self.years.index(target.year or self.years[-1])
