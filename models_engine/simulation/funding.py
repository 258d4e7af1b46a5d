"""These compiled loops pay for a queue's jobs in order, and count what changes, in 64 futures."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.compiling import (
    EVERY_FUTURE,
    compiled,
    first_future,
    futures_at_least,
    futures_at_most,
    futures_equal,
    inlined,
    mixed,
    picked,
)
from models_engine.draws import Keys
from models_engine.sampling import BATCH
from models_engine.simulation.queues import UNSUITED


class Service(IntEnum):
    """Contracts are always paid, due works if they fit, and chosen ones after an interval too."""

    CONTRACTED = 0
    DUE = 1
    CHOSEN = 2


class Entries(NamedTuple):
    """These are the fields of a `Queue` and of its `Jobs`, in a form that can be compiled."""

    job: NDArray[np.int32]
    level: ByteArray
    inflation: float
    late: int
    position: NDArray[np.int32]
    kind: ByteArray
    price: FloatArray
    level_after: ByteArray
    indicator_after: FloatArray
    instead: ByteArray


class Stock(NamedTuple):
    """The arrays of levels and of steps are shaped (component, future)."""

    site: IntArray
    centre: IntArray
    level: ByteArray
    known_for_preventive: ByteArray
    known_for_corrective: ByteArray
    free_from: ByteArray
    is_late: IntArray
    """Each component has the mask of the futures in which its due works have gone unpaid."""


class Overruns(NamedTuple):
    keys: Keys
    future_keys: Keys
    own: FloatArray
    """A component picks its factor among these rising quantiles, and a future has its `shared`."""
    shared: FloatArray


class YearAccounts(NamedTuple):
    """One year's limits are those rows of `Accounts` that its works draw on."""

    step: int
    next_works: int
    """A component that has works this year is free again from this step."""
    room: FloatArray
    """What is left is shaped (future, centre, row)."""
    job_uses: FloatArray
    site_uses: FloatArray
    is_open: IntArray
    """Each structure has the mask of the futures in which its set-up has been paid."""
    dearest: FloatArray
    """No job above this price fits, shaped (centre and kind and whether open, future)."""
    ordered: FloatArray
    """The prices of the jobs paid are added up by (future, kind), and then the set-ups counted."""


class Cure(NamedTuple):
    """Jobs are paid only in the futures where some of `excess` is left, and lower it."""

    excess: FloatArray
    readings: FloatArray
    column: int


class Paid(NamedTuple):
    position: IntArray
    future: IntArray
    level: ByteArray
    indicator: FloatArray
    is_useful: BoolArray
    """It is false where the component was found better than the works would leave it."""


@inlined
def _fits(
    year: YearAccounts, future: int, centre: int, kind: int, price: float, opens: int
) -> bool:
    fits = True
    for row in range(len(year.site_uses)):
        use = price * year.job_uses[kind, row] + opens * year.site_uses[row]
        fits &= use <= max(year.room[future, centre, row], 0.0)
    return fits


@inlined
def _dearest(year: YearAccounts, future: int, centre: int, kind: int, opens: int) -> float:
    dearest = np.inf
    for row in range(len(year.site_uses)):
        room = max(year.room[future, centre, row], 0.0) - opens * year.site_uses[row]
        if room < 0:
            return -1.0
        if year.job_uses[kind, row] > 0:
            dearest = min(dearest, room / year.job_uses[kind, row])
    return dearest * (1 + 1e-9)


@compiled
def serve(
    queue: Entries,
    service: int,
    stock: Stock,
    overruns: Overruns,
    year: YearAccounts,
    cure: Cure,
    paid: Paid,
) -> int:
    """Pay for the jobs that are needed and fit, list them in `paid`, and return their number."""
    kinds, count, wanting = len(year.job_uses), 0, 0
    for future in range(BATCH):
        wanting |= (cure.excess[future] > 0) << future
    for entry in range(len(queue.job)):
        if not wanting:
            break
        ordered, known = queue.job[entry], queue.level[entry]
        position, kind = queue.position[ordered], queue.kind[ordered]
        is_preventive = kind >= kinds // 2
        levels = stock.known_for_preventive if is_preventive else stock.known_for_corrective
        found = wanting & futures_equal(levels, position, known)
        if service == Service.DUE:
            found &= stock.is_late[position] if entry < queue.late else EVERY_FUTURE
            stock.is_late[position] |= found
        if not found:
            continue
        site, centre = stock.site[position], stock.centre[position]
        asked, category = queue.price[ordered] * queue.inflation, 2 * (centre * kinds + kind)
        if service != Service.CONTRACTED:
            could_fit = futures_at_least(year.dearest, category + 1, asked)
            could_fit |= year.is_open[site] & futures_at_least(year.dearest, category, asked)
            found &= could_fit
        if found and service == Service.CHOSEN:
            found &= futures_at_most(stock.free_from, position, year.step)
        while found:
            future = first_future(found)
            found ^= 1 << future
            bits = mixed(overruns.keys[position] + overruns.future_keys[future], 0)
            own, shared = picked(overruns.own, bits), overruns.shared[future]
            opens = 1 - (year.is_open[site] >> future & 1)
            job, price, level = ordered, asked * own * shared, stock.level[position, future]
            if service != Service.CONTRACTED and not _fits(
                year, future, centre, kind, price, opens
            ):
                dearest = _dearest(year, future, centre, kind, opens)
                year.dearest[category + opens, future] = dearest / (overruns.own[0] * shared)
                continue
            further = queue.instead[ordered, level] if level > known else 0
            if further:
                if further == UNSUITED:
                    continue
                job = np.int32(ordered + further)
                price = queue.price[job] * queue.inflation * own * shared
                if not _fits(year, future, centre, queue.kind[job], price, opens):
                    continue
            for row in range(len(year.site_uses)):
                use = price * year.job_uses[queue.kind[job], row] + opens * year.site_uses[row]
                year.room[future, centre, row] -= use
            year.ordered[future, queue.kind[job]] += price
            year.ordered[future, kinds] += opens
            year.is_open[site] |= 1 << future
            stock.free_from[position, future] = year.next_works
            stock.is_late[position] &= ~(1 << future)
            after, counted = queue.level_after[job], stock.known_for_corrective[position, future]
            cure.excess[future] -= cure.readings[position, counted, cure.column]
            cure.excess[future] += cure.readings[position, after, cure.column]
            wanting &= ~((cure.excess[future] <= 0) << future)
            paid.position[count], paid.future[count], paid.level[count] = position, future, after
            paid.indicator[count] = queue.indicator_after[job]
            paid.is_useful[count] = level >= known or level >= after
            count += 1
    return count


@compiled
def recount(totals: FloatArray, readings: FloatArray, counted: ByteArray, level: ByteArray) -> None:
    """Bring the `counted` levels, and their `totals` by (future, reading), up to `level`."""
    for position in range(len(level)):
        changed = ~futures_equal(level, position, counted)
        while changed:
            future = first_future(changed)
            changed ^= 1 << future
            before, after = counted[position, future], level[position, future]
            counted[position, future] = after
            for reading in range(totals.shape[1]):
                change = readings[position, after, reading] - readings[position, before, reading]
                totals[future, reading] += change
