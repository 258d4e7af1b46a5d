"""A new study opens on an invented crossing, since Requena and Juan (1983) give no example."""

from django.utils.translation import gettext as _

from inventory.models import Structure
from scenarios.studies.ship.schema.inputs import (
    SHOWN_WHEN,
    Alignment,
    BarrierRow,
    ClosureBasis,
    Density,
    Hull,
    Importance,
    Inputs,
    PierRow,
    RangeRow,
    VesselRow,
)
from scenarios.studies.ship.services.structures import closure_figures
from scenarios.studies.traffic import CAR_COST_KM, TRUCK_COST_KM, TRUCK_PCT

MILLION = 1_000_000
DEFAULTS_TO_CONFIRM = (
    *("importance", "years", "discount_pct", "edge_m", "drift_m_s", "turn_degrees"),
    *("current_knots", "cross_current_knots", "density", "out_of_control", "mean_length_m"),
    *("investment", "return_pct", "upkeep_pct", "truck_pct", "car_cost", "truck_cost", "ranges"),
)


def _vessels() -> list[VesselRow]:
    rows = (
        (_("Ships"), Hull.SHIP, 1500, 180, 28, 30_000, 5, None),
        (_("Barges"), Hull.BARGE, 2500, 120, 10.7, 3600, 3, 50),
    )
    return [
        VesselRow(
            name=name,
            hull=hull,
            transits=transits,
            length_m=length_m,
            beam_m=beam_m,
            tonnes=tonnes,
            speed_m_s=speed_m_s,
            keel_pct=keel_pct,
        )
        for name, hull, transits, length_m, beam_m, tonnes, speed_m_s, keel_pct in rows
    ]


def _piers() -> list[PierRow]:
    rows = (1, 100, 12, 40, 30, 2, 30), (2, 250, 8, 6, 15, 1, 40), (3, 600, 8, 6, 8, 0.5, 20)
    return [
        PierRow(
            name=_("Pier %(number)s") % {"number": number},
            offset_m=offset_m,
            width_m=width_m,
            resistance_mn=resistance_mn,
            cost=millions * MILLION,
            years=years,
            destructive_pct=destructive_pct,
            geometric_pct=None,
        )
        for number, offset_m, width_m, resistance_mn, millions, years, destructive_pct in rows
    ]


def _barriers() -> list[BarrierRow]:
    first, second, third = _piers()
    rows = (
        (_("Island"), first, 90, 6 * MILLION, 60_000, 1_500_000),
        (_("Fender"), second, 80, 4 * MILLION, 40_000, 1_000_000),
        (_("Fender"), third, 80, 3 * MILLION, 30_000, 500_000),
    )
    return [
        BarrierRow(
            name=name,
            pier=pier.name,
            stopped_pct=stopped_pct,
            installation=installation,
            upkeep=upkeep,
            repair=repair,
        )
        for name, pier, stopped_pct, installation, upkeep, repair in rows
    ]


def example_inputs() -> Inputs:
    ranges = (50, 150), (80, 120), (50, 150)
    return Inputs(
        importance=Importance.TYPICAL,
        years=50,
        discount_pct=5,
        vessels=_vessels(),
        piers=_piers(),
        barriers=_barriers(),
        dolphins=[],
        strengthenings=[],
        speed_limits=[],
        escorts=[],
        edge_m=60,
        drift_m_s=1,
        alignment=Alignment.TRANSITION,
        turn_degrees=18,
        current_knots=2,
        cross_current_knots=0.5,
        density=Density.AVERAGE,
        growth_pct=0,
        out_of_control=1,
        mean_length_m=150,
        closure=ClosureBasis.INVESTMENT,
        investment=200 * MILLION,
        return_pct=8,
        upkeep_pct=1,
        truck_pct=TRUCK_PCT,
        car_cost=CAR_COST_KM,
        truck_cost=TRUCK_COST_KM,
        ranges=[RangeRow(low_pct=low, high_pct=high) for low, high in ranges],
        draws=2000,
        seed=1,
    )


def _telling_figures(inputs: Inputs) -> dict[str, set[tuple[float, ...]]]:
    """Return, by table, the figures by which a row of the example is known under any name."""
    return {
        "vessels": {(vessel.transits, vessel.length_m, vessel.tonnes) for vessel in inputs.vessels},
        "piers": {(pier.width_m, pier.resistance_mn, pier.cost) for pier in inputs.piers},
        "barriers": {(barrier.stopped_pct, barrier.installation) for barrier in inputs.barriers},
    }


def _tables_with_example_rows(inputs: Inputs) -> list[str]:
    invented = _telling_figures(example_inputs())
    return [table for table, rows in _telling_figures(inputs).items() if rows & invented[table]]


def is_invented(inputs: Inputs) -> bool:
    """Tell whether any vessel class or pier is still the example's."""
    return bool({"vessels", "piers"} & set(_tables_with_example_rows(inputs)))


def unconfirmed_fields(inputs: Inputs, structure: Structure | None) -> list[str]:
    """Name the form's fields that count in the result, and that nobody has changed."""
    example = example_inputs()
    if structure and structure.truck_pct is not None:
        example = example.replace(truck_pct=None)
    if structure and structure.replacement_value is None:
        example = example.replace(investment=closure_figures(structure).investment)
    given, defaults = inputs.to_values(), example.to_values()
    names = _tables_with_example_rows(inputs)
    for name in DEFAULTS_TO_CONFIRM:
        other, values = SHOWN_WHEN.get(name, (name, [given[name]]))
        if given[other] in values and given[name] == defaults[name]:
            names.append(name)
    return names
