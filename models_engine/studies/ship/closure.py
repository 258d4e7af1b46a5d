"""The cost of a year without the bridge."""

from models_engine.studies.ship.crossing import present_years

DAYS_A_YEAR = 365


def from_investment(investment: float, years: int, least_return: float, upkeep: float) -> float:
    """A floor: a bridge worth building yields at least its amortisation and its upkeep."""
    return investment * (1 / present_years(years, least_return) + upkeep)


def from_detour(
    vehicles_a_day: float,
    truck_share: float,
    detour_km: float,
    car_cost_km: float,
    truck_cost_km: float,
) -> float:
    """Every vehicle, of both directions, takes the detour."""
    cost_km = (1 - truck_share) * car_cost_km + truck_share * truck_cost_km
    return DAYS_A_YEAR * vehicles_a_day * detour_km * cost_km
