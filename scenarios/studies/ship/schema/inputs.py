"""The inputs of a ship collision study are a crossing, its costs and the options to protect it."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from scenarios.questions.schema import QuestionInputs
from scenarios.results.schema import Record

SHIP = "ship"


class Importance(TextChoices):
    TYPICAL = "typical", _("Typical: 1 in 1,000")
    CRITICAL = "critical", _("Critical: 1 in 10,000")


class ClosureBasis(TextChoices):
    INVESTMENT = "investment", _("From the investment")
    DETOUR = "detour", _("From traffic and detour")
    TYPED = "typed", _("Known")


class Alignment(TextChoices):
    STRAIGHT = "straight", _("Straight")
    TRANSITION = "transition", _("Transition to a bend")
    BEND = "bend", _("In a bend")


class Density(TextChoices):
    LOW = "low", _("Low")
    AVERAGE = "average", _("Average")
    HIGH = "high", pgettext_lazy("density", "High")


class Hull(TextChoices):
    SHIP = "ship", _("Ship")
    BARGE = "barge", _("Barge")


UNCERTAIN_INPUTS = (_("Vessels off course"), _("Pier resistance"), _("Cost of closure"))
"""Ranges and swings are stored in the order of these labels."""


class VesselRow(Record):
    name: str
    hull: Hull
    transits: float
    length_m: float
    beam_m: float
    tonnes: float
    speed_m_s: float
    keel_pct: float | None


class PierRow(Record):
    name: str
    offset_m: float
    width_m: float
    resistance_mn: float
    cost: float
    """Rebuilding the pier costs this much."""
    years: float
    """Rebuilding the pier takes this long."""
    destructive_pct: float
    geometric_pct: float | None


class OptionRow(Record):
    """Every option of protection has a name and these costs."""

    name: str
    installation: float
    upkeep: float | None


class PierOptionRow(OptionRow):
    pier: str
    """The option stands at the pier of this name, in any letter case."""
    repair: float | None


class BarrierRow(PierOptionRow):
    stopped_pct: float


class DolphinRow(PierOptionRow):
    diameter_m: float
    distance_m: float
    capacity_mn: float


class StrengtheningRow(PierOptionRow):
    resistance_mn: float


class SpeedLimitRow(OptionRow):
    speed_m_s: float


class EscortRow(OptionRow):
    prevented_pct: float


class RangeRow(Record):
    """An uncertain input lies between these shares of its stated value."""

    low_pct: float
    high_pct: float


class DetourTerms(Record):
    """These inputs are all given when closure is priced from traffic and detour."""

    traffic: float
    truck_pct: float
    detour_km: float
    car_cost: float
    truck_cost: float


class InvestmentTerms(Record):
    """These inputs are all given when closure is priced from the investment."""

    investment: float
    return_pct: float
    upkeep_pct: float


SHOWN_WHEN = {
    **{name: ("closure", [ClosureBasis.INVESTMENT.value]) for name in InvestmentTerms.model_fields},
    **{name: ("closure", [ClosureBasis.DETOUR.value]) for name in DetourTerms.model_fields},
    "closure_cost": ("closure", [ClosureBasis.TYPED.value]),
    "turn_degrees": ("alignment", [Alignment.TRANSITION.value, Alignment.BEND.value]),
}
"""Each of these inputs counts, and is required, only when another has one of the listed values."""


class Inputs(QuestionInputs):
    structure: int | None = None
    importance: Importance
    years: int
    discount_pct: float
    vessels: list[VesselRow]
    piers: list[PierRow]

    barriers: list[BarrierRow]
    dolphins: list[DolphinRow]
    strengthenings: list[StrengtheningRow]
    speed_limits: list[SpeedLimitRow]
    escorts: list[EscortRow]
    every_strike: bool = False

    edge_m: float
    drift_m_s: float
    alignment: Alignment
    turn_degrees: float | None
    current_knots: float
    cross_current_knots: float
    density: Density
    growth_pct: float
    out_of_control: float
    """This many transits in 10,000 are out of control."""
    mean_length_m: float | None

    closure: ClosureBasis
    investment: float | None
    return_pct: float | None
    upkeep_pct: float | None
    traffic: float | None = None
    truck_pct: float | None
    detour_km: float | None = None
    car_cost: float | None
    truck_cost: float | None
    closure_cost: float | None = None
    port_cost: float | None = None
    casualty_cost: float | None = None

    ranges: list[RangeRow]
    draws: int
    seed: int

    @property
    def options_by_table(self) -> dict[str, list[OptionRow]]:
        """Return the options under the names of the form's tables."""
        return {
            "barriers": [*self.barriers],
            "dolphins": [*self.dolphins],
            "strengthenings": [*self.strengthenings],
            "speed_limits": [*self.speed_limits],
            "escorts": [*self.escorts],
        }

    @property
    def options(self) -> list[OptionRow]:
        """Return the options as sets number them. Barriers come first, as both methods use them."""
        return [option for options in self.options_by_table.values() for option in options]

    def pier_place(self, option: PierOptionRow) -> int:
        return [pier.name.casefold() for pier in self.piers].index(option.pier.casefold())
