"""The example's structures: where they stand, what they are and the traffic that they see."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inventory.dossiers.parts import Values
from inventory.example.roads import MOTORWAYS, Motorway
from inventory.presets import iqoa

BRIDGES = 800
WALLS = 60
NAVIGABLE_FROM_M, NAVIGABLE_BELOW_ALTITUDE_M = 180, 500


@dataclass(frozen=True)
class Design:
    prefix: str
    share: float
    length_m: float
    width_m: float
    families: dict[str, float]


DESIGNS = {
    "overpass": Design(
        "PS", 0.38, 52, 9.5, {iqoa.SLAB: 0.6, iqoa.VOIDED_SLAB: 0.3, iqoa.STEEL: 0.1}
    ),
    "underpass": Design("PI", 0.46, 14, 28, {iqoa.PORTAL: 0.35, iqoa.FRAME: 0.4, iqoa.SLAB: 0.25}),
    "culvert": Design("OH", 0.12, 4, 38, {iqoa.FRAME: 0.55, iqoa.ARCH: 0.45}),
    "viaduct": Design("VI", 0.04, 170, 23, {iqoa.BOX_GIRDER: 0.65, iqoa.STEEL: 0.35}),
}


def bridges(random: np.random.Generator) -> Iterator[Values]:
    total_km = sum(motorway.length_km for motorway in MOTORWAYS)
    for motorway in MOTORWAYS:
        count = round(BRIDGES * motorway.length_km / total_km)
        slots = np.arange(count) + random.uniform(0.15, 0.85, count)
        for km in (slots * motorway.length_km / count).round(3).tolist():
            kind = str(
                random.choice(list(DESIGNS), p=[design.share for design in DESIGNS.values()])
            )
            yield _bridge(random, motorway, km, kind)


def walls(random: np.random.Generator) -> Iterator[Values]:
    """Draw retaining walls beside the roads that climb. A wall's area is that of its face."""
    climbing = [
        motorway for motorway in MOTORWAYS if max(point[2] for point in motorway.waypoints) > 700
    ]
    for number in range(WALLS):
        motorway = climbing[number % len(climbing)]
        km = round(motorway.length_km * (0.45 + 0.55 * (number + random.random()) / WALLS), 3)
        length = round(random.lognormal(4.3, 0.5))
        size = {"length_m": length, "deck_area_m2": round(length * random.uniform(3, 8))}
        wall = {
            "type": "wall",
            "family": iqoa.WALL,
            "name": f"Wall of {motorway.name}, km {km:.1f}",
        }
        yield site(random, motorway, km, "MS") | size | wall


def site(random: np.random.Generator, motorway: Motorway, km: float, prefix: str) -> Values:
    """Return the values that any structure at this kilometre point has."""
    along = km / motorway.length_km
    longitude, latitude, altitude = motorway.at(np.array([km]))[0].tolist()
    return {
        "number": f"{motorway.name}-{prefix}{round(km * 100):05}",
        "road": motorway.name,
        "kilometre_point": km,
        "centre": motorway.centres[int(along * len(motorway.centres))],
        "latitude": round(latitude, 5),
        "longitude": round(longitude, 5),
        "altitude_m": round(altitude),
        "salt_kg_m2_year": round(0.9 + altitude / 500, 1),
        "year_built": round(np.interp(along, [0, 1], motorway.opened)) - int(random.integers(2)),
        "carries": motorway.name,
        "carried_traffic": round(float(np.interp(along, [0, 1], motorway.traffic)), -2),
        "detour_km": round(random.uniform(6, 18) + altitude / 60),
    }


def _bridge(random: np.random.Generator, motorway: Motorway, km: float, kind: str) -> Values:
    design = DESIGNS[kind]
    values = site(random, motorway, km, design.prefix)
    length = round(design.length_m * random.lognormal(0, 0.3), 1)
    local_road = f"Local road {random.integers(1, 400)}"
    local_traffic = round(float(random.lognormal(7, 1.1)) + 20, -1)
    values |= {
        "type": kind,
        "family": str(random.choice(list(design.families), p=list(design.families.values()))),
        "length_m": length,
        "deck_area_m2": round(length * design.width_m * random.lognormal(0, 0.12)),
    }
    if kind == "overpass":
        beneath = {"crosses": motorway.name, "crossed_traffic": values["carried_traffic"]}
        above = {"carries": local_road, "carried_traffic": local_traffic}
        return values | beneath | above | {"detour_km": int(random.integers(2, 9))}
    if kind == "underpass":
        return values | {"crosses": local_road, "crossed_traffic": local_traffic}
    if length >= NAVIGABLE_FROM_M and values["altitude_m"] < NAVIGABLE_BELOW_ALTITUDE_M:
        values |= _navigation(length)
    return values | {"crosses": "River" if kind == "viaduct" else "Stream"}


def _navigation(length_m: float) -> Values:
    """Return the navigation values of a long valley viaduct, whose middle span is over water."""
    return {
        "over_navigable_water": True,
        "navigation_clearance_m": round(length_m / 4),
        "pier_protection": str(1 + round(length_m) % 5),
        "truck_pct": 14,
    }
