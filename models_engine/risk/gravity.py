"""Gravity, 1 to 6, says how much a component's failure would matter to safety or availability."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.risk.criticality import CLASSES, ROUNDING


@dataclass(frozen=True)
class GravityTables:
    """The safety table is Bellaft's (2016); the availability rule is this product's own."""

    traffic_floors: tuple[float, ...] = (0, 3_000, 6_000, 12_000, 25_000, 30_000)
    safety: tuple[tuple[int, ...], ...] = (
        (1, 1, 2, 2, 3, 3),
        (1, 2, 3, 3, 4, 5),
        (2, 3, 4, 4, 5, 6),
        (3, 4, 4, 5, 6, 6),
    )
    """The rows are for a lane beyond 3 m, from 1.5 to 3 m, from 1 to under 1.5 m, and under 1 m."""
    long_detour_km: float = 20
    main_weight: float = 1
    secondary_weight: float = 0.5
    assumed_gravity: int = 3

    def traffic_class(self, traffic: FloatArray) -> IntArray:
        """Return the class, 1 to 6, of these vehicles a day in one direction."""
        return np.searchsorted(self.traffic_floors, np.nan_to_num(traffic), side="right")


@dataclass(frozen=True)
class Gravity:
    """Each component has a gravity, which may be assumed for want of a traffic count."""

    value: IntArray
    assumed: BoolArray


@dataclass(frozen=True)
class Road:
    """One of a structure's roads is given for each component. NaN means unknown or absent."""

    traffic: FloatArray
    detour_km: FloatArray
    disruption: FloatArray
    """This is a level (0 none to 3 closed) × a duration (1 a week, 1.5 a month, 2 longer)."""


def safety_gravity(
    carried_traffic: FloatArray,
    crossed_traffic: FloatArray,
    lane_distance_m: FloatArray,
    tables: GravityTables,
) -> Gravity:
    """Return each component's gravity for safety, from traffic and its distance to the lane.

    A component with such a distance threatens the road crossed, and any other both roads. Where
    the road crossed has no count, the traffic carried stands in for it, and is marked as assumed.
    """
    beside_road = ~np.isnan(lane_distance_m)
    is_counted = beside_road & ~np.isnan(crossed_traffic)
    traffic = np.where(is_counted, crossed_traffic, np.fmax(carried_traffic, crossed_traffic))
    distance = np.nan_to_num(lane_distance_m)
    row = (distance <= 3).astype(int) + (distance < 1.5) + (distance < 1)
    gravity = np.array(tables.safety)[row, tables.traffic_class(traffic) - 1]
    is_unknown = np.isnan(traffic)
    assumed = is_unknown | (beside_road & ~is_counted)
    return Gravity(np.where(is_unknown, tables.assumed_gravity, gravity), assumed)


def availability_gravity(main: Road, secondary: Road, tables: GravityTables) -> Gravity:
    """Return √(weighted mean of traffic class × disruption over counted roads), rounded up."""
    total = np.zeros(len(main.traffic))
    weights = np.zeros(len(main.traffic))
    for road, road_weight in ((main, tables.main_weight), (secondary, tables.secondary_weight)):
        weight = np.where(np.isnan(road.traffic), 0, road_weight)
        traffic = tables.traffic_class(road.traffic) + (road.detour_km > tables.long_detour_km)
        total += weight * np.minimum(traffic, CLASSES) * road.disruption
        weights += weight
    assumed = weights == 0
    root = np.sqrt(total / np.where(assumed, 1, weights))
    gravity = np.clip(np.ceil(root - ROUNDING), 1, CLASSES).astype(np.int64)
    return Gravity(np.where(assumed, tables.assumed_gravity, gravity), assumed)
