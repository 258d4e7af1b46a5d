"""Everything that a programme must honour or aim at, besides its yearly budgets."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from models_engine.arrays import FloatArray


class Duty(IntEnum):
    """What must, or must not, be done to a component in a year."""

    FREE = 0
    FORBIDDEN = 1
    TOO_SOON = 2
    """The minimum interval has not passed since works that came before the first year."""
    AWAITING = 3
    """Nothing is done before works that are due, so that the money reserved stays exact."""
    URGENT = 4
    IMPOSED = 5
    """The first action that suits the state found is done, if any does."""
    CONTRACTED = 6
    """A given action is done at a given price, whatever the state found."""


@dataclass(frozen=True)
class Order:
    """`duty` is FORBIDDEN, IMPOSED or CONTRACTED; only a contract has an action and a price."""

    component: int
    step: int
    duty: Duty
    action: int = 0
    price: float | None = None
    """The price is in that year's money; by default it is the action's."""


@dataclass(frozen=True)
class Target:
    """From `first_step` on, the components that count may weigh `at_most`, in expectation.

    Arrays have one entry a component, the cohorts side by side.
    """

    at_most: float
    first_step: int
    above: FloatArray | None = None
    """A component counts when its indicator is above this; by default, when it is a high risk."""
    weight: FloatArray | None = None
    """Each component weighs this much when it counts; by default, 1."""


@dataclass(frozen=True)
class Terms:
    """What a programme aims at, and the rules that it must keep."""

    contract: bool = False
    """Aim at the fewest components off their handback indicator, instead of the least exposure."""
    least_cost: bool = False
    """Aim at the least present cost that meets the targets."""
    weigh_by_area: bool = False
    years_after: int = 0
    """The state left at the end is valued by the exposure of this many years with no works."""
    discount_rate: float = 0
    """It discounts costs and exposure alike, in constant money."""
    inflation_rate: float = 0
    """Prices rise by it; budgets are in the money of their year."""

    period_years: int = 1
    """The budgets of a period's years are pooled."""
    carry_over: bool = False
    preventive_shares: FloatArray | None = None
    """Each year keeps this share of its budget for preventive works; the rest is corrective."""
    centre_shares: FloatArray | None = None
    """Each centre has this share of every budget."""
    most_structures: float | None = None
    """It caps each centre's period. A structure counts once for each year in which it has works."""
    setup_cost: float = 0
    """It is paid once for a structure and year with works, from the corrective envelope."""
    large_price: float = 0
    instalments: int = 1
    """Works above `large_price` are paid in equal parts over this many years, or those left."""
    shortest_gap_years: int = 1

    orders: Sequence[Order] = ()
    targets: Sequence[Target] = ()

    def __post_init__(self) -> None:
        if min(self.period_years, self.instalments, self.shortest_gap_years) < 1:
            raise ValueError("Periods, instalments and gaps last a year or more.")
        if min(self.setup_cost, self.years_after, self.discount_rate) < 0:
            raise ValueError("The set-up cost, years after and discount rate cannot be negative.")
        if self.least_cost and not self.targets:
            raise ValueError("The least cost needs a target.")
