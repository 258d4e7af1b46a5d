"""A strategy's rule applied to whole structures, each of which ages and is picked by chance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.budget.families import Family, Horizon, Timing
from models_engine.budget.targets import Targets
from models_engine.markov import ChainFit, generator_from_rates, transition_matrices
from models_engine.markov.chain import RATE_LIMITS
from models_engine.progress import Progress, unreported

BATCH = 50


@dataclass(frozen=True)
class Structures:
    """The individual structures of one family."""

    start: FloatArray
    """The chance of starting in each grade is shaped (grade, structure)."""
    weights: FloatArray
    """Each structure weighs this much in the shares."""
    quantities: FloatArray
    """A structure's prices are proportional to its quantity."""
    chain: ChainFit | None = None
    """Its rates are drawn for each future. With none, the family's matrix is taken as certain."""
    key: int = 0
    """Families with one key come from one fit, and share its errors."""


@dataclass(frozen=True)
class Futures:
    """The grades and the spending of each simulated future under a rule."""

    shares: FloatArray
    """The shares are shaped (family, future, start and steps, grade)."""
    spend: FloatArray
    """The spend is shaped (future, step)."""


def simulate_rule(
    families: Sequence[Family],
    horizon: Horizon,
    matrices: FloatArray,
    structures: Sequence[Structures],
    futures: int,
    seed: int = 0,
    progress: Progress = unreported,
) -> Futures:
    """Follow the rule in each future, whatever it costs. Strategies with one seed share draws."""
    shares = np.empty((len(families), futures, horizon.steps + 1, len(families[0].shares)))
    spend = np.zeros((futures, horizon.steps))
    for first in range(0, futures, BATCH):
        batch = slice(first, min(first + BATCH, futures))
        for number, (family, own) in enumerate(zip(families, structures, strict=True)):
            progress((first + BATCH * number / len(families)) / futures)
            rates = np.random.default_rng([seed, first, own.key, 0])
            ageing = _ageing(family, own.chain, horizon.step_years, batch.stop - first, rates)
            random = np.random.default_rng([seed, first, number, 1])
            shares[number, batch], paid = _sample_paths(
                family, own, horizon.timing, ageing, matrices[number], random
            )
            spend[batch] += paid
    return Futures(shares, spend)


def with_margins(
    targets: Targets, families: Sequence[Family], futures: Futures, confidence: float
) -> Targets:
    """Tighten the targets by enough standard deviations for all to hold with that confidence."""
    excess = targets.excess(families, futures.shares)
    excess = np.where(np.isfinite(excess), excess, 0)
    spread = excess.std(axis=0)
    strays = (excess - excess.mean(axis=0)) / np.maximum(spread, 1e-12)
    margins = spread * np.quantile(strays.max(axis=(1, 2)), confidence)
    limits = [
        replace(limit, bounds=(limit.bounds - limit.sign * margin).clip(0, 1))
        for limit, margin in zip(targets.as_limits(spread.shape[1]), margins, strict=False)
    ]
    handback = None
    if targets.handback and targets.handback.distance is not None:
        nearer = max(targets.handback.distance - margins[-1, -1], 0)
        handback = replace(targets.handback, distance=nearer)
    return replace(targets, limits=limits, handback=handback)


def _ageing(
    family: Family, chain: ChainFit | None, years: int, futures: int, random: np.random.Generator
) -> FloatArray:
    """Draw each future's deterioration over one step, shaped (future, from, to)."""
    if chain is None or not chain.log_rate_covariance.any():
        return np.tile(family.matrix, (futures, 1, 1))
    logs = random.multivariate_normal(
        np.log(chain.rates), chain.log_rate_covariance, futures, method="eigh"
    )
    drawn = np.exp(np.clip(logs, *np.log(RATE_LIMITS)))
    generators = (generator_from_rates(chain.allowed, rates) for rates in drawn)
    return np.concatenate(
        [transition_matrices(generator, np.array([years])) for generator in generators]
    )


def _draw(chances: FloatArray, rows: IntArray, random: np.random.Generator) -> IntArray:
    """Draw a grade for each of `rows`, from that row of `chances`."""
    drawn, grades = random.random(rows.shape, np.float32), np.zeros(rows.shape, np.int8)
    for below in chances.cumsum(axis=1).T[:-1].astype(np.float32):
        grades += drawn >= below[rows]
    return grades.astype(np.int64)


def _sample_paths(
    family: Family,
    structures: Structures,
    timing: Timing,
    ageing: FloatArray,
    matrices: FloatArray,
    random: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    futures, grades = ageing.shape[:2]
    own_rows = grades * np.arange(futures)[:, None]
    weights = np.tile(structures.weights / structures.weights.sum(), futures)
    sizes = family.size * structures.quantities / structures.quantities.sum()
    costs, ageing = np.nan_to_num(family.costs).ravel(), ageing.reshape(-1, grades)

    def shares_of(grade: IntArray) -> FloatArray:
        totals = np.bincount((own_rows + grade).ravel(), weights, len(ageing))
        return np.asarray(totals, float).reshape(futures, -1)

    grade = _draw(structures.start.T, np.tile(np.arange(len(sizes)), (futures, 1)), random)
    shares, spend = [shares_of(grade)], []
    for matrix in matrices:
        aged = _draw(ageing, own_rows + grade, random)
        found = aged if timing == Timing.AFTER_AGEING else grade
        left = _draw(matrix + np.diag(1 - matrix.sum(axis=1)), found, random)
        spend.append(costs[grades * found + left] @ sizes)
        grade = np.where(left < found, left, aged)
        shares.append(shares_of(grade))
    return np.stack(shares, axis=1), np.column_stack(spend)
