"""These are the terms of AASHTO's Method II. Forces are computed in its US units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from models_engine.arrays import FloatArray
from models_engine.studies.ship import options as sets
from models_engine.studies.ship.crossing import Crossing, Vessel, Waterway

FOOT_M = 0.3048
KIP_MN = 4.448222e-3
SHIP_RATE, BARGE_RATE = 0.6e-4, 1.2e-4
REACH_LENGTHS = 3
"""No vessel is taken to stray further from the sailing line."""
HEADING_DEVIATION_DEGREES = 30


@dataclass(frozen=True)
class Impacts:
    """Each term of Method II is shaped (pier, class of vessel)."""

    transits: FloatArray
    aberrancy: FloatArray
    geometric: FloatArray
    speed_m_s: FloatArray
    force_mn: FloatArray
    resistance_mn: FloatArray
    unstopped: FloatArray

    @property
    def strikes(self) -> FloatArray:
        """Return the yearly strikes on each pier or on what shields it, shaped (pier, class)."""
        return self.transits * self.aberrancy * self.geometric

    def collapse(self, resistance_factor: FloatArray | float = 1) -> FloatArray:
        """Return the chance that a strike brings the pier down, shaped (…factor, pier, class)."""
        resistance = np.multiply.outer(resistance_factor, self.resistance_mn)
        return collapse_chance(resistance, self.force_mn)

    def frequency(self, resistance_factor: FloatArray | float = 1) -> FloatArray:
        """Return the collapses a year, shaped (…factor, pier, class)."""
        return self.strikes * self.unstopped * self.collapse(resistance_factor)


def aberrancy(waterway: Waterway, vessel: Vessel) -> float:
    bend = 1 + waterway.turn_degrees / (45 if waterway.is_in_bend else 90)
    currents = (1 + waterway.current_knots / 10) * (1 + waterway.cross_current_knots)
    base = BARGE_RATE if vessel.is_barge else SHIP_RATE
    return base * bend * currents * waterway.density_factor


def force_mn(vessel: Vessel, speed_m_s: FloatArray) -> FloatArray:
    """Return the force of impact at each speed. A barge has the standard width, 35 ft."""
    feet_a_second = speed_m_s / FOOT_M
    if not vessel.is_barge:
        return np.asarray(KIP_MN * 8.15 * feet_a_second * np.sqrt(vessel.tonnes))
    added_mass = np.interp(vessel.keel_clearance, [0.1, 0.5], [1.25, 1.05])
    energy_kip_ft = added_mass * vessel.tonnes * feet_a_second**2 / 29.2
    crush_ft = 10.2 * (np.sqrt(1 + energy_kip_ft / 5672) - 1)
    return KIP_MN * np.where(crush_ft < 0.34, 4112 * crush_ft, 1349 + 110 * crush_ft)


def collapse_chance(resistance_mn: FloatArray, force_mn: FloatArray) -> FloatArray:
    ratio = resistance_mn / np.maximum(force_mn, resistance_mn)
    return np.where(ratio < 0.1, 0.1 + 9 * (0.1 - ratio), (1 - ratio) / 9)


def shielded_share(dolphin: sets.Dolphin, beam_m: FloatArray) -> FloatArray:
    sine = np.minimum(1, (dolphin.diameter_m + 0.75 * beam_m) / (2 * dolphin.distance_m))
    return np.asarray(2 * ndtr(np.degrees(np.arcsin(sine)) / HEADING_DEVIATION_DEGREES) - 1)


def impacts(crossing: Crossing, chosen: Sequence[sets.Option] = ()) -> Impacts:
    sets.require_compatible(chosen)
    waterway, vessels = crossing.waterway, crossing.vessels
    offset, width, resistance = np.array(
        [(abs(pier.offset_m), pier.width_m, pier.resistance_mn) for pier in crossing.piers], float
    ).T[:, :, None]
    transits, length, beam, speed = np.array(
        [(vessel.transits, vessel.length_m, vessel.beam_m, vessel.speed_m_s) for vessel in vessels]
    ).T
    stray = np.array([aberrancy(waterway, vessel) for vessel in vessels])
    for option in chosen:
        if isinstance(option, sets.SpeedLimit):
            speed = np.minimum(speed, option.speed_m_s)
        elif isinstance(option, sets.Escort):
            stray = stray * (1 - option.prevented)
        elif isinstance(option, sets.Strengthening):
            resistance[option.pier] = option.resistance_mn

    half, reach = (width + beam) / 2, REACH_LENGTHS * length
    geometric = (ndtr((offset + half) / length) - ndtr((offset - half) / length)) * (
        offset <= reach
    )
    beyond = np.maximum(offset - waterway.edge_m, 0)
    slowing = np.maximum(reach - waterway.edge_m, beyond)
    slowed = np.divide(beyond, slowing, out=np.zeros_like(slowing), where=slowing > 0)
    speed = speed + (waterway.drift_m_s - speed) * slowed
    force = np.column_stack(
        [force_mn(vessel, speed[:, place]) for place, vessel in enumerate(vessels)]
    )

    unstopped = np.ones_like(force)
    for option in chosen:
        if isinstance(option, sets.Barrier):
            unstopped[option.pier] -= option.stopped
        elif isinstance(option, sets.Dolphin):
            absorbs = force[option.pier] <= option.capacity_mn
            unstopped[option.pier] -= shielded_share(option, beam) * absorbs
    terms = transits, stray, geometric, speed, force, resistance, unstopped
    return Impacts(*np.broadcast_arrays(*terms))
