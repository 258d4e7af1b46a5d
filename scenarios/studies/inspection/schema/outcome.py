"""An inspection study stores the cost of every policy tried, and what those costs rest on."""

from typing import ClassVar, NamedTuple

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from scenarios.results.schema import Json, Record, Versioned


class CostPart(TextChoices):
    INSPECTIONS = "inspection_cost", _("Inspections")
    REPAIRS = "repair_cost", _("Repairs")
    FAILURES = "failure_cost", _("Failures")


class CycleEnding(TextChoices):
    PREMATURE_REPAIR = "premature_repairs", _("Premature repairs")
    JUSTIFIED_REPAIR = "justified_repairs", _("Justified repairs")
    FAILURE = "failures", _("Failures")


class Placeholder(TextChoices):
    """Each of these inputs is reported while it keeps its default."""

    TECHNIQUE_PRICES = "prices", _("the techniques' prices")
    CONSTRUCTION_COST = "costs", _("the construction cost")
    GROWTH = "growth", _("the growth of the defect")
    MISRATING = "misrating", _("the chances of misrating")
    FAILURE_PROBABILITIES = "failures", _("the failure probabilities")
    FAILURE_COST = "failure_cost", _("the cost of a failure")
    REPAIR_COSTS = "repairs", _("the repair costs")


class TriedTechnique(Record):
    """A technique of a catalogue has a name, and any other has a quality."""

    name: str = ""
    quality: float = 0
    price: float


class SimulatedCost(Record):
    """A simulation gives a yearly cost and its excess over the best policy's, with 95 % margins."""

    cost: float
    margin: float
    excess: float
    excess_margin: float
    cycle_years: float
    failures_drawn: int
    is_tied: bool


class YearlyPerformance(Record):
    """The exact solver gives these costs and events for one component and one year."""

    inspection_cost: float
    repair_cost: float
    failure_cost: float
    cost: float
    cycle_years: float
    premature_repairs: float
    justified_repairs: float
    failures: float
    simulated: SimulatedCost | None = None

    @property
    def cost_parts(self) -> dict[CostPart, float]:
        return {
            CostPart.INSPECTIONS: self.inspection_cost,
            CostPart.REPAIRS: self.repair_cost,
            CostPart.FAILURES: self.failure_cost,
        }

    @property
    def endings(self) -> dict[CycleEnding, float]:
        return {
            CycleEnding.PREMATURE_REPAIR: self.premature_repairs,
            CycleEnding.JUSTIFIED_REPAIR: self.justified_repairs,
            CycleEnding.FAILURE: self.failures,
        }


class TriedPolicy(YearlyPerformance):
    technique: int
    """The technique is given by its place in `Outcome.techniques`."""
    years: int
    threshold: float
    """Repairs start from this size of defect, or from this state."""
    is_too_long: bool
    is_allowed: bool


class TriedQuality(YearlyPerformance):
    """The recommended interval and threshold are tried with a technique of this quality."""

    quality: float


class PriceSensitivity(Record):
    """With one part of the cost multiplied by `factor`, the policy at place `policy` is best."""

    part: CostPart
    factor: int | float
    policy: int
    cost: float
    regret: float
    """The recommended policy then costs more than the best by this share."""


class RateSensitivity(Record):
    """Over draws of the fitted rates, the recommended policy wins `wins` times.

    Its yearly cost lies from `low` to `high` in nine draws out of ten.
    """

    low: float
    high: float
    wins: int
    draws: int


class SampleHistory(Record):
    """States and readings are by year. Repairs and failures are places in those lists."""

    states: list[float]
    readings: list[float | None]
    repaired: list[int]
    failed: list[int]


class UnattendedDefect(Record):
    """A defect that is never inspected fails after `years` on average, and costs `cost` a year."""

    years: float
    cost: float


class GradeModel(Record):
    """A graded component was solved on these figures. Lists are by state, the best first."""

    labels: list[str]
    matrix: list[list[float]]
    failure_probabilities: list[float]
    repair_costs: list[float]
    failure_cost: float
    start: int


class WorkloadTotals(Record):
    """These totals are for one year and all the chosen structures."""

    inspections: float
    inspection_cost: float
    repair_cost: float
    failure_cost: float
    cost: float
    failures: float


class IntervalChange(NamedTuple):
    """The policy changes this structure's interval. The rest is what the study knew of it."""

    structure_id: int
    months: int
    latest_inspection_id: int


class InspectionWorkload(Record):
    structures: int
    today: WorkloadTotals
    proposed: WorkloadTotals
    kept: int
    """This many structures keep a shorter interval than the policy's."""
    shortened: int
    lengthened: int
    moves: list[IntervalChange]


def _gather(stored: Json, key: str, *names: str) -> Json:
    """Move the named entries under one key, if the JSON has them."""
    if gathered := {name: stored.pop(name) for name in names if name in stored}:
        stored[key] = gathered
    return stored


def _nest_grades_and_name_sensitivities(stored: Json) -> Json:
    stored["price_sensitivity"] = [{"part": row.pop("of"), **row} for row in stored.pop("prices")]
    stored["rate_sensitivity"] = stored.pop("rates", None)
    names = "labels", "matrix", "failure_probabilities", "repair_costs", "failure_cost", "start"
    return _gather(stored, "grades", *names)


class Outcome(Versioned):
    """A defect has `unattended`, a graded component `grades`, and structures also a `workload`."""

    upgrades: ClassVar = (_nest_grades_and_name_sensitivities,)

    techniques: list[TriedTechnique]
    policies: list[TriedPolicy]
    best: int
    """The cheapest policy that the limits allow has this place in `policies`."""
    unlimited: int
    """The cheapest policy of all has this place in `policies`."""
    qualities: list[TriedQuality]
    price_sensitivity: list[PriceSensitivity]
    history: SampleHistory
    unattended: UnattendedDefect | None = None
    grades: GradeModel | None = None
    rate_sensitivity: RateSensitivity | None = None
    workload: InspectionWorkload | None = None


class ComponentAssumptions(Record):
    """A study of the network's structures rests on this mean size and on this much evidence."""

    kind: str
    unit: str
    quantity: float
    sizes_assumed: int
    pairs: int
    borrowed: list[str]
    """The rates of these grades come mostly from the reference chain."""


def _nest_component(stored: Json) -> Json:
    names = "kind", "unit", "quantity", "sizes_assumed", "pairs", "borrowed"
    return _gather(stored, "component", *names)


class Assumptions(Versioned):
    upgrades: ClassVar = (_nest_component,)

    placeholders: list[Placeholder]
    component: ComponentAssumptions | None = None
