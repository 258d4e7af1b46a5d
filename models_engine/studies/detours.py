"""This module prices what road users lose in a year without a bridge."""

from typing import TypeVar

from models_engine.arrays import FloatArray

DAYS_A_YEAR = 365

Values = TypeVar("Values", float, FloatArray)


def yearly_detour_cost(
    vehicles_a_day: Values,
    truck_share: Values,
    detour_km: Values,
    car_cost_km: float,
    truck_cost_km: float,
) -> Values:
    """Return the yearly cost of sending every vehicle, in both directions, round the detour."""
    cost_km = (1 - truck_share) * car_cost_km + truck_share * truck_cost_km
    return DAYS_A_YEAR * vehicles_a_day * detour_km * cost_km
