"""A defect grows at random and is measured with noise. It is solved on a grid of its log size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import ndtr, ndtri

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, unreported
from models_engine.studies.inspection import policies as tally
from models_engine.studies.inspection.policies import Performance, Policy

STEPS_A_JUMP, WIDEST_STEP = 50, 0.001
DEVIATIONS = 8
"""The growth rate's density is neglected beyond this many standard deviations."""
SURVIVING, NEGLIGIBLE = 1e-9, 1e-14
MOST_YEARS = 50_000


def _weibull(sizes: FloatArray, onset: float, scale: float, exponent: float) -> FloatArray:
    return np.asarray(-np.expm1(-((np.maximum(sizes - onset, 0) / scale) ** exponent)))


@dataclass(frozen=True)
class Detection:
    """The chance of seeing a defect is zero up to `smallest`, then follows a Weibull curve."""

    smallest: float
    scale: float
    exponent: float

    def probability(self, sizes: FloatArray) -> FloatArray:
        return _weibull(sizes, self.smallest, self.scale, self.exponent)


@dataclass(frozen=True)
class Gauge:
    """This technique measures a defect's size with a normal error."""

    price: float
    noise: float
    bias: float = 0
    detection: Detection | None = None

    def __post_init__(self) -> None:
        if self.noise <= 0:
            raise ValueError("The noise must be positive.")

    def _seen(self, sizes: FloatArray) -> FloatArray | float:
        return self.detection.probability(sizes) if self.detection else 1.0

    def order_probability(self, states: FloatArray, threshold: float) -> FloatArray:
        return np.asarray(self._seen(states) * ndtr((states + self.bias - threshold) / self.noise))

    def read(self, states: FloatArray, draws: FloatArray) -> FloatArray:
        readings = states + self.bias + self.noise * ndtri(draws[0])
        return np.where(draws[1] < self._seen(states), readings, np.nan)


@dataclass(frozen=True)
class Defect:
    """A defect grows at random until it fails. The defaults are Schoefs et al.'s case A (2008)."""

    growth_mean: float = 0.01
    growth_deviation: float = 0.002
    abruptness: float = 1
    """The defect grows one year in this many, by this many times the rate."""
    start: float = 0.25
    """The defect has this size when the component is new or repaired."""
    harmless_size: float = 0.33
    failure_exponent: float = 4
    repair_cost_a_size: float = 50
    failure_cost: float = 1000

    def __post_init__(self) -> None:
        if min(self.growth_mean, self.growth_deviation, self.start, self.failure_exponent) <= 0:
            raise ValueError("The growth, its deviation, the size and the exponent are positive.")
        if self.abruptness < 1:
            raise ValueError("The abruptness is at least 1.")

    def failure_probability(self, states: FloatArray) -> FloatArray:
        return _weibull(states, self.harmless_size, self.start, self.failure_exponent)

    def repair_cost(self, states: FloatArray) -> FloatArray:
        return self.repair_cost_a_size * states

    def size_at(self, failure_probability: float) -> float:
        """Return the size at which the defect has this yearly probability of failure."""
        reduced = (-np.log1p(-failure_probability)) ** (1 / self.failure_exponent)
        return float(self.harmless_size + self.start * reduced)

    def rough_life_years(self) -> float:
        """Estimate the years until failure is imminent, to foresee a computation's length."""
        jumps = np.log1p(self.harmless_size / self.start) / np.log1p(
            self.abruptness * self.growth_mean
        )
        return float(self.abruptness * (jumps + 1))

    def grow(self, states: FloatArray, draws: FloatArray) -> FloatArray:
        """Return the sizes a year later, shaped (cycle,), from uniform draws shaped (2, cycle)."""
        positive = ndtr(self.growth_mean / self.growth_deviation)
        rates = self.growth_mean - self.growth_deviation * ndtri((1 - draws[0]) * positive)
        jumps = draws[1] < 1 / self.abruptness
        return np.asarray(states * (1 + jumps * self.abruptness * np.maximum(rates, 0)))


def _growth_kernel(defect: Defect) -> tuple[float, FloatArray]:
    """Return the grid's step, and the chance of moving up by each number of steps in a year.

    A jump is shared between its two nearest steps, which keeps its mean.
    """
    mean, deviation = defect.growth_mean, defect.growth_deviation
    step = min(defect.abruptness * max(mean, deviation) / STEPS_A_JUMP, WIDEST_STEP)
    edges = np.linspace(max(-DEVIATIONS, -mean / deviation), DEVIATIONS, 20_001)
    chances = np.diff(ndtr(edges))
    chances /= chances.sum() * defect.abruptness
    rates = mean + deviation * (edges[1:] + edges[:-1]) / 2
    below, share = np.divmod(np.log1p(defect.abruptness * rates) / step, 1)
    places, length = below.astype(np.int64), int(below[-1]) + 2
    kernel = np.bincount(places, chances * (1 - share), length)
    kernel += np.bincount(places + 1, chances * share, length)
    return step, np.asarray(kernel + (1 - 1 / defect.abruptness) * (np.arange(length) == 0))


def _one_year(
    defect: Defect, policies: Sequence[Policy], age: int, sizes: FloatArray, mass: FloatArray
) -> FloatArray:
    """Return the year's tallies, shaped (policy, tally).

    What is repaired or fails is taken out of `mass`, which is shaped (policy, size).
    """
    tallies = np.zeros((len(policies), len(tally.TALLIES)))
    tallies[:, tally.YEARS] = mass.sum(axis=1)
    for policy, own, row in zip(policies, mass, tallies, strict=True):
        if age % policy.interval_years == 0:
            repaired = own * policy.technique.order_probability(sizes, policy.threshold)
            row[tally.INSPECTIONS] = row[tally.YEARS]
            row[tally.PREMATURE] = repaired[sizes < policy.threshold].sum()
            row[tally.JUSTIFIED] = repaired[sizes >= policy.threshold].sum()
            row[tally.REPAIR_SPEND] = repaired @ defect.repair_cost(sizes)
            own -= repaired
    failing = defect.failure_probability(sizes)
    tallies[:, tally.FAILURES] = mass @ failing
    mass *= 1 - failing
    return tallies


def solve_defect(
    defect: Defect,
    policies: Sequence[Policy],
    discount_rate: float = 0,
    progress: Progress = unreported,
) -> list[Performance]:
    """Follow the probability of each size until hardly any cycle is still running.

    The grid is a window that moves with the probability, so it has no edge to reach.
    """
    step, kernel = _growth_kernel(defect)
    plain, discounted = np.zeros((2, len(policies), len(tally.TALLIES)))
    running, first, mass = np.arange(len(policies)), 0, np.ones((len(policies), 1))
    for age in range(1, MOST_YEARS):
        mass = np.maximum(_convolved(mass, kernel), 0)
        held = np.flatnonzero(mass.max(axis=0) > NEGLIGIBLE)
        first, mass = first + int(held[0]), mass[:, held[0] : held[-1] + 1]
        sizes = defect.start * np.exp(step * (first + np.arange(mass.shape[1])))
        tallies = _one_year(
            defect, [policies[place] for place in running.tolist()], age, sizes, mass
        )
        plain[running] += tallies
        discounted[running] += tallies * (1 + discount_rate) ** -age
        surviving = mass.sum(axis=1)
        progress(1 - min(float(surviving.sum()) / len(policies), 1))
        running, mass = running[surviving > SURVIVING], mass[surviving > SURVIVING]
        if not len(running):
            return [
                Performance.of_cycle(counts, weighted, policy.technique.price, defect.failure_cost)
                for policy, counts, weighted in zip(policies, plain, discounted, strict=True)
            ]
    raise ValueError(f"Some cycles last more than {MOST_YEARS} years.")


def _convolved(rows: FloatArray, kernel: FloatArray) -> FloatArray:
    """Convolve each row with the kernel. Importing `scipy.signal` would cost half a second."""
    width = rows.shape[1] + len(kernel) - 1
    size = fft.next_fast_len(width, real=True)
    return np.asarray(fft.irfft(fft.rfft(rows, size) * fft.rfft(kernel, size), size)[:, :width])
