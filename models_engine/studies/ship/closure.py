"""This module prices a year without the bridge."""

from models_engine.studies.ship.crossing import present_years


def from_investment(investment: float, years: int, least_return: float, upkeep: float) -> float:
    """Return a floor on a year's closure: a bridge yields at least its amortisation and upkeep."""
    return investment * (1 / present_years(years, least_return) + upkeep)
