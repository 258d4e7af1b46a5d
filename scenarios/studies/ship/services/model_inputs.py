"""A ship collision study's inputs, as the engine takes them."""

from typing import Any

from models_engine.studies import ship
from models_engine.studies.internal import yearly_detour_cost
from models_engine.studies.ship import closure
from models_engine.studies.ship.internal import Option, Ranges
from scenarios.questions.schema import Values
from scenarios.studies.ship.choices import DENSITY_FACTORS, OPTION_TABLES, Alignment, Closure, Hull


def road_closure_cost(inputs: Values) -> float:
    """Of a year, without the port's losses."""
    if inputs["closure"] == Closure.DETOUR:
        return yearly_detour_cost(
            inputs["traffic"],
            inputs["truck_pct"] / 100,
            inputs["detour_km"],
            inputs["car_cost"],
            inputs["truck_cost"],
        )
    if inputs["closure"] == Closure.INVESTMENT:
        least_return, upkeep = inputs["return_pct"] / 100, inputs["upkeep_pct"] / 100
        return closure.from_investment(inputs["investment"], inputs["years"], least_return, upkeep)
    return float(inputs["closure_cost"])


def crossing_of(inputs: Values) -> ship.Crossing:
    waterway = ship.Waterway(
        edge_m=inputs["edge_m"],
        drift_m_s=inputs["drift_m_s"],
        turn_degrees=0 if inputs["alignment"] == Alignment.STRAIGHT else inputs["turn_degrees"],
        is_in_bend=inputs["alignment"] == Alignment.BEND,
        current_knots=inputs["current_knots"],
        cross_current_knots=inputs["cross_current_knots"],
        density_factor=DENSITY_FACTORS[inputs["density"]],
        out_of_control=inputs["out_of_control"] / 10_000,
        mean_length_m=inputs["mean_length_m"],
    )
    economy = ship.Economy(
        years=inputs["years"],
        discount=inputs["discount_pct"] / 100,
        closure_cost=road_closure_cost(inputs) + (inputs["port_cost"] or 0),
        casualty_cost=inputs["casualty_cost"] or 0,
        growth=inputs["growth_pct"] / 100,
        repairs_every_strike=inputs["every_strike"],
    )
    vessels, piers = map(_vessel, inputs["vessels"]), map(_pier, inputs["piers"])
    return ship.Crossing(waterway, list(vessels), list(piers), economy)


def _vessel(row: Values) -> ship.Vessel:
    return ship.Vessel(
        is_barge=row["hull"] == Hull.BARGE,
        transits=row["transits"],
        length_m=row["length_m"],
        beam_m=row["beam_m"],
        tonnes=row["tonnes"],
        speed_m_s=row["speed_m_s"],
        keel_clearance=(row["keel_pct"] or 0) / 100,
    )


def _pier(row: Values) -> ship.Pier:
    return ship.Pier(
        offset_m=row["offset_m"],
        width_m=row["width_m"],
        resistance_mn=row["resistance_mn"],
        rebuilding_cost=row["cost"],
        rebuilding_years=row["years"],
        destructive_share=row["destructive_pct"] / 100,
        geometric_chance=None if row["geometric_pct"] is None else row["geometric_pct"] / 100,
    )


def pier_place(inputs: Values, option: Values) -> int:
    return [row["name"].casefold() for row in inputs["piers"]].index(option["pier"].casefold())


def option_rows(inputs: Values) -> list[Values]:
    return [row for table in OPTION_TABLES for row in inputs[table]]


def barriers_of(inputs: Values) -> list[ship.Barrier]:
    return [
        ship.Barrier(*_at_pier(inputs, row), row["stopped_pct"] / 100) for row in inputs["barriers"]
    ]


def options_of(inputs: Values) -> list[Option]:
    """In the order of `option_rows`."""
    options: list[Option] = [*barriers_of(inputs)]
    for row in inputs["dolphins"]:
        shape = row["diameter_m"], row["distance_m"], row["capacity_mn"]
        options.append(ship.Dolphin(*_at_pier(inputs, row), *shape))
    for row in inputs["strengthenings"]:
        options.append(ship.Strengthening(*_at_pier(inputs, row), row["resistance_mn"]))
    options += [ship.SpeedLimit(_cost(row), row["speed_m_s"]) for row in inputs["speed_limits"]]
    options += [ship.Escort(_cost(row), row["prevented_pct"] / 100) for row in inputs["escorts"]]
    return options


def _cost(row: dict[str, Any]) -> ship.Cost:
    return ship.Cost(row["installation"], row["upkeep"] or 0, row.get("repair") or 0)


def _at_pier(inputs: Values, row: Values) -> tuple[ship.Cost, int]:
    return _cost(row), pier_place(inputs, row)


def ranges_of(inputs: Values) -> Ranges:
    return Ranges(*((row["low_pct"] / 100, row["high_pct"] / 100) for row in inputs["ranges"]))
