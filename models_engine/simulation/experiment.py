"""All that is needed to run a programme through any future, as plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.markov import MarkovLaw
from models_engine.programme.accounts import Accounts
from models_engine.programme.choices import cost_to_target, criticality_of
from models_engine.programme.funding import held_back
from models_engine.programme.planning import Comparison
from models_engine.programme.trajectories import bands_of
from models_engine.progress import Progress, part_of, unreported
from models_engine.risk.criticality import HIGH_BAND, ROUNDING
from models_engine.risk.durations import DurationLaw
from models_engine.simulation.draws import Keys, keys_of
from models_engine.simulation.levels import Levels
from models_engine.simulation.lives import Chain, Stages
from models_engine.simulation.policy import Orders, yearly_orders
from models_engine.simulation.uncertainty import UncertainDurations, UncertainRates, Uncertainty

METHODS = ("no_works", "ranking", "optimised")
READINGS = ("exposure", "low", "moderate", "high_risks", "backlog")
"""What is added up over the components; each target follows."""

CELLS_A_BATCH = 2**20
LEAST_A_CHUNK = 64


@dataclass(frozen=True)
class Experiment:
    """All that simulating futures needs, as `build_experiment` lays it out."""

    seed: int
    cost_spread: float
    keys: Keys
    site: IntArray
    centre: IntArray
    accounts: Accounts
    held: FloatArray
    gap_years: int
    cohorts: Sequence[Chain | Stages]
    ends: IntArray
    """Where each cohort's components end."""
    readings: FloatArray
    """By (component, level, reading)."""
    target_limits: FloatArray
    """By (target, year); infinite where it does not hold yet."""
    orders: Sequence[Sequence[Orders]]
    """For each of METHODS, by year."""

    @property
    def batch_size(self) -> int:
        """Futures run together. It depends on the stock alone, so that rounding does too."""
        return int(np.clip(2 ** round(np.log2(CELLS_A_BATCH / len(self.keys))), 16, 256))

    def chunks(self, futures: int) -> list[range]:
        """The pieces of work that can be run apart."""
        size = max(self.batch_size, LEAST_A_CHUNK)
        return [range(first, min(first + size, futures)) for first in range(0, futures, size)]


def build_experiment(
    comparison: Comparison,
    uncertainties: Sequence[Uncertainty | None] | None = None,
    cost_spread: float = 0,
    seed: int = 0,
    progress: Progress = unreported,
) -> Experiment:
    """One of `uncertainties` for each cohort; without it, only a Markov law's own chance remains.

    `cost_spread` is a job's coefficient of variation; a whole future shares half of its variance.
    """
    problem, setting = comparison.problem, comparison.problem.setting
    cohorts = [Levels(problem, *each) for each in zip(problem.cohorts, problem.stock, strict=True)]
    targets = setting.terms.targets
    readings = np.zeros((len(setting.site), max(map(len, cohorts)), len(READINGS) + len(targets)))
    for levels in cohorts:
        readings[levels.choices.positions, : len(levels)] = _readings(levels).T
    limits = np.full((len(targets), setting.steps), np.inf)
    for limit, target in zip(limits, targets, strict=True):
        limit[target.first_step :] = target.at_most
    counts = readings[..., len(READINGS) :]
    ranking = yearly_orders(comparison, cohorts, counts, False, part_of(progress, 0, 0.5))
    optimised = yearly_orders(comparison, cohorts, counts, True, part_of(progress, 0.5, 1))
    uncertain = zip(cohorts, uncertainties or [None] * len(cohorts), strict=True)
    return Experiment(
        seed=seed,
        cost_spread=cost_spread,
        keys=keys_of(setting.components),
        site=setting.site,
        centre=setting.centre,
        accounts=setting.accounts,
        held=held_back(problem),
        gap_years=setting.terms.shortest_gap_years,
        cohorts=[_ageing(*each) for each in uncertain],
        ends=np.cumsum([len(each.components) for each in problem.cohorts]),
        readings=readings,
        target_limits=limits,
        orders=[[], ranking, optimised],
    )


def _ageing(levels: Levels, uncertainty: Uncertainty | None) -> Chain | Stages:
    law = levels.cohort.law
    if isinstance(law, MarkovLaw) and isinstance(uncertainty, UncertainRates | None):
        return Chain.of(law, uncertainty)
    if isinstance(law, DurationLaw) and not isinstance(uncertainty, UncertainRates):
        uncertainty = uncertainty or UncertainDurations(spread=0)
        return Stages(law.durations_years, law.age_years, levels.floors, uncertainty)
    raise ValueError("This uncertainty does not suit its cohort's law.")


def _readings(levels: Levels) -> FloatArray:
    """By (reading, level, component)."""
    setting, positions = levels.problem.setting, levels.choices.positions
    criticality, high = criticality_of(levels.cohort, positions, setting, levels.indicators)
    band = bands_of(criticality, setting)
    backlog = cost_to_target(levels.cohort, positions, setting, levels.indicators).sum(axis=0)
    counts = [
        (high if each.above is None else levels.indicators > each.above[positions] + ROUNDING)
        * (1 if each.weight is None else each.weight[positions])
        for each in setting.terms.targets
    ]
    bands = [band == each for each in range(1, HIGH_BAND + 1)]
    return np.array([criticality, *bands, backlog, *counts], dtype=float)
