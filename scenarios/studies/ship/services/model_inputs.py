"""These functions turn a ship collision study's inputs into what the engine takes."""

from dataclasses import dataclass

import numpy as np

from models_engine.studies import ship
from models_engine.studies.internal import yearly_detour_cost
from models_engine.studies.ship.internal import Factors, Option, Ranges
from scenarios.studies.ship.schema.inputs import (
    Alignment,
    ClosureBasis,
    Density,
    DetourTerms,
    Hull,
    Importance,
    Inputs,
    InvestmentTerms,
    OptionRow,
    PierOptionRow,
    PierRow,
    VesselRow,
)

LIMITS = {
    Importance.TYPICAL: ship.aashto.TYPICAL_LIMIT,
    Importance.CRITICAL: ship.aashto.CRITICAL_LIMIT,
}
DENSITY_FACTORS = {Density.LOW: 1.0, Density.AVERAGE: 1.3, Density.HIGH: 1.6}


@dataclass(frozen=True)
class CollisionModelInputs:
    crossing: ship.Crossing
    options: list[Option]
    limit: float
    """AASHTO allows this many collapses a year."""
    ranges: Ranges
    cases: Factors
    """Every set and both methods are appraised on these same draws from `ranges`."""


def model_inputs_of(inputs: Inputs) -> CollisionModelInputs:
    ranges = Ranges(*((row.low_pct / 100, row.high_pct / 100) for row in inputs.ranges))
    return CollisionModelInputs(
        crossing=crossing_of(inputs),
        options=options_of(inputs),
        limit=LIMITS[inputs.importance],
        ranges=ranges,
        cases=ship.uncertainty.drawn(ranges, inputs.draws, np.random.default_rng(inputs.seed)),
    )


def road_closure_cost(inputs: Inputs) -> float | None:
    """Return the cost of a year's closure to the road, or None if it has yet to be typed."""
    if inputs.closure == ClosureBasis.DETOUR:
        road = DetourTerms.model_validate(inputs, from_attributes=True)
        return yearly_detour_cost(
            road.traffic, road.truck_pct / 100, road.detour_km, road.car_cost, road.truck_cost
        )
    if inputs.closure == ClosureBasis.INVESTMENT:
        bridge = InvestmentTerms.model_validate(inputs, from_attributes=True)
        return ship.closure.from_investment(
            bridge.investment, inputs.years, bridge.return_pct / 100, bridge.upkeep_pct / 100
        )
    return inputs.closure_cost


def crossing_of(inputs: Inputs) -> ship.Crossing:
    waterway = ship.Waterway(
        edge_m=inputs.edge_m,
        drift_m_s=inputs.drift_m_s,
        turn_degrees=0 if inputs.alignment == Alignment.STRAIGHT else inputs.turn_degrees or 0,
        is_in_bend=inputs.alignment == Alignment.BEND,
        current_knots=inputs.current_knots,
        cross_current_knots=inputs.cross_current_knots,
        density_factor=DENSITY_FACTORS[inputs.density],
        out_of_control=inputs.out_of_control / 10_000,
        mean_length_m=inputs.mean_length_m,
    )
    road_cost = road_closure_cost(inputs)
    assert road_cost is not None  # The form requires the cost of closure where it is typed.
    economy = ship.Economy(
        years=inputs.years,
        discount=inputs.discount_pct / 100,
        closure_cost=road_cost + (inputs.port_cost or 0),
        casualty_cost=inputs.casualty_cost or 0,
        growth=inputs.growth_pct / 100,
        repairs_every_strike=inputs.every_strike,
    )
    vessels, piers = map(_vessel, inputs.vessels), map(_pier, inputs.piers)
    return ship.Crossing(waterway, list(vessels), list(piers), economy)


def _vessel(row: VesselRow) -> ship.Vessel:
    return ship.Vessel(
        is_barge=row.hull == Hull.BARGE,
        transits=row.transits,
        length_m=row.length_m,
        beam_m=row.beam_m,
        tonnes=row.tonnes,
        speed_m_s=row.speed_m_s,
        keel_clearance=(row.keel_pct or 0) / 100,
    )


def _pier(row: PierRow) -> ship.Pier:
    return ship.Pier(
        offset_m=row.offset_m,
        width_m=row.width_m,
        resistance_mn=row.resistance_mn,
        rebuilding_cost=row.cost,
        rebuilding_years=row.years,
        destructive_share=row.destructive_pct / 100,
        geometric_chance=None if row.geometric_pct is None else row.geometric_pct / 100,
    )


def options_of(inputs: Inputs) -> list[Option]:
    """Return the engine's options, in the order of `Inputs.options`."""
    pier_of = inputs.pier_place
    return [
        *(ship.Barrier(_cost(row), pier_of(row), row.stopped_pct / 100) for row in inputs.barriers),
        *(
            ship.Dolphin(_cost(row), pier_of(row), row.diameter_m, row.distance_m, row.capacity_mn)
            for row in inputs.dolphins
        ),
        *(
            ship.Strengthening(_cost(row), pier_of(row), row.resistance_mn)
            for row in inputs.strengthenings
        ),
        *(ship.SpeedLimit(_cost(row), row.speed_m_s) for row in inputs.speed_limits),
        *(ship.Escort(_cost(row), row.prevented_pct / 100) for row in inputs.escorts),
    ]


def _cost(row: OptionRow) -> ship.Cost:
    repair = row.repair if isinstance(row, PierOptionRow) else None
    return ship.Cost(row.installation, row.upkeep or 0, repair or 0)
