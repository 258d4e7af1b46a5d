"""What a programme of projects aims at and must honour, besides its yearly budgets."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from models_engine.arrays import BoolArray, FloatArray

LONGEST_WINDOW_YEARS = 15


class ProjectAim(Enum):
    """A programme seeks the least risk, the least share in given classes, or the least cost."""

    RISK = "risk"
    CONDITION = "condition"
    COST = "cost"


@dataclass(frozen=True)
class ShareMeasure:
    """An expected share, from 0 to 1, of the structures of a perimeter.

    The whole is those of them that have a class or, for high risks, a part bearing on the stake.
    """

    classes: Sequence[int] | None
    """The condition classes that count; None counts the high risks."""
    by_area: bool = True
    structures: BoolArray | None = None
    """The perimeter; by default every structure."""


@dataclass(frozen=True)
class ShareTarget:
    """A measure must be at most, or at least, `share` in each of the years `steps`."""

    measure: ShareMeasure
    share: float
    at_least: bool = False
    steps: Sequence[int] = (-1,)
    """By default the last year."""
    is_soft: bool = False
    """A soft target is approached as nearly as the others allow, and never makes one fail."""


@dataclass(frozen=True)
class Pin:
    """An order to give a structure a treatment in a year, whatever its eligibility or lead time."""

    structure: int
    step: int
    treatment: int
    price: float | None = None
    """A contract's whole sum, in that year's money; by default the treatment's expected price."""


@dataclass(frozen=True)
class Ban:
    """An order to plan no works on a structure in the year `step`, or in any year."""

    structure: int
    step: int | None = None
    trade: int | None = None
    """By default every trade."""


@dataclass(frozen=True)
class ProjectTerms:
    """The aim of a programme of projects, and the rules that it must keep."""

    aim: ProjectAim = ProjectAim.RISK
    minimised: ShareMeasure | None = None
    """What `ProjectAim.CONDITION` sums over the years valued."""
    weigh_by_area: bool = True
    """Risk is criticality times the structure's share of the area, or else of the count."""
    years_after: int = 10
    """The years without works, after the window, over which risk and condition still count."""
    discount_rate: float = 0
    """On costs, risk and condition alike, in constant money."""
    inflation_rate: float = 0
    """Prices rise by it; budgets are in the money of their year."""
    notice_years: int = 1
    """From today to the first year. Works with a longer lead time cannot start in that year."""

    period_years: int = 1
    """The budgets of a period's years are pooled."""
    carry_over: bool = False
    preventive_shares: FloatArray | None = None
    """By year, the share of the budget kept for preventive works; the rest is corrective."""
    centre_shares: FloatArray | None = None
    """By centre, its share of each budget."""
    most_structures: float | None = None
    """With works in a period, for each centre, in expectation."""
    large_price: float = 0
    instalments: int = 1
    """Works above `large_price` are paid in equal parts over this many years, or those left."""
    reserve_share: float = 0.15
    reserve_years: int = 4
    """In each of these first years, the reserve takes at most `reserve_share` of the budget."""

    urgent_first: bool = True
    bundling_years: int = 2
    """A structure's firm works this close together go into one year, where the limits allow."""
    pins: Sequence[Pin] = ()
    bans: Sequence[Ban] = ()
    targets: Sequence[ShareTarget] = ()
    good_gap: float = 0.004
    """The search stops once the programme is proven to be within this share of the best."""
    least_easing: float = 0.002
    """A target out of reach is first tried this share beyond what fractions of plans reach."""

    def __post_init__(self) -> None:
        if min(self.period_years, self.instalments) < 1:
            raise ValueError("Periods and instalments last a year or more.")
        if min(self.years_after, self.discount_rate, self.notice_years, self.reserve_share) < 0:
            raise ValueError("Years, the discount rate and the reserve cannot be negative.")
        if self.good_gap <= 0:
            raise ValueError("The gap at which the search stops must be above 0.")
        if self.aim is ProjectAim.COST and not self.targets:
            raise ValueError("The least cost needs a target.")
        if self.aim is ProjectAim.CONDITION and self.minimised is None:
            raise ValueError("The best condition needs a measure to minimise.")


class OrderFault(Enum):
    """Why a pin cannot be honoured."""

    BANNED = "is also forbidden"
    TWICE = "shares its trade with another, or comes with a replacement"
    NO_PART = "treats no part of that structure"
    OVER_LIMIT = "goes over a budget, or over the cap on structures"


class PinError(ValueError):
    """A pin cannot be honoured, for the reason `fault`."""

    def __init__(self, pin: Pin, fault: OrderFault) -> None:
        super().__init__(
            f"The project imposed on structure {pin.structure} in year {pin.step} {fault.value}."
        )
        self.pin, self.fault = pin, fault
