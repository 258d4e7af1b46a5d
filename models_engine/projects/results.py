"""A programme of projects, as it is handed back. Money is that of the year in which it is spent."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.projects.terms import ShareTarget


@dataclass(frozen=True)
class Plan:
    """From `first_step`, do `treatment` once the latest usable inspection shows `trigger`.

    A firm plan is carried out in `first_step`, whatever is seen meanwhile. Any other lapses if
    the treatment is not eligible on the grades that trigger it.
    """

    structure: int
    treatment: int
    first_step: int
    trigger: float
    """An indicator, which the trade's worst part must be seen to reach."""
    is_firm: bool
    is_standing: bool = False
    """It fires again, where eligible, after each inspection in a year later than its works."""


class Motive(Enum):
    """Why a project is in the programme."""

    IMPOSED = "imposed"
    URGENT = "urgent"
    TARGET = "target"
    RISK = "risk"
    CONDITION = "condition"


@dataclass(frozen=True)
class PartChange:
    """A part's grade as known today, and the grade that the works leave if they find it so."""

    cohort: int
    part: int
    before: int
    after: int
    is_treated: bool
    """Whether it is repaired, renewed or protected, if found at that grade."""


@dataclass(frozen=True)
class Project:
    """The firm works on one structure in one year, with one fixed sum: its treatments' largest."""

    structure: int
    step: int
    treatments: tuple[int, ...]
    """The dearest comes first."""
    cost: float
    """The mean over the grades that the works may find. The budgets are charged with it."""
    parts: tuple[PartChange, ...]
    """All the structure's parts, treated or not."""
    motive: Motive
    risk_removed: float
    cause: int
    """This is the treatment that gives the motive."""


@dataclass(frozen=True)
class WatchedPlan:
    """A plan that waits for its trigger, or the later firings of a firm standing plan."""

    plan: Plan
    chance: FloatArray
    """Of works, by year."""
    expected_cost: FloatArray
    """By year of works."""
    risk_removed: float


class Hindrance(Enum):
    """Why a structure has no firm project."""

    NOT_ELIGIBLE = "not_eligible"
    FORBIDDEN = "forbidden"
    NO_GAIN = "no_gain"
    """No eligible treatment serves the aim or a target."""
    WATCHED = "watched"
    """It is better to wait for a trigger, and the structure is on the watch list."""
    TOO_DEAR = "too_dear"
    """The price alone is over what the limits allow in any year."""
    OUTRANKED = "outranked"
    """The money does more elsewhere."""


@dataclass(frozen=True)
class PassedOver:
    """A structure with no firm project, and the firm plan that came nearest, if it has any."""

    structure: int
    hindrance: Hindrance
    plan: Plan | None = None
    cost: float = 0
    risk_removed: float = 0


@dataclass(frozen=True)
class ConditionForecast:
    """The exact expectations over the window. Arrays are by (year, structure) unless stated."""

    class_chances: FloatArray
    """By (class, year, structure); all 0 for a structure with no part that sets its class."""
    is_assessed: BoolArray
    """By structure, whether a part bears on the stake. The next six are 0 for the others."""
    band_chances: FloatArray
    """Of the worst part's band of criticality, by (band, year, structure)."""
    chance_high: FloatArray
    expected_criticality: FloatArray
    median_criticality: IntArray
    danger: IntArray
    gravity: IntArray
    """With `danger`, the cell of the median criticality."""
    state_shares: Sequence[FloatArray]
    """For each cohort, by (year, state, part). A duration law's states do not show protection."""
    danger_shares: Sequence[FloatArray]
    """For each cohort, by (danger class, year, part)."""
    risk: float
    """The worst part's criticality, weighted, discounted and summed over the years valued."""


class Obstacle(Enum):
    """What keeps a target out of reach."""

    FLOOR = "floor"
    """No eligible plans meet it, whatever the money."""
    BUDGET = "budget"
    OTHER_LIMIT = "other_limit"
    """More money would not do: the cap on structures, an order, urgency or another target."""


@dataclass(frozen=True)
class TargetResult:
    """How a target fares. Arrays hold shares, one for each of the target's `steps`."""

    target: ShareTarget
    reached: FloatArray
    """Where the target is missed, this is the nearest that was found possible."""
    no_works: FloatArray
    floor: FloatArray
    """The best that eligible plans reach in that year with unlimited money."""
    prompt: FloatArray
    """What they reach with unlimited money if each acts as soon as its need is seen."""
    is_met: bool
    obstacle: Obstacle | None = None
    is_proven: bool = False
    """Whether a bound shows that no choice of plans meets the targets."""


@dataclass(frozen=True)
class Spending:
    """Expected payments by year. Firm spend and reserve add up to the total."""

    firm: FloatArray
    reserve: FloatArray
    by_work_type: FloatArray
    """By (work type, year)."""
    by_centre: FloatArray
    """By (centre, year)."""
    structures: FloatArray
    """The expected number with works; a watched plan counts apart from its structure's others."""
    present_cost: float

    @property
    def total(self) -> FloatArray:
        return self.firm + self.reserve


@dataclass(frozen=True)
class Schedule:
    """All that a simulated owner needs of a programme, or of what remains of one."""

    plans: Sequence[Plan]
    projects: Sequence[Project]
    watch_list: Sequence[WatchedPlan]
    steps: int
    """It covers this many years."""
    aimed_shares: Sequence[float]
    """It aims at these, one for each target, which may be tighter than those asked."""


@dataclass(frozen=True)
class ProjectProgramme:
    """The plans chosen, what they cost and achieve, and how far they can be from the best."""

    budgets: FloatArray
    plans: Sequence[Plan]
    """At most one for each structure and trade."""
    projects: Sequence[Project]
    """By year, the dearest first."""
    watch_list: Sequence[WatchedPlan]
    passed_over: Sequence[PassedOver]
    unfunded_urgent: IntArray
    """The urgent structures whose urgent parts get no firm project."""
    spending: Spending
    forecast: ConditionForecast
    no_works: ConditionForecast
    targets: Sequence[TargetResult]
    objective: float
    """The present cost, or what the plans take off the risk or the condition measure. The risks
    of a structure's trades are added up here."""
    bound: float
    """No choice of plans does better within the limits, each trade paying its own fixed sum."""
    gap: float
    """From the bound to the objective, before or after bundling if wider, over the bound."""

    @property
    def schedule(self) -> Schedule:
        shares = [result.target.share for result in self.targets]
        return Schedule(self.plans, self.projects, self.watch_list, len(self.budgets), shares)
