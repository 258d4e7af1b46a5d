"""These models hold what is stored of a plan's course, its roll forward and its papers."""

from typing import Self

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from scenarios.programmes.models import Project
from scenarios.programmes.schema.outcome import Chance, Yearly
from scenarios.results.schema import Record, Versioned
from scenarios.risk.register import RegisterRow


class Status(TextChoices):
    PLANNED = "planned", _("Planned")
    CONTRACTED = "contracted", _("Contracted")
    UNDER_WAY = "under_way", _("Under way")
    DONE = "done", _("Done")
    DEFERRED = "deferred", _("Deferred")
    CANCELLED = "cancelled", _("Cancelled")


LET = (Status.CONTRACTED, Status.UNDER_WAY)
CLOSED = (Status.DONE, Status.CANCELLED)


class CourseOutcome(Versioned):
    """What remains of the plan was simulated from `first_year`, unless `obstacle` says why not."""

    first_year: int
    futures: int = 0
    chance: Chance | None = None
    obstacle: str = ""


class Cause(TextChoices):
    """A cause says why a roll forward did not leave a project as it was."""

    DONE = "done", _("Finished")
    CANCELLED = "cancelled", _("Cancelled")
    DEFERRED = "deferred", _("Deferred by you")
    CONTRACT = "contract", _("Its contract runs on, with its money")
    LATE = "late", _("Its year passed with no contract")
    GONE = "gone", _("The structure or the treatment is no longer planned here")
    NOT_NEEDED = "not_needed", _("The grades seen since no longer call for it")
    NO_ROOM = "no_room", _("Its year's budget can no longer pay for it")
    TOLERANCE = "tolerance", _("Keeping it would lose more than the tolerance, or a target")
    NEW = "new", _("New on today's data")


class Move(Record):
    number: str
    title: str
    treatments: list[str]
    year_before: int | None
    year_after: int | None
    cost: float
    cause: Cause


class RollOutcome(Versioned):
    previous_name: str
    tolerance_pct: float
    loss_pct: float
    """Keeping projects loses this much of what a plan made afresh would gain."""
    kept: int
    moves: list[Move]
    has_eased_targets: bool = False
    """Targets that had to be met are out of reach, and are now approached as nearly as possible."""


class DeliveryTotals(Record):
    """These sum up a plan's firm projects. Costs are in the plan's currency."""

    name: str
    projects: int
    planned: float
    done: int
    planned_for_done: float
    spent: float
    let: int
    committed: float
    late: int
    deferred: int
    cancelled: int
    unplanned: float
    chance_at_approval: Chance | None = None
    chance_now: Chance | None = None


class NamedProject(Record):
    year: int | None
    number: str
    title: str
    treatments: list[str]
    cost: float

    @classmethod
    def of(cls, project: Project) -> Self:
        return cls(
            year=project.year,
            number=project.number,
            title=project.title,
            treatments=[treatment.name for treatment in project.scope.treatments],
            cost=project.cost,
        )


class Option(Record):
    """A board paper keeps the figures of each programme that it compares, which may be deleted."""

    scenario: int
    name: str
    budget: float
    spend: float
    chance: Chance | None
    share: float | None
    """This much of the deck area, from 0 to 1, ends in the classes that the paper follows."""
    high_risks: float
    largest: list[NamedProject]


class Brief(Versioned):
    """A brief is what a board paper says besides its programme's own result."""

    text: str = ""
    resolution: str = ""
    options: list[Option] = []
    asks_for_sure_budget: bool = False
    no_sure_budget: bool = False
    """A search found no budget that meets the targets nine times in ten."""
    delivery: DeliveryTotals | None = None
    risk_register: list[RegisterRow] = []


class StrategyFigures(Record):
    spend_by_work_type: dict[str, Yearly]
    shares: dict[str, Yearly]
    """Each class has its percentage of the deck area."""
    present_cost: float


class LifeCycleOutcome(Versioned):
    years: list[int]
    futures: int
    strategies: dict[str, StrategyFigures]
    """These are keyed by the value of a `Method`."""
