"""These classes describe a bridge's piers, the vessels that pass, and what a loss costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray


def present_years(years: int, discount: float, growth: float = 0) -> float:
    """Return the present value of 1 paid at each year's end: the annuity, if nothing grows."""
    return float((((1 + growth) / (1 + discount)) ** np.arange(1, years + 1)).sum())


@dataclass(frozen=True)
class Economy:
    """Protections are valued over this horizon, at this discount rate and by these losses."""

    years: int
    discount: float
    closure_cost: float
    """A year without the bridge costs this much."""
    casualty_cost: float = 0
    """The casualties of each collapse cost this much."""
    growth: float = 0
    """Vessel traffic grows by this share a year. Only Method II has a term for it."""
    repairs_every_strike: bool = False
    """If False, the 1983 method repairs after destructive strikes only, and Method II never."""

    @property
    def annuity(self) -> float:
        return present_years(self.years, self.discount)


@dataclass(frozen=True)
class Vessel:
    """A vessel stands for a whole class of ships or barge tows."""

    is_barge: bool
    transits: float
    """The class passes this many times a year."""
    length_m: float
    beam_m: float
    tonnes: float
    """The tonnage is a ship's deadweight, or a barge tow's displacement."""
    speed_m_s: float
    keel_clearance: float = 0.5
    """The keel clearance is a share of the draught, and matters for barges only."""


@dataclass(frozen=True)
class Waterway:
    """A waterway describes the channel and its currents at the bridge."""

    edge_m: float
    """The edge of the channel lies this far from the sailing line."""
    drift_m_s: float
    """A vessel far from the channel moves at this speed, that of the mean current."""
    turn_degrees: float = 0
    is_in_bend: bool = False
    """If True, the bridge stands in the bend itself, not in the transition to it."""
    current_knots: float = 0
    cross_current_knots: float = 0
    density_factor: float = 1
    out_of_control: float = 1e-4
    """In the 1983 method, a transit is out of control with this probability."""
    mean_length_m: float | None = None
    """The 1983 method uses this vessel length. None takes the classes' mean, by transits."""


@dataclass(frozen=True)
class Pier:
    """Vessels can reach this pier, whose loss costs money and time."""

    offset_m: float
    """The offset is from the sailing line, and its sign tells the two banks apart."""
    width_m: float
    resistance_mn: float
    rebuilding_cost: float
    rebuilding_years: float
    destructive_share: float
    """In the 1983 method, this share of the vessels that strike the pier can destroy it."""
    geometric_chance: float | None = None
    """If given, this chance of a strike replaces the formula of the 1983 method."""


@dataclass(frozen=True)
class Crossing:
    """A crossing joins a waterway, its vessels, a bridge's piers and what is at stake."""

    waterway: Waterway
    vessels: Sequence[Vessel]
    piers: Sequence[Pier]
    economy: Economy

    @property
    def transits(self) -> float:
        return sum(vessel.transits for vessel in self.vessels)

    @property
    def mean_length_m(self) -> float:
        if self.waterway.mean_length_m is not None:
            return self.waterway.mean_length_m
        return sum(vessel.length_m * vessel.transits for vessel in self.vessels) / self.transits

    def loss_costs(self, closure_factor: FloatArray | float = 1) -> FloatArray:
        """Return the cost of losing each pier once, shaped (…factor, pier)."""
        rebuilding, years = np.array(
            [(pier.rebuilding_cost, pier.rebuilding_years) for pier in self.piers], float
        ).T
        closure = np.multiply.outer(closure_factor, self.economy.closure_cost * years)
        return np.asarray(rebuilding + self.economy.casualty_cost + closure)

    def with_transits(self, transits: float) -> "Crossing":
        """Return this crossing with the same mix of vessels, at another yearly total."""
        factor = transits / self.transits
        return replace(
            self,
            waterway=replace(self.waterway, mean_length_m=self.mean_length_m),
            vessels=[replace(vessel, transits=vessel.transits * factor) for vessel in self.vessels],
        )


@dataclass(frozen=True)
class Factors:
    """These factors multiply the uncertain inputs. Each is shaped (case,)."""

    aberrancy: FloatArray
    resistance: FloatArray
    closure: FloatArray


AS_STATED = Factors(np.ones(1), np.ones(1), np.ones(1))
