"""These compiled loops decide, from the grades seen, what each unit calls for in each future.

A *queue* holds at most one treatment for each unit, with its price as seen and its priority. A
unit is judged again only in the futures where what is known of it has changed.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.compiling import compiled, first_future, inlined
from models_engine.projects.measures import CELLS
from models_engine.projects.terms import LONGEST_WINDOW_YEARS
from models_engine.simulation.projects.benefits import CERTAIN, READINGS, Benefits
from models_engine.simulation.projects.measures import FIRST_TARGET, Measures
from models_engine.simulation.projects.policies import Plans
from models_engine.simulation.projects.tables import NONE, PartTables, TreatmentTables

NO_RULE, BY_GRADE, BY_RETURN = range(3)
URGENT_QUEUE, RULE_QUEUE, FIRST_CURE_QUEUE = range(3)
"""The last is followed by one queue for each other target."""
DONE, WAITING, CALLED, FIRM_LATER, FIRM_DUE, STANDING, CALLED_AGAIN = range(7)
"""A unit's plan is in one of these states. One that has lapsed, or that it never had, is done."""
PRIORITIES = 2048
STEPS_A_DOUBLING = 32
"""A return is ranked by its logarithm, in steps of about 2 %."""
UNPLACED = 1e30


class Seen(NamedTuple):
    """This is what the owner knows in one year. The last three are by (future, unit)."""

    step: int
    levels: ByteArray
    slot: IntArray
    """A treatment is judged on these of the levels, given its lead time."""
    latest: int
    """This slot holds the newest knowledge."""
    seen_again: ByteArray
    """New works may follow the inspection of this year, the first after the last works."""
    protected_until: ByteArray
    state: ByteArray


class Queues(NamedTuple):
    """The first three arrays are by (queue, future, unit)."""

    treatment: ByteArray
    priority: NDArray[np.int16]
    price: NDArray[np.float32]
    is_against: BoolArray
    """Whether a unit is known to count against a target is by (target, future, unit)."""
    rule: int
    urgent_first: bool
    codes: IntArray
    examples: IntArray
    scores: FloatArray
    """These three are room for the work on one unit."""


@inlined
def _is_ready(treatments: TreatmentTables, seen: Seen, number: Any, future: Any, unit: Any) -> Any:
    return seen.step >= seen.seen_again[future, unit] + treatments.lead[number]


@inlined
def _worst_seen(
    parts: PartTables, treatments: TreatmentTables, seen: Seen, number: Any, future: Any, unit: Any
) -> Any:
    """Return a unit's worst indicator, and whether every part is in the treatment's range."""
    worst, is_in_range = 0.0, True
    for member in range(parts.first_member[unit], parts.first_member[unit + 1]):
        part = parts.members[member]
        cohort = parts.cohort[part]
        grade = parts.grade[part, seen.levels[seen.slot[number], part, future]]
        worst = max(worst, parts.indicator[cohort, grade])
        is_in_range &= treatments.is_in_range[number, cohort, grade]
    return worst, is_in_range


@compiled
def follow_triggers(
    parts: PartTables, treatments: TreatmentTables, plans: Plans, seen: Seen, changed: IntArray
) -> None:
    """Call the watched plans whose trigger is seen. A first call that is not eligible lapses."""
    for unit in plans.watch_order:
        if seen.step < plans.first_step[unit]:
            continue
        number = plans.treatment[unit]
        futures = -1 if seen.step == plans.first_step[unit] else changed[unit]
        while futures:
            future = first_future(futures)
            futures ^= 1 << future
            state = seen.state[future, unit]
            if state in (DONE, FIRM_LATER, FIRM_DUE):
                continue
            worst, is_in_range = _worst_seen(parts, treatments, seen, number, future, unit)
            is_met = worst >= plans.trigger[unit] and _is_ready(
                treatments, seen, number, future, unit
            )
            if state >= STANDING:
                seen.state[future, unit] = CALLED_AGAIN if is_met and is_in_range else STANDING
            elif is_met:
                seen.state[future, unit] = CALLED if is_in_range else DONE
            else:
                seen.state[future, unit] = WAITING


@compiled
def fill_queues(
    parts: PartTables,
    treatments: TreatmentTables,
    measures: Measures,
    benefits: Benefits,
    seen: Seen,
    queues: Queues,
    slots: IntArray,
    changed: IntArray,
) -> None:
    """Judge the units again in the futures of `changed`, once for all those that know the same."""
    for unit in range(len(changed)):
        futures, cases = changed[unit], 0
        while futures:
            future = first_future(futures)
            futures ^= 1 << future
            code = 2 * np.int64(seen.seen_again[future, unit]) + (
                seen.protected_until[future, unit] > seen.step
            )
            for member in range(parts.first_member[unit], parts.first_member[unit + 1]):
                for slot in slots:
                    code = code * 1_000_003 + seen.levels[slot, parts.members[member], future]
            case = 0
            while case < cases and queues.codes[case] != code:
                case += 1
            if case == cases:
                queues.codes[case], queues.examples[case], cases = code, future, cases + 1
                _judge(parts, treatments, measures, benefits, seen, queues, future, unit)
            else:
                _copy(queues, queues.examples[case], future, unit)


@inlined
def _copy(queues: Queues, example: Any, future: Any, unit: Any) -> None:
    for queue in range(len(queues.treatment)):
        queues.treatment[queue, future, unit] = queues.treatment[queue, example, unit]
        queues.priority[queue, future, unit] = queues.priority[queue, example, unit]
        queues.price[queue, future, unit] = queues.price[queue, example, unit]
    for target in range(len(queues.is_against)):
        queues.is_against[target, future, unit] = queues.is_against[target, example, unit]


@inlined
def _offer(
    queues: Queues,
    queue: Any,
    future: Any,
    unit: Any,
    number: Any,
    price: Any,
    score: Any,
    key: Any,
) -> None:
    """Put a treatment in a queue, unless the unit has one there with a lower score."""
    if score < queues.scores[queue]:
        queues.scores[queue] = score
        queues.treatment[queue, future, unit] = number
        queues.price[queue, future, unit] = price
        queues.priority[queue, future, unit] = min(max(key, 0), PRIORITIES - 1)


@inlined
def _return_priority(gain: Any, price: Any) -> Any:
    return PRIORITIES - 1 + int(STEPS_A_DOUBLING * np.log2(gain / max(price, 1.0)))


@inlined
def _judge(
    parts: PartTables,
    treatments: TreatmentTables,
    measures: Measures,
    benefits: Benefits,
    seen: Seen,
    queues: Queues,
    future: Any,
    unit: Any,
) -> None:
    structure, rank, condition = parts.structure[unit], NONE, NONE
    for queue in range(len(queues.treatment)):
        queues.treatment[queue, future, unit], queues.scores[queue] = NONE, np.inf
    for member in range(parts.first_member[unit], parts.first_member[unit + 1]):
        part = parts.members[member]
        level = seen.levels[seen.latest, part, future]
        rank = max(rank, parts.rank[part, level])
        condition = max(condition, parts.condition[parts.cohort[part], parts.grade[part, level]])
    for target in range(len(queues.is_against)):
        queues.is_against[target, future, unit] = _is_against(measures, target, rank, condition)
    for number in range(len(treatments.trade)):
        if (
            treatments.trade[number] == parts.trade[unit]
            and treatments.admits[number, structure]
            and _is_ready(treatments, seen, number, future, unit)
            and not (
                treatments.protected_years[number]
                and seen.protected_until[future, unit] > seen.step
            )
        ):
            worst, is_in_range = _worst_seen(parts, treatments, seen, number, future, unit)
            if is_in_range and worst >= treatments.need[number]:
                _weigh(
                    parts, treatments, measures, benefits, seen, queues, number, future, unit, worst
                )


@inlined
def _is_against(measures: Measures, target: Any, rank: Any, condition: Any) -> Any:
    return measures.is_rank_against[target, rank] or measures.is_class_against[target, condition]


@inlined
def _weigh(
    parts: PartTables,
    treatments: TreatmentTables,
    measures: Measures,
    benefits: Benefits,
    seen: Seen,
    queues: Queues,
    number: Any,
    future: Any,
    unit: Any,
    worst: Any,
) -> None:
    """Offer an eligible treatment to each queue whose purpose it serves."""
    structure, is_untouched = parts.structure[unit], seen.seen_again[future, unit] <= 0
    price = price_as_seen(parts, treatments, seen, number, future, unit)
    rank, rank_left, condition_left, worst_left = NONE, NONE, NONE, NONE
    mends_urgent, leaves_urgent, mends_worst = False, False, False
    for member in range(parts.first_member[unit], parts.first_member[unit + 1]):
        part = parts.members[member]
        cohort, level = parts.cohort[part], seen.levels[seen.slot[number], part, future]
        grade = parts.grade[part, level]
        left = treatments.leaves[number, cohort, grade]
        is_urgent, is_touched = parts.is_urgent[cohort, grade], left != NONE
        mends_urgent |= is_touched and (is_urgent or (is_untouched and parts.is_flagged[part]))
        leaves_urgent |= is_urgent and not is_touched
        after = parts.level_left[part, left] if is_touched else level
        condition = parts.condition[cohort, parts.grade[part, after]]
        rank, rank_left = (
            max(rank, parts.rank[part, level]),
            max(rank_left, parts.rank[part, after]),
        )
        condition_left = max(condition_left, condition)
        if parts.indicator[cohort, grade] >= worst:
            mends_worst |= is_touched and left < grade
            worst_left = max(worst_left, condition)
    # A structure with several trades is replaced only if it is urgent and nothing else will do.
    is_last_resort = treatments.replaces[number] and (
        parts.first_unit[structure + 1] - parts.first_unit[structure] > 1
    )
    if queues.urgent_first and mends_urgent and not leaves_urgent:
        score = price + UNPLACED * is_last_resort
        _offer(queues, URGENT_QUEUE, future, unit, number, price, score, rank + 1)
    if is_last_resort:
        return
    # Within the planning window a rule, like a plan, gives a trade one project unless it stands.
    is_allowed = is_untouched or treatments.may_stand[number] or seen.step >= LONGEST_WINDOW_YEARS
    if is_allowed and queues.rule == BY_GRADE and mends_worst:
        score, key = worst_left * 1e13 + price, int(10 * worst + 0.5) * (CELLS + 1) + rank + 1
        _offer(queues, RULE_QUEUE, future, unit, number, price, score, key)
    elif is_allowed and queues.rule == BY_RETURN:
        gain = _risk_removed(parts, treatments, benefits, seen, number, future, unit)
        if gain > 0:
            key = _return_priority(gain, price)
            _offer(queues, RULE_QUEUE, future, unit, number, price, price / gain, key)
    for target in range(len(queues.is_against)):
        weight = measures.weights[structure, FIRST_TARGET + target]
        is_cured = not _is_against(measures, target, rank_left, condition_left)
        if queues.is_against[target, future, unit] and is_cured and weight > 0:
            key = _return_priority(weight, price)
            _offer(queues, FIRST_CURE_QUEUE + target, future, unit, number, price, price, key)


@inlined
def members_treated(parts: PartTables, treatments: TreatmentTables, number: Any, unit: Any) -> Any:
    """Return where a unit's parts start and end in `members`; a replacement takes all trades."""
    if not treatments.replaces[number]:
        return parts.first_member[unit], parts.first_member[unit + 1]
    structure = parts.structure[unit]
    first, end = parts.first_unit[structure], parts.first_unit[structure + 1]
    return parts.first_member[first], parts.first_member[end]


@inlined
def price_as_seen(
    parts: PartTables, treatments: TreatmentTables, seen: Seen, number: Any, future: Any, unit: Any
) -> Any:
    price = np.float64(treatments.fixed_sum[number, parts.structure[unit]])
    first, end = members_treated(parts, treatments, number, unit)
    for member in range(first, end):
        part = parts.members[member]
        if treatments.has_price[number, parts.cohort[part]]:
            grade = parts.grade[part, seen.levels[seen.slot[number], part, future]]
            price += treatments.prices[
                treatments.price_row[number, parts.cohort[part]] + part, grade
            ]
    return price


@inlined
def _risk_removed(
    parts: PartTables,
    treatments: TreatmentTables,
    benefits: Benefits,
    seen: Seen,
    number: Any,
    future: Any,
    unit: Any,
) -> Any:
    removed = 0.0
    for bound in range(benefits.rise.shape[1]):
        for reading in range(READINGS if benefits.rise[unit, bound] else 0):
            before, after = 1.0, 1.0
            for member in range(parts.first_member[unit], parts.first_member[unit + 1]):
                part = parts.members[member]
                cohort, level = parts.cohort[part], seen.levels[seen.slot[number], part, future]
                delay = benefits.delay[-1, cohort, reading]
                before *= benefits.within[part, delay, level, bound] * (1 / CERTAIN)
                left = treatments.leaves[number, cohort, parts.grade[part, level]]
                level = level if left == NONE else parts.level_left[part, left]
                delay = benefits.delay[number, cohort, reading]
                after *= benefits.within[part, delay, level, bound] * (1 / CERTAIN)
            removed += (after - before) * benefits.rise[unit, bound] * benefits.weight[reading]
    return removed
