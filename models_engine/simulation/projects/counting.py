"""These compiled loops apply the works to the parts, and count the structures that change."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import ByteArray, FloatArray, IntArray
from models_engine.compiling import compiled, first_future, futures_equal, inlined
from models_engine.simulation.projects.letting import Letting
from models_engine.simulation.projects.rules import members_treated
from models_engine.simulation.projects.tables import NONE, PartTables


class Effects(NamedTuple):
    """Works renew some parts, which the first four arrays list, and change how others age."""

    part: IntArray
    future: IntArray
    level: ByteArray
    grade: ByteArray
    paused: IntArray
    """These masks of the futures in which a part does not age are by (year, part)."""
    rebuilt: IntArray
    to_judge: IntArray
    """These masks of the futures in which more treatments become possible are by (year, unit)."""


class Totals(NamedTuple):
    counted: ByteArray
    """The parts were at these levels when they were last counted."""
    rank: ByteArray
    condition: ByteArray
    """These are each structure's worst, by (structure, future)."""
    by_rank: FloatArray
    by_class: FloatArray
    """The weights add up by (future, rank or class, weight). The last place is for none."""
    backlog: FloatArray
    """This is by (future, corrective or preventive)."""


@compiled
def carry_out(letting: Letting, effects: Effects) -> int:
    """Apply the logged works to the true levels, and return the number of parts renewed."""
    parts, treatments, log, level = (
        letting.parts,
        letting.treatments,
        letting.log,
        letting.year.level,
    )
    step, steps, count = letting.seen.step, len(effects.paused), 0
    for place in range(log.size[0]):
        future, unit, number = log.future[place], log.unit[place], log.treatment[place]
        bit = 1 << future
        first, end = members_treated(parts, treatments, number, unit)
        for member in range(first, end):
            part = parts.members[member]
            cohort = parts.cohort[part]
            left = treatments.leaves[number, cohort, parts.grade[part, level[part, future]]]
            if left != NONE:
                level[part, future] = parts.level_left[part, left]
                effects.part[count], effects.future[count] = part, future
                effects.level[count], effects.grade[count] = level[part, future], left
                count += 1
            if treatments.replaces[number]:
                effects.rebuilt[part] |= bit
            if left != NONE or treatments.protects[number, cohort]:
                for year in range(step + 1, steps):
                    is_paused = treatments.is_paused[number, cohort, year - step]
                    effects.paused[year, part] = effects.paused[year, part] & ~bit | bit * is_paused
        _judge_later(letting, effects, future, unit, number)
    return count


@inlined
def _judge_later(letting: Letting, effects: Effects, future: Any, unit: Any, number: Any) -> None:
    parts, seen, steps = letting.parts, letting.seen, len(effects.to_judge)
    first, end = unit, unit + 1
    if letting.treatments.replaces[number]:
        structure = parts.structure[unit]
        first, end = parts.first_unit[structure], parts.first_unit[structure + 1]
    for own in range(first, end):
        for year in (seen.step + 1, np.int64(seen.protected_until[future, own])):
            if seen.step < year < steps:
                effects.to_judge[year, own] |= 1 << future
        for lead in letting.treatments.lead:
            ready = seen.seen_again[future, own] + lead
            if ready < steps:
                effects.to_judge[ready, own] |= 1 << future


@compiled
def changed_units(parts: PartTables, level: ByteArray, before: ByteArray, masks: IntArray) -> None:
    """Add to each unit's mask the futures in which one of its parts is at another level."""
    for unit in range(len(masks)):
        for member in range(parts.first_member[unit], parts.first_member[unit + 1]):
            masks[unit] |= ~futures_equal(level, parts.members[member], before)


@compiled
def recount(
    parts: PartTables,
    weights: FloatArray,
    backlog_prices: NDArray[np.float32],
    level: ByteArray,
    totals: Totals,
    looked_at: int,
) -> None:
    """Bring the totals up to date, in the futures of the mask `looked_at`."""
    for structure in range(len(weights)):
        first = parts.first_member[parts.first_unit[structure]]
        end, futures = parts.first_member[parts.first_unit[structure + 1]], 0
        for member in range(first, end):
            futures |= ~futures_equal(level, parts.members[member], totals.counted)
        futures &= looked_at
        while futures:
            future = first_future(futures)
            futures ^= 1 << future
            rank, condition = NONE, NONE
            for member in range(first, end):
                part = parts.members[member]
                now, before = level[part, future], totals.counted[part, future]
                grade = parts.grade[part, now]
                rank = max(rank, parts.rank[part, now])
                condition = max(condition, parts.condition[parts.cohort[part], grade])
                for kind in range(2 if now != before else 0):
                    totals.backlog[future, kind] += backlog_prices[part, grade, kind]
                    if before != NONE:
                        was = parts.grade[part, before]
                        totals.backlog[future, kind] -= backlog_prices[part, was, kind]
                totals.counted[part, future] = now
            _move(totals.by_rank, totals.rank, weights, structure, future, rank)
            _move(totals.by_class, totals.condition, weights, structure, future, condition)


@inlined
def _move(
    totals: FloatArray, places: ByteArray, weights: FloatArray, structure: Any, future: Any, to: Any
) -> None:
    was = places[structure, future]
    if was != to:
        for weight in range(weights.shape[1]):
            totals[future, was, weight] -= weights[structure, weight]
            totals[future, to, weight] += weights[structure, weight]
        places[structure, future] = to
