"""A bridge over a waterway: its piers, the vessels that pass, and what a loss costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray


def present_years(years: int, discount: float, growth: float = 0) -> float:
    """The present value of 1 a year, paid at each year's end; with no growth, the annuity."""
    return float((((1 + growth) / (1 + discount)) ** np.arange(1, years + 1)).sum())


@dataclass(frozen=True)
class Economy:
    """The horizon, the discount rate and the losses by which protections are valued."""

    years: int
    discount: float
    closure_cost: float
    """Of a year without the bridge."""
    casualty_cost: float = 0
    """Of each collapse."""
    growth: float = 0
    """Of vessel traffic, each year. Only Method II has a term for it."""
    repairs_every_strike: bool = False
    """Otherwise the 1983 method repairs after destructive strikes, and Method II never."""

    @property
    def annuity(self) -> float:
        return present_years(self.years, self.discount)


@dataclass(frozen=True)
class Vessel:
    """A class of ships or barge tows."""

    is_barge: bool
    transits: float
    """A year."""
    length_m: float
    beam_m: float
    tonnes: float
    """A ship's deadweight, or a barge tow's displacement."""
    speed_m_s: float
    keel_clearance: float = 0.5
    """As a share of the draught; it matters for barges."""


@dataclass(frozen=True)
class Waterway:
    """The channel and its currents at the bridge."""

    edge_m: float
    """From the sailing line to the edge of the channel."""
    drift_m_s: float
    """The mean current, at which a vessel far from the channel moves."""
    turn_degrees: float = 0
    is_in_bend: bool = False
    """With an angle: in the bend itself, not in the transition to it."""
    current_knots: float = 0
    cross_current_knots: float = 0
    density_factor: float = 1
    out_of_control: float = 1e-4
    """For the 1983 method: the chance that a transit is."""
    mean_length_m: float | None = None
    """For the 1983 method. None takes the vessels' mean, by transits."""


@dataclass(frozen=True)
class Pier:
    """A pier that vessels can reach, and what its loss would cost."""

    offset_m: float
    """From the sailing line; its sign tells the two banks apart."""
    width_m: float
    resistance_mn: float
    rebuilding_cost: float
    rebuilding_years: float
    destructive_share: float
    """For the 1983 method: of the vessels that strike it, those able to destroy it."""
    geometric_chance: float | None = None
    """For the 1983 method, in place of its formula."""


@dataclass(frozen=True)
class Crossing:
    """A bridge over a waterway: its piers, the vessels that pass, and what is at stake."""

    waterway: Waterway
    vessels: Sequence[Vessel]
    piers: Sequence[Pier]
    economy: Economy

    @property
    def transits(self) -> float:
        return sum(each.transits for each in self.vessels)

    @property
    def mean_length_m(self) -> float:
        if self.waterway.mean_length_m is not None:
            return self.waterway.mean_length_m
        return sum(each.length_m * each.transits for each in self.vessels) / self.transits

    def loss_costs(self, closure_factor: FloatArray | float = 1) -> FloatArray:
        """Of losing each pier once, by (…factor, pier)."""
        rebuilding, years = np.array(
            [(each.rebuilding_cost, each.rebuilding_years) for each in self.piers], float
        ).T
        closure = np.multiply.outer(closure_factor, self.economy.closure_cost * years)
        return np.asarray(rebuilding + self.economy.casualty_cost + closure)

    def with_transits(self, transits: float) -> "Crossing":
        """The same mix of vessels, at another yearly total."""
        factor = transits / self.transits
        return replace(
            self,
            waterway=replace(self.waterway, mean_length_m=self.mean_length_m),
            vessels=[replace(each, transits=each.transits * factor) for each in self.vessels],
        )


@dataclass(frozen=True)
class Factors:
    """What multiplies the uncertain inputs, in each of several cases."""

    aberrancy: FloatArray
    resistance: FloatArray
    closure: FloatArray


AS_STATED = Factors(np.ones(1), np.ones(1), np.ones(1))
