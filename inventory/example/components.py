"""The example's components: which a bridge has, how each ages, and what grade it gives the whole.

The worst part sets a bridge's IQOA grade, so its grade and its indices tell one story.
"""

from bisect import bisect
from dataclasses import dataclass, field

import numpy as np

from inventory.dossiers.parts import Values
from models_engine.chloride import Ingress

MEAN_YEARS = {
    "A": (14, 24, 30, 20), "DR": (22, 35, 40, 20), "JC": (10, 16, 20, 20), "AS": (50, 60, 60, 20),
    "C": (40, 100, 20, 20), "D": (70, 180, 25, 20), "AA": (40, 100, 20, 20),
    "Gliss": (200, 200, 40, 20), "Tass": (200, 250, 60, 20),
}  # fmt: skip
"""These invented times are spent at the indices 1, 2 and 3, then at 4 before it turns urgent."""

EXPOSURES = {"PP": 1, "B": 0.8}
"""These faces age by chloride, and receive this share of their site's flux."""
DIFFUSION_M2_S = 1.4e-12
THRESHOLD_PCT = 0.06

EQUIPMENT = ("A", "DR", "JC", "AS")
EQUIPMENT_GRADES = ("1", "2", "2", "2E", "2E")
STRUCTURAL_GRADES = ("1", "2", "2E", "3", "3U")
"""A part at the index 1, 2, 3 or 4, or at 4 and urgent, gives the bridge this grade at best."""


@dataclass(eq=False)
class Part:
    """A component's true state is known here, and to the owner only through inspections."""

    code: str
    values: Values
    ingress: Ingress | None = None
    fall_years: list[float] = field(default_factory=list)
    """Without works, it leaves each of its states in these decimal years."""

    def renew(self, random: np.random.Generator, year: float) -> None:
        if self.ingress is None:
            stays = random.exponential(MEAN_YEARS[self.code])
        else:
            stays = self.ingress.durations_years(np.array(self.values["cover_mm"]), THRESHOLD_PCT)
            stays = np.append(stays, stays[-1] / 2)
        self.fall_years = (year + stays.cumsum()).tolist()

    def index(self, year: float) -> int:
        return min(bisect(self.fall_years, year) + 1, 4)

    def grade(self, year: float) -> str:
        grades = EQUIPMENT_GRADES if self.code in EQUIPMENT else STRUCTURAL_GRADES
        return grades[bisect(self.fall_years, year)]


def parts_of(random: np.random.Generator, structure: Values) -> list[Part]:
    """Return a bridge's components, as built."""
    parts = [
        Part(code, values, _ingress(random, structure, code))
        for code, values in _components(random, structure).items()
    ]
    for part in parts:
        part.renew(random, structure["year_built"] + 0.5)
    return parts


def _ingress(random: np.random.Generator, structure: Values, code: str) -> Ingress | None:
    if code not in EXPOSURES:
        return None
    flux = (2.1 + 0.0026 * structure["altitude_m"]) * EXPOSURES[code]
    return Ingress(flux * random.lognormal(0, 0.08), DIFFUSION_M2_S * random.lognormal(0, 0.08))


def _components(random: np.random.Generator, structure: Values) -> dict[str, Values]:
    length = structure["length_m"]
    width = structure["deck_area_m2"] / length
    supports = 2 + length // 22
    found: dict[str, Values] = {
        "D": {},
        "PP": {"quantity": round(min(supports * width, 200) * 2.5)},
    }
    if "crossed_traffic" in structure:
        found["PP"]["lane_distance_m"] = round(random.uniform(0.7, 4.2), 1)
    if structure["type"] != "culvert":
        edges = {"quantity": round(2 * length)}
        found |= {"A": {}, "B": edges, "DR": edges}
    if structure["type"] in ("overpass", "viaduct"):
        ends = {"quantity": round(2 * width)}
        found |= {"C": ends, "JC": ends, "AA": {"quantity": 3 * supports}}
    if structure["type"] == "viaduct":
        found["AS"] = {"quantity": 2 * supports}
    found["Gliss" if structure["type"] in ("viaduct", "culvert") else "Tass"] = {"quantity": 1}
    cover = {code: {"cover_mm": round(random.normal(32, 5))} for code in ("PP", "B", "C", "D")}
    return {code: values | cover.get(code, {}) for code, values in found.items()}
