"""These functions draw cycles at random, the same for every policy, and one sample history."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.progress import Progress, unreported
from models_engine.simulation.summary import mean_margin
from models_engine.studies.inspection.defects import Defect
from models_engine.studies.inspection.grades import GradedComponent
from models_engine.studies.inspection.policies import Policy

Subject = Defect | GradedComponent

GROWTH, READING, FAILURE, DRAWS = slice(0, 2), slice(2, 4), 4, 5


@dataclass(frozen=True)
class Estimate:
    """A yearly cost and its excess over the first policy's are given with 95 % margins."""

    cost: float
    margin: float
    excess: float
    excess_margin: float
    cycle_years: float
    failures_drawn: int

    @property
    def is_indistinguishable(self) -> bool:
        return abs(self.excess) <= self.excess_margin


@dataclass(frozen=True)
class History:
    """A sample path has arrays shaped (year,), from year 1. A year with no reading has NaN."""

    states: FloatArray
    readings: FloatArray
    repaired: BoolArray
    failed: BoolArray


@dataclass(frozen=True)
class _Endings:
    """Each cycle ends at an age and a cost, in failure or not. All are shaped (policy, cycle)."""

    ages: IntArray
    costs: FloatArray
    failed: BoolArray


def _draws(seed: int, age: int, cycles: IntArray) -> FloatArray:
    """Return uniform draws shaped (draw, cycle), which depend on seed, cycle and age alone."""
    return np.random.default_rng([seed, age]).random((cycles[-1] + 1, DRAWS))[cycles].T


def _run(
    subject: Subject, policies: Sequence[Policy], cycles: int, seed: int, progress: Progress
) -> _Endings:
    shape = len(policies), cycles
    ends = _Endings(np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape, bool))
    numbers, states = np.arange(cycles), np.full(cycles, float(subject.start))
    running, ages = np.ones(shape, bool), count(1)
    while len(numbers):
        age = next(ages)
        draws = _draws(seed, age, numbers)
        states = subject.grow(states, draws[GROWTH])
        failing = draws[FAILURE] < subject.failure_probability(states)
        due = {policy.technique for policy in policies if age % policy.interval_years == 0}
        readings = {technique: technique.read(states, draws[READING]) for technique in due}
        for row, policy in enumerate(policies):
            if age % policy.interval_years == 0:
                repaired = np.flatnonzero(
                    running[row] & (readings[policy.technique] >= policy.threshold)
                )
                ends.ages[row, numbers[repaired]] = age
                ends.costs[row, numbers[repaired]] = subject.repair_cost(states[repaired])
                running[row, repaired] = False
        rows, columns = np.nonzero(running[:, failing])
        failed = rows, numbers[failing][columns]
        ends.ages[failed], ends.costs[failed], ends.failed[failed] = age, subject.failure_cost, True
        going_on = running.any(axis=0) & ~failing
        if not going_on.all():
            numbers, states = numbers[going_on], states[going_on]
            running = running.compress(going_on, axis=1)
        progress(1 - len(numbers) / cycles)
    return ends


def _ratios(
    policies: Sequence[Policy], ends: _Endings, discount_rate: float
) -> Iterator[tuple[float, FloatArray]]:
    """Yield each policy's cost a year, and each cycle's part in its error, shaped (cycle,)."""
    years = np.arange(ends.ages.max() + 1)
    factors = (1.0 + discount_rate) ** -years * (years > 0)
    for policy, ages, last_costs in zip(policies, ends.ages, ends.costs, strict=True):
        inspections = np.cumsum(factors * (years % policy.interval_years == 0))
        costs = policy.technique.price * inspections[ages] + factors[ages] * last_costs
        lengths = factors.cumsum()[ages]
        ratio = float(costs.sum() / lengths.sum())
        yield ratio, (costs - ratio * lengths) / lengths.mean()


def simulate(
    subject: Subject,
    policies: Sequence[Policy],
    cycles: int,
    seed: int,
    discount_rate: float = 0,
    progress: Progress = unreported,
) -> list[Estimate]:
    """Estimate each policy's cost on the same growth, errors and failures, to pair differences."""
    ends = _run(subject, policies, cycles, seed, progress)
    ratios = list(_ratios(policies, ends, discount_rate))
    first_cost, first_errors = ratios[0]
    return [
        Estimate(
            cost=cost,
            margin=mean_margin(errors),
            excess=cost - first_cost,
            excess_margin=mean_margin(errors - first_errors),
            cycle_years=float(ages.mean()),
            failures_drawn=int(failed.sum()),
        )
        for (cost, errors), ages, failed in zip(ratios, ends.ages, ends.failed, strict=True)
    ]


def sample_history(subject: Subject, policy: Policy, years: int, seed: int) -> History:
    """Return the first cycles that `simulate` draws from this seed, end to end."""
    history = History(np.zeros(years), np.full(years, np.nan), *np.zeros((2, years), bool))
    new = np.array([float(subject.start)])
    state, cycle, age = new, 0, 0
    for year in range(years):
        age += 1
        draws = _draws(seed, age, np.array([cycle]))
        state = subject.grow(state, draws[GROWTH])
        history.states[year] = state[0]
        if age % policy.interval_years == 0:
            history.readings[year] = policy.technique.read(state, draws[READING])[0]
        if history.readings[year] >= policy.threshold:
            history.repaired[year] = True
        else:
            history.failed[year] = (draws[FAILURE] < subject.failure_probability(state))[0]
        if history.repaired[year] or history.failed[year]:
            state, cycle, age = new, cycle + 1, 0
    return history
