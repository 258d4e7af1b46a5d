"""These compiled loops let one year's projects in each future, under hard budgets.

The year's firm projects come first. What they leave pays in turn for urgent structures, the watch
list, firm projects that have slipped, what stands in a target's way, and the rule, if there is one.
"""

from typing import Any, NamedTuple

import numpy as np

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.compiling import called, compiled, inlined, mixed, picked
from models_engine.draws import Keys
from models_engine.sampling import BATCH, NEVER
from models_engine.simulation.projects.measures import FIRST_TARGET, Measures
from models_engine.simulation.projects.policies import Budgets, Plans
from models_engine.simulation.projects.rules import (
    CALLED,
    CALLED_AGAIN,
    DONE,
    FIRM_DUE,
    FIRM_LATER,
    FIRST_CURE_QUEUE,
    NO_RULE,
    PRIORITIES,
    RULE_QUEUE,
    STANDING,
    URGENT_QUEUE,
    Queues,
    Seen,
    members_treated,
)
from models_engine.simulation.projects.tables import NONE, PartTables, TreatmentTables


class Accounts(NamedTuple):
    """Every array has the future as its first axis, but for the last two."""

    left: FloatArray
    """This is by (centre, envelope, row)."""
    structures: FloatArray
    """The structures with works are counted by (centre, year)."""
    spend: FloatArray
    """This is by (centre, type of work, year)."""
    reserve: FloatArray
    last_works: ByteArray
    fixed_paid: FloatArray
    """By structure, these are the year of its last project, and the fixed sum paid for it."""
    unit_works: ByteArray
    """By unit, this is the year of its last works."""
    by_work_type: FloatArray
    by_envelope: FloatArray
    """These two are room for one project's price."""


class Overruns(NamedTuple):
    """A price is multiplied by one of the `own` factors, and by its future's `shared` one."""

    keys: Keys
    future_keys: Keys
    own: FloatArray
    shared: FloatArray


class Year(NamedTuple):
    """These are the true levels, the year's own terms, and room to sort a queue."""

    level: ByteArray
    is_banned: BoolArray
    next_inspection: ByteArray
    aims: FloatArray
    known_against: FloatArray
    """This much is known to count against each target after the works, by (future, target)."""
    starts: IntArray
    order: IntArray


class WorksLog(NamedTuple):
    """A year's works are listed here, and `size` holds how many there are."""

    size: IntArray
    future: IntArray
    unit: IntArray
    treatment: IntArray
    cost: FloatArray


class Letting(NamedTuple):
    parts: PartTables
    treatments: TreatmentTables
    budgets: Budgets
    plans: Plans
    seen: Seen
    accounts: Accounts
    overruns: Overruns
    year: Year
    log: WorksLog


@compiled
def let_projects(letting: Letting, measures: Measures, queues: Queues) -> None:
    """Choose and pay for the year's works in every future, and list them in the log."""
    plans, state, year = letting.plans, letting.seen.state, letting.year
    letting.log.size[0] = 0
    for future in range(BATCH):
        for unit in plans.firm_order:
            is_on_time = plans.first_step[unit] == letting.seen.step
            if state[future, unit] == FIRM_DUE and (is_on_time or plans.is_committed[unit]):
                _let(letting, future, unit, plans.treatment[unit], True)
        if queues.urgent_first:
            _serve(letting, measures, queues, URGENT_QUEUE, future, np.inf)
        for unit in plans.watch_order:
            if state[future, unit] == CALLED or state[future, unit] == CALLED_AGAIN:
                _let(letting, future, unit, plans.treatment[unit], False)
        for unit in plans.firm_order:
            if state[future, unit] == FIRM_DUE and plans.first_step[unit] < letting.seen.step:
                _let(letting, future, unit, plans.treatment[unit], False)
        for target in range(len(queues.is_against)):
            known = _known_against(letting, measures, queues, target, future)
            if known > year.aims[target]:
                excess = known - year.aims[target]
                _serve(letting, measures, queues, FIRST_CURE_QUEUE + target, future, excess)
            year.known_against[future, target] = known
        if queues.rule != NO_RULE:
            _serve(letting, measures, queues, RULE_QUEUE, future, np.inf)


@inlined
def _known_against(
    letting: Letting, measures: Measures, queues: Queues, target: Any, future: Any
) -> Any:
    """Return the share that is known to count against a target, and has no works this year."""
    total, counted = 0.0, NONE
    for unit in range(len(letting.parts.structure)):
        if queues.is_against[target, future, unit]:
            structure = letting.parts.structure[unit]
            is_left = letting.accounts.unit_works[future, unit] != letting.seen.step
            if is_left and structure != counted:
                total += measures.weights[structure, FIRST_TARGET + target]
                counted = structure
    return total


@called
def _serve(
    letting: Letting, measures: Measures, queues: Queues, queue: int, future: int, excess: float
) -> None:
    """Go down a queue while the money lasts, or until a target's `excess` is gone."""
    budgets, plans, step = letting.budgets, letting.plans, letting.seen.step
    room = _most_room(letting, future)
    for place in range(_sort(queues, queue, future, letting.year)):
        unit = letting.year.order[place]
        if queues.price[queue, future, unit] * budgets.inflation[step] > room:
            continue
        state = letting.seen.state[future, unit]
        may_come_sooner = queue == URGENT_QUEUE and not plans.is_committed[unit]
        if state == FIRM_DUE or (state == FIRM_LATER and not may_come_sooner):
            continue
        if _let(letting, future, unit, queues.treatment[queue, future, unit], False):
            room = _most_room(letting, future)
            if queue >= FIRST_CURE_QUEUE:
                weight = FIRST_TARGET + queue - FIRST_CURE_QUEUE
                excess -= measures.weights[letting.parts.structure[unit], weight]
                if excess <= 0:
                    return


@inlined
def _most_room(letting: Letting, future: Any) -> Any:
    """Return a price above which no project can be paid for any more this year."""
    budgets, left, step, most = letting.budgets, letting.accounts.left, letting.seen.step, 0.0
    row = budgets.period[step]
    for centre in range(left.shape[1]):
        room = 0.0
        for envelope in range(left.shape[2]):
            room += max(left[future, centre, envelope, row], 0)
        most = max(most, room)
    in_instalments = most / budgets.uses[1, step, row]
    return in_instalments if in_instalments > budgets.large_price else most


@inlined
def _sort(queues: Queues, queue: Any, future: Any, year: Year) -> Any:
    """List a queue's units in `year.order`, highest priority first, and return their number."""
    for priority in range(PRIORITIES):
        year.starts[priority] = 0
    for unit in range(queues.treatment.shape[2]):
        if queues.treatment[queue, future, unit] != NONE:
            year.starts[queues.priority[queue, future, unit]] += 1
    count = 0
    for priority in range(PRIORITIES - 1, -1, -1):
        year.starts[priority], count = count, count + year.starts[priority]
    for unit in range(queues.treatment.shape[2] if count else 0):
        if queues.treatment[queue, future, unit] != NONE:
            priority = queues.priority[queue, future, unit]
            year.order[year.starts[priority]] = unit
            year.starts[priority] += 1
    return count


@called
def _let(letting: Letting, future: int, unit: int, number: int, is_firm: bool) -> bool:
    """Let a project if the budgets allow, and say whether they did. A contract is always paid."""
    parts, accounts, step = letting.parts, letting.accounts, letting.seen.step
    structure, budgets = parts.structure[unit], letting.budgets
    if letting.year.is_banned[unit] or accounts.unit_works[future, unit] == step:
        return False
    is_open = accounts.last_works[future, structure] == step
    fixed_paid = accounts.fixed_paid[future, structure] if is_open else 0.0
    fixed_sum = max(letting.treatments.fixed_sum[number, structure] - fixed_paid, 0.0)
    is_contract = is_firm and not np.isnan(letting.plans.contract_price[unit])
    if is_contract:
        cost = letting.plans.contract_price[unit]
        for work_type in range(len(accounts.by_work_type)):
            is_own = work_type == letting.treatments.work_type[number]
            accounts.by_work_type[work_type] = cost * is_own
    else:
        cost = _price(letting, future, unit, number, fixed_sum)
        if not (is_open or _is_under_cap(letting, future, structure)):
            return False
        if not _charge(letting, future, structure, int(cost > budgets.large_price), is_firm):
            return False
    centre = budgets.centre[structure]
    for year in range(step, len(budgets.period)):
        share = budgets.payments[int(cost > budgets.large_price), step, year]
        if share == 0:
            break
        accounts.reserve[future, year] += 0 if is_firm else share * cost
        for work_type in range(len(accounts.by_work_type)):
            paid = share * accounts.by_work_type[work_type]
            accounts.spend[future, centre, work_type, year] += paid
    accounts.structures[future, centre, step] += not is_open
    accounts.last_works[future, structure] = step
    accounts.fixed_paid[future, structure] = fixed_paid + (0 if is_contract else fixed_sum)
    _record(letting, future, unit, number, cost)
    return True


@inlined
def _price(letting: Letting, future: Any, unit: Any, number: Any, fixed_sum: Any) -> Any:
    """Return the price at the grades that the works find, and split it by type of work."""
    parts, treatments, overruns = letting.parts, letting.treatments, letting.overruns
    by_work_type, step = letting.accounts.by_work_type, letting.seen.step
    for work_type in range(len(by_work_type)):
        by_work_type[work_type] = fixed_sum if work_type == treatments.work_type[number] else 0
    first, end = members_treated(parts, treatments, number, unit)
    for member in range(first, end):
        part = parts.members[member]
        cohort, grade = parts.cohort[part], parts.grade[part, letting.year.level[part, future]]
        if treatments.has_price[number, cohort]:
            price = treatments.prices[treatments.price_row[number, cohort] + part, grade]
            by_work_type[treatments.paid_as[number, cohort, grade]] += price
    bits = mixed(overruns.keys[parts.members[first]] + overruns.future_keys[future], step)
    factor = picked(overruns.own, bits) * overruns.shared[future] * letting.budgets.inflation[step]
    cost = 0.0
    for work_type in range(len(by_work_type)):
        by_work_type[work_type] *= factor
        cost += by_work_type[work_type]
    return cost


@inlined
def _is_under_cap(letting: Letting, future: Any, structure: Any) -> Any:
    budgets, step, count = letting.budgets, letting.seen.step, 1.0
    for year in range(step + 1 if budgets.most_structures < np.inf else 0):
        if budgets.period[year] == budgets.period[step]:
            count += letting.accounts.structures[future, budgets.centre[structure], year]
    return count <= budgets.most_structures


@inlined
def _charge(letting: Letting, future: Any, structure: Any, is_large: Any, is_firm: Any) -> Any:
    """Take the price last worked out from every row that it counts in, if they all have room."""
    budgets, accounts, step = letting.budgets, letting.accounts, letting.seen.step
    centre, left, by_envelope = budgets.centre[structure], accounts.left, accounts.by_envelope
    for envelope in range(left.shape[2]):
        by_envelope[envelope] = 0
    for work_type in range(len(accounts.by_work_type)):
        by_envelope[budgets.envelope[work_type]] += accounts.by_work_type[work_type]
    for envelope in range(left.shape[2]):
        for row in range(budgets.period[step], left.shape[3]):
            use = by_envelope[envelope] * budgets.uses[is_large, step, row]
            held = 0.0 if is_firm else letting.plans.held[step, centre, envelope, row]
            if use > 0 and use > left[future, centre, envelope, row] - held:
                return False
    for envelope in range(left.shape[2]):
        for row in range(budgets.period[step], left.shape[3]):
            use = by_envelope[envelope] * budgets.uses[is_large, step, row]
            left[future, centre, envelope, row] -= use
    return True


@inlined
def _record(letting: Letting, future: Any, unit: Any, number: Any, cost: Any) -> None:
    """Log the works, which end their unit's plan or, for a replacement, the structure's."""
    parts, treatments, seen, log = letting.parts, letting.treatments, letting.seen, letting.log
    first, end, replaces = unit, unit + 1, treatments.replaces[number]
    if replaces:
        structure = parts.structure[unit]
        first, end = parts.first_unit[structure], parts.first_unit[structure + 1]
    for own in range(first, end):
        letting.accounts.unit_works[future, own] = seen.step
        seen.seen_again[future, own] = letting.year.next_inspection[own]
        seen.state[future, own] = STANDING if letting.plans.is_standing[own] else DONE
        if replaces or treatments.protected_years[number]:
            until = min(seen.step + treatments.protected_years[number], NEVER)
            seen.protected_until[future, own] = until
    place = log.size[0]
    log.future[place], log.unit[place], log.treatment[place] = future, unit, number
    log.cost[place], log.size[0] = cost, place + 1
