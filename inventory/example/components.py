"""The example's components, and the indices that its detailed inspections give them."""

import numpy as np

from inventory.dossiers.keys import ComponentKey, RatingKey, WorkKey
from inventory.dossiers.parts import Parts, Values
from inventory.example.histories import LAST_YEAR, aged, day_of
from inventory.presets.indices import INDEX_KINDS
from models_engine.markov import generator_from_rates, one_grade_down

MEAN_YEARS = {
    "A": (12, 14, 16), "B": (20, 30, 40), "C": (28, 40, 50), "D": (60, 70, 70),
    "PP": (24, 38, 50), "AA": (30, 35, 40), "DR": (18, 22, 30), "JC": (10, 10, 12),
    "AS": (50, 50, 50), "Gliss": (250, 90, 90), "Tass": (200, 120, 120),
}  # fmt: skip
"""Invented times spent at the indices 1, 2 and 3."""

REPAIR_CHANCES = {2: 0.3, 3: 0.8}
"""By state, so for the indices 3 and 4."""

KINDS = {kind.code: kind for kind in INDEX_KINDS}
GENERATORS = {
    code: generator_from_rates(one_grade_down(4), 1 / np.array(years))
    for code, years in MEAN_YEARS.items()
}


def components_of(random: np.random.Generator, structure: Values) -> dict[str, Values]:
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


def component_histories(
    random: np.random.Generator, structure: Values, visits: list[tuple[float, str]]
) -> Parts:
    """Draw components' indices and works; `visits` are inspections, as decimal years and dates."""
    parts: Parts = {}
    for code, values in components_of(random, structure).items():
        parts[ComponentKey.of(code)] = values
        year, state = max(structure["year_built"], 1985), 0
        for seen, day in visits:
            year, state = seen, aged(random, GENERATORS[code], state, max(seen - year, 0))
            parts[RatingKey.of(day, code)] = {"grade": str(state + 1)}
            works_year = seen + random.uniform(0.6, 1.9)
            if random.random() < REPAIR_CHANCES.get(state, 0) and works_year < LAST_YEAR:
                action = KINDS[code].actions[state - 1]
                cost = action.unit_cost * (values.get("quantity") or structure["deck_area_m2"])
                works = {"cost": round(cost * random.lognormal(0, 0.2), -2), "result_grade": "1"}
                parts[WorkKey.of(day_of(works_year), action.name, code)] = works
                year, state = works_year, 0
    return parts
