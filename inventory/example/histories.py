"""The example's inspections and works, drawn as an owner on the French calendar would make them."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from inventory.dossiers.keys import ComponentKey, InspectionKey, RatingKey, WorkKey
from inventory.dossiers.parts import Parts, Values
from inventory.example.components import Part
from inventory.presets import iqoa
from inventory.presets.indices import INDEX_KINDS
from models_engine.arrays import FloatArray

FIRST_YEAR, LAST_YEAR = 1997, 2026.8
VISIT_EVERY_YEARS = 3
"""Every second visit is a detailed inspection, which alone rates the components."""
SEASON = (0.25, 0.75)
POSTPONED_CHANCE = 0.08
LEAD_YEARS = (0.8, 1.9)

REPAIR_CHANCES = {"2E": 0.3, "3": 0.4, "3U": 0.9}
"""The owner acts before the next visit with this chance, by the grade found."""
UPKEEP_CHANCE = 0.5
"""Equipment rated 3 does not lower the grade below 2, but is renewed with this chance."""
SAFETY_FLAG_CHANCE = 0.03
WALL_SHARES_IN_1997 = (0.38, 0.52, 0.08, 0.02, 0)

CODES = [grade.code for grade in iqoa.SCALE.grades]
ACTIONS = {action.best_grade: action for action in iqoa.OVERALL.actions}
INDEX_ACTIONS = {kind.code: kind.actions for kind in INDEX_KINDS}


def bridge_history(random: np.random.Generator, structure: Values, parts: Sequence[Part]) -> Parts:
    """Return a bridge's components, and the inspections and works that their ageing leads to."""
    records: Parts = {ComponentKey.of("overall"): {}}
    records |= {ComponentKey.of(part.code): part.values for part in parts}
    for year, is_detailed in _visits(random, structure):
        grade = _worst_grade(parts, year)
        is_repaired = _inspect(random, records, year, is_detailed, grade)
        worn = []
        if is_detailed:
            for part in parts:
                records[RatingKey.of(_day_of(year), part.code)] = {"grade": str(part.index(year))}
            worn = [part for part in parts if part.index(year) == 3 and part.grade(year) == "2"]
            worn = [part for part in worn if random.random() < UPKEEP_CHANCE]
        works_year = year + random.uniform(*LEAD_YEARS)
        if works_year < LAST_YEAR and (is_repaired or worn):
            at_fault = [part for part in parts if is_repaired and part.grade(works_year) in ACTIONS]
            mended = [part for part in parts if part in at_fault or part in worn]
            records |= _mend(random, structure, parts, mended, works_year)
    return records


def wall_history(random: np.random.Generator, structure: Values, generator: FloatArray) -> Parts:
    """Return the records of a wall, which has no components and ages by the published chain."""
    records: Parts = {ComponentKey.of("overall"): {}}
    since, state = max(FIRST_YEAR, structure["year_built"]), 0
    if structure["year_built"] < 1990:
        state = int(random.choice(len(CODES), p=WALL_SHARES_IN_1997))
    for year, is_detailed in _visits(random, structure):
        since, state = year, _aged(random, generator, state, year - since)
        is_repaired = _inspect(random, records, year, is_detailed, CODES[state])
        works_year = year + random.uniform(*LEAD_YEARS)
        if is_repaired and works_year < LAST_YEAR:
            action = ACTIONS[CODES[state]]
            records[WorkKey.of(_day_of(works_year), action.name, "overall")] = {
                "cost": _bill(random, action.unit_cost * structure["deck_area_m2"]),
                "result_grade": action.result_grade,
            }
            since, state = works_year, CODES.index(action.result_grade)
    return records


def _visits(random: np.random.Generator, structure: Values) -> Iterator[tuple[float, bool]]:
    """Yield the decimal year of each visit, and whether it is a detailed inspection."""
    year = max(FIRST_YEAR, structure["year_built"] + 1) + int(random.integers(VISIT_EVERY_YEARS))
    is_detailed = bool(random.integers(2))
    while year < LAST_YEAR:
        yield year + random.uniform(*SEASON), is_detailed
        year += VISIT_EVERY_YEARS + (random.random() < POSTPONED_CHANCE)
        is_detailed = not is_detailed


def _inspect(
    random: np.random.Generator, records: Parts, year: float, is_detailed: bool, grade: str
) -> bool:
    """Record an inspection that finds this grade, and return whether the owner orders repairs."""
    is_flagged = grade in ACTIONS and random.random() < SAFETY_FLAG_CHANCE
    records[InspectionKey.of(_day_of(year))] = {
        "safety_flag": is_flagged,
        "type": "detailed" if is_detailed else "routine",
        "inspector": f"Team {'ABC'[int(random.integers(3))]}",
    }
    records[RatingKey.of(_day_of(year), "overall")] = {"grade": grade}
    return is_flagged or random.random() < REPAIR_CHANCES.get(grade, 0)


def _mend(
    random: np.random.Generator,
    structure: Values,
    parts: Sequence[Part],
    mended: Sequence[Part],
    year: float,
) -> Parts:
    """Renew these parts, and return the works, with those on the whole where its grade rises.

    Works on the whole cost at least the published price of their action. Their record bears what
    the parts' records do not, so that nothing is counted twice.
    """
    day, area, before = _day_of(year), structure["deck_area_m2"], _worst_grade(parts, year)
    records: Parts = {}
    for part in mended:
        action = INDEX_ACTIONS[part.code][part.index(year) - 2]
        cost = _bill(random, action.unit_cost * (part.values.get("quantity") or area))
        records[WorkKey.of(day, action.name, part.code)] = {"cost": cost, "result_grade": "1"}
        part.renew(random, year)
    if (after := _worst_grade(parts, year)) != before:
        action = ACTIONS.get(before, ACTIONS["2E"])
        whole = _bill(random, action.unit_cost * area) if before in ACTIONS else 0
        rest = max(whole - sum(works["cost"] for works in records.values()), 0)
        records[WorkKey.of(day, action.name, "overall")] = {"cost": rest, "result_grade": after}
    return records


def _worst_grade(parts: Sequence[Part], year: float) -> str:
    return max((part.grade(year) for part in parts), key=CODES.index)


def _bill(random: np.random.Generator, estimate: float) -> float:
    return round(estimate * random.lognormal(0, 0.2), -2)


def _day_of(year: float) -> str:
    return (date(int(year), 1, 1) + timedelta(days=int(year % 1 * 365))).isoformat()


def _aged(random: np.random.Generator, generator: FloatArray, state: int, years: float) -> int:
    while (pace := -generator[state, state]) > 0 and (
        years := years - random.exponential(1 / pace)
    ) > 0:
        state = int(random.choice(len(generator), p=np.maximum(generator[state], 0) / pace))
    return state
