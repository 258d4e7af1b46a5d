"""The cost of a year without the bridge."""

from models_engine.studies.ship.crossing import present_years


def from_investment(investment: float, years: int, least_return: float, upkeep: float) -> float:
    """A floor: a bridge worth building yields at least its amortisation and its upkeep."""
    return investment * (1 / present_years(years, least_return) + upkeep)
