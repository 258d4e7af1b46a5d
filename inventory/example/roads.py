"""The example's motorways: invented names on plausible lines through the French Alps."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import Akima1DInterpolator

from inventory.importers.positions import KM_A_DEGREE
from models_engine.arrays import FloatArray


@dataclass(frozen=True)
class Motorway:
    name: str
    opened: tuple[int, int]
    """The years in which its two ends opened."""
    traffic: tuple[int, int]
    """Vehicles a day in one direction, at its two ends."""
    centres: tuple[str, ...]
    waypoints: tuple[tuple[float, float, float], ...]
    """Longitude, latitude and altitude in metres."""

    @cached_property
    def waypoint_km(self) -> FloatArray:
        points = np.array(self.waypoints)
        east, north = np.diff(points[:, 0]) * np.cos(np.radians(45.5)), np.diff(points[:, 1])
        return np.concatenate([[0], np.hypot(east, north).cumsum() * KM_A_DEGREE])

    @property
    def length_km(self) -> float:
        return float(self.waypoint_km[-1])

    def at(self, km: FloatArray) -> FloatArray:
        """Return the longitude, latitude and altitude at these kilometre points."""
        return np.asarray(Akima1DInterpolator(self.waypoint_km, np.array(self.waypoints))(km))


# fmt: off
MOTORWAYS = (
    Motorway("M1", (1971, 1996), (42_000, 5_000), ("Plaine", "Avant-pays", "Maurienne"), (
        (4.92, 45.72, 200), (5.10, 45.67, 230), (5.27, 45.58, 260), (5.45, 45.555, 350),
        (5.65, 45.57, 260), (5.79, 45.58, 400), (5.89, 45.60, 260), (6.04, 45.48, 270),
        (6.24, 45.56, 310), (6.31, 45.50, 340), (6.29, 45.37, 450), (6.36, 45.27, 560),
        (6.47, 45.21, 720), (6.65, 45.19, 1060),
    )),
    Motorway("M2", (1968, 1982), (34_000, 14_000), ("Grésivaudan",), (
        (5.76, 45.20, 215), (5.89, 45.27, 230), (5.97, 45.37, 245), (6.01, 45.44, 255),
        (6.04, 45.48, 270),
    )),
    Motorway("M3", (1975, 1984), (27_000, 11_000), ("Avant-pays", "Genevois"), (
        (5.89, 45.60, 260), (5.93, 45.69, 350), (5.96, 45.76, 390), (6.04, 45.83, 460),
        (6.10, 45.92, 490), (6.19, 45.99, 640), (6.28, 46.05, 790), (6.36, 46.09, 450),
    )),
    Motorway("M4", (1975, 1968), (16_000, 38_000), ("Plaine", "Voironnais"), (
        (5.33, 45.565, 290), (5.35, 45.49, 520), (5.43, 45.40, 560), (5.54, 45.345, 370),
        (5.61, 45.30, 195), (5.66, 45.24, 200), (5.70, 45.20, 210),
    )),
    Motorway("M5", (1991, 1992), (12_000, 9_000), ("Voironnais", "Basse Isère"), (
        (5.61, 45.30, 195), (5.51, 45.28, 190), (5.42, 45.20, 260), (5.32, 45.13, 270),
        (5.20, 45.055, 200), (5.03, 45.01, 170),
    )),
    Motorway("M6", (1994, 1996), (11_000, 3_000), ("Trièves",), (
        (5.68, 45.12, 250), (5.68, 45.05, 330), (5.65, 44.99, 620), (5.63, 44.91, 850),
    )),
    Motorway("M7", (1990, 1991), (9_000, 8_000), ("Maurienne",), (
        (6.20, 45.55, 300), (6.28, 45.60, 315), (6.36, 45.65, 335),
    )),
)
# fmt: on


def road_lines() -> dict[str, Any]:
    features = []
    for motorway in MOTORWAYS:
        points = motorway.at(np.linspace(0, motorway.length_km, int(motorway.length_km) + 2))
        line = {"type": "LineString", "coordinates": points[:, :2].round(5).tolist()}
        features.append(
            {"type": "Feature", "properties": {"name": motorway.name}, "geometry": line}
        )
    return {"type": "FeatureCollection", "features": features}
