"""These models hold what a works programme finds. Yearly lists are in the order of `years`."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from models_engine.programme.internal import Reason as Reason
from scenarios.programmes.schema.inputs import TargetRow
from scenarios.results.schema import Record, Versioned
from scenarios.stock.schema import ObservedShares

Yearly = list[float]
Fan = tuple[Yearly, Yearly, Yearly]
"""A fan holds the 5, 50 and 95 % points of the simulated futures."""


class Method(TextChoices):
    NO_WORKS = "no_works", _("No works")
    RANKING = "ranking", _("Ranking")
    BENEFIT_COST = "benefit_cost", _("Benefit/cost")
    OPTIMISED = "optimised", _("Optimised")


class Obstacle(TextChoices):
    """An obstacle is what keeps a target out of reach."""

    FLOOR = "floor"
    BUDGET = "budget"
    OTHER_LIMIT = "other_limit"


class StatedTarget(TargetRow):
    """A stated target has the force that it was given in the end, and the name of its grade."""

    grade: str
    scope_name: dict[str, str] = {}
    """By language, this is the target's own perimeter in words."""
    counts_structures: bool = False
    """The targets of a programme of projects count whole structures, and the others components."""


class Chance(Record):
    """A chance is a share of the futures, with the ends of its 95 % sampling range."""

    value: float
    low: float
    high: float

    @property
    def is_unlikely(self) -> bool:
        return self.high < 0.5

    @property
    def is_even(self) -> bool:
        """Say whether the sampling range holds one chance in two."""
        return self.low <= 0.5 <= self.high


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

    high_risk_structures: Yearly = []
    """This and the next three count whole structures, as every page does. The first release
    stored none of them."""
    high_risk_structures_m2: Yearly = []
    shares: dict[str, Yearly] = {}
    """Each condition class has its percentage of the deck area."""
    shares_by_count: dict[str, Yearly] = {}
    spend_by_work_type: dict[str, Yearly] = {}
    """Only a programme of projects has this."""

    @property
    def chance(self) -> Chance | None:
        return self.simulation.chance if self.simulation else None


class TargetReach(Record):
    """These are a target's values in its worst year, in its own unit, with unlimited money."""

    floor: float
    """No eligible plans do better."""
    prompt: float
    """Acting as soon as each need is seen reaches this."""
    obstacle: Obstacle | None = None
    is_proven: bool = False


class OptimisedOutcome(MethodOutcome):
    gap: float
    bound: float
    keeps_ceilings: bool
    firm_spend: Yearly = []
    """In a programme of projects, this and the reserve, kept as `provision`, make the spend."""
    reach: list[TargetReach] = []
    planned_limits: list[float] = []
    """For a better chance the targets were tightened to these, each in its own unit."""
    rule: Method | None = None
    """This baseline did better on the measure asked, so the figures and projects are its own."""


class Variant(Record):
    """A variant changes what the owner knows, or how soon it acts, and lifts the limit on money."""

    yearly_inspections_from: int | None
    lead_years_saved: int
    floors: list[float]
    """Each target has its floor, in its own unit."""
    chance: Chance | None
    extra_inspections: int
    extra_cost: float
    """This is for the inspections, and for the mark-up on works if the budgets are all spent."""

    @property
    def changes(self) -> dict[str, int | None]:
        return self.model_dump(include={"yearly_inspections_from", "lead_years_saved"})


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
    benefit_cost: MethodOutcome | None = None
    """Only a programme of projects has this second baseline."""
    optimised: OptimisedOutcome
    ranking_needs: float | None
    """With this flat budget the ranking does as well. It is None where ten times would fail."""
    perimeter_name: dict[str, str] = {}
    """By language, this is the perimeter in words. It is empty for the whole network."""
    observed: ObservedShares | None = None
    window_years: int | None = None
    """Projects are planned for this many years. Later ones follow the benefit/cost rule."""
    baseline_futures: int = 0
    """In a programme of projects, the baselines' figures are means of this many futures."""
    extra_inspections: int = 0
    """The scenario adds this many to the calendar. The budgets do not pay for them."""
    variants: list[Variant] = []
    """Where more money cannot help, these are the scenario as it is, then those that may help."""

    @property
    def methods(self) -> dict[Method, MethodOutcome]:
        found = {
            Method.NO_WORKS: self.no_works,
            Method.RANKING: self.ranking,
            Method.BENEFIT_COST: self.benefit_cost,
            Method.OPTIMISED: self.optimised,
        }
        return {method: result for method, result in found.items() if result}

    @property
    def mean_budget(self) -> float:
        return sum(self.budgets) / len(self.budgets)

    def steps_of(self, target: TargetRow) -> slice:
        """Return the places in `years` that the target covers."""
        covered = target.years(self.years[-1])
        return slice(covered.start - self.years[0], covered.stop - self.years[0])
