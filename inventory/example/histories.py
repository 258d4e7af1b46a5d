"""The example's inspections and works, drawn from the published motorway matrix."""

from datetime import date, timedelta

import numpy as np

from inventory.dossiers.keys import ComponentKey, InspectionKey, RatingKey, WorkKey
from inventory.dossiers.parts import Parts, Values
from inventory.presets import iqoa
from models_engine.arrays import FloatArray

FIRST_YEAR, LAST_YEAR = 1997, 2026.7
SHARES_IN_1997 = (0.38, 0.52, 0.08, 0.02, 0)
REPAIR_CHANCES = {"2E": 0.25, "3": 0.4, "3U": 0.8}
"""That the owner acts before the next inspection, by the grade found."""
SAFETY_FLAG_CHANCE = 0.03

CODES = [grade.code for grade in iqoa.SCALE.grades]
ACTIONS = {action.best_grade: action for action in iqoa.OVERALL.actions}


def day_of(year: float) -> str:
    return (date(int(year), 1, 1) + timedelta(days=int(year % 1 * 365))).isoformat()


def aged(random: np.random.Generator, generator: FloatArray, state: int, years: float) -> int:
    while (pace := -generator[state, state]) > 0 and (
        years := years - random.exponential(1 / pace)
    ) > 0:
        state = int(random.choice(len(generator), p=np.maximum(generator[state], 0) / pace))
    return state


def history(
    random: np.random.Generator, generator: FloatArray, structure: Values
) -> tuple[Parts, list[tuple[float, str]]]:
    """Return the overall grades and works, and the dates of the detailed inspections."""
    detailed: list[tuple[float, str]] = []
    is_detailed = bool(random.integers(2))
    parts: Parts = {ComponentKey.of("overall"): {}}
    year = FIRST_YEAR + random.uniform(0.2, 3.8)
    state = (
        int(random.choice(len(CODES), p=SHARES_IN_1997)) if structure["year_built"] < 1990 else 0
    )
    while year < LAST_YEAR:
        code, day = CODES[state], day_of(year)
        flagged = code in ACTIONS and random.random() < SAFETY_FLAG_CHANCE
        parts[InspectionKey.of(day)] = {
            "safety_flag": bool(flagged),
            "type": "detailed" if is_detailed else "routine",
            "inspector": f"Team {'ABC'[int(random.integers(3))]}",
        }
        detailed += [(year, day)] * is_detailed
        is_detailed = not is_detailed
        parts[RatingKey.of(day, "overall")] = {"grade": code}
        next_year = year + float(np.clip(random.normal(2.8, 0.6), 2, 5))
        works_year = year + random.uniform(0.6, 1.9)
        if random.random() < REPAIR_CHANCES.get(code, 0) + flagged and works_year < LAST_YEAR:
            action = ACTIONS[code]
            cost = action.unit_cost * structure["deck_area_m2"] * random.lognormal(0, 0.2)
            parts[WorkKey.of(day_of(works_year), action.name, "overall")] = {
                "cost": round(cost, -2),
                "result_grade": action.result_grade,
            }
            year, state = works_year, CODES.index(action.result_grade)
        year, state = next_year, aged(random, generator, state, next_year - year)
    return parts, detailed
