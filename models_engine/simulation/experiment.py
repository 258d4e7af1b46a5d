"""An experiment lays out in plain arrays all that running a programme through futures needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.draws import Keys, keys_of
from models_engine.programme.accounts import Accounts
from models_engine.programme.choices import cost_to_target, criticality_of
from models_engine.programme.funding import held_back
from models_engine.programme.planning import Comparison
from models_engine.programme.trajectories import bands_of
from models_engine.progress import Progress, part_of, unreported
from models_engine.risk.criticality import HIGH_BAND, ROUNDING
from models_engine.sampling import BATCH, Sampler
from models_engine.simulation.knowledge import Knowledge
from models_engine.simulation.policy import Orders, yearly_orders
from models_engine.simulation.queues import JobCatalogue
from models_engine.simulation.state_tables import TabledCohort
from models_engine.uncertainty import Uncertainty

METHODS = ("no_works", "ranking", "optimised")
READINGS = ("exposure", "low", "moderate", "high_risks", "backlog")
"""These are added up over the components, and so is each target after them."""

CELLS_A_CHUNK = 2**20
"""A chunk has about this many components × futures, and from one to four batches."""


@dataclass(frozen=True)
class Experiment:
    """An experiment holds all that simulating futures needs; `build_experiment` makes one."""

    seed: int
    cost_spread: float
    keys: Keys
    site: IntArray
    centre: IntArray
    accounts: Accounts
    held: FloatArray
    gap_years: int
    cohorts: Sequence[Sampler]
    ends: IntArray
    """Each cohort's components end at this position."""
    readings: FloatArray
    """What a component adds to the totals is shaped (component, level, reading)."""
    target_limits: FloatArray
    """The limits are shaped (target, year), and infinite where a target does not hold yet."""
    orders: Sequence[Sequence[Orders]]
    """Each of METHODS has its orders for each year."""
    knowledge: Knowledge | None = None
    """Without it, the policies see every component's level each year, and act at once."""

    @property
    def batch_size(self) -> int:
        """This many futures run together."""
        return BATCH

    def chunks(self, futures: int) -> list[range]:
        """Split the futures into pieces of work that can be run apart."""
        return chunks_of(futures, len(self.keys))


def chunks_of(futures: int, components: int) -> list[range]:
    size = int(np.clip(2 ** round(np.log2(CELLS_A_CHUNK / components)), BATCH, 4 * BATCH))
    return [range(first, min(first + size, futures)) for first in range(0, futures, size)]


def build_experiment(
    comparison: Comparison,
    uncertainties: Sequence[Uncertainty | None] | None = None,
    cost_spread: float = 0,
    seed: int = 0,
    progress: Progress = unreported,
) -> Experiment:
    """Prepare a comparison's programmes for simulation, with one uncertainty for each cohort.

    Without an uncertainty, only the chance in the law itself remains.
    `cost_spread` is a job's coefficient of variation; a whole future shares half of its variance.
    """
    problem, setting = comparison.problem, comparison.problem.setting
    cohorts = [
        TabledCohort(problem, cohort, choices)
        for cohort, choices in zip(problem.cohorts, problem.stock, strict=True)
    ]
    targets = setting.terms.targets
    levels = max(tabled.levels for tabled in cohorts)
    readings = np.zeros((len(setting.site), levels, len(READINGS) + len(targets)))
    for tabled in cohorts:
        readings[tabled.choices.positions, : tabled.levels] = _readings(tabled).T
    limits = np.full((len(targets), setting.steps), np.inf)
    for limit, target in zip(limits, targets, strict=True):
        limit[target.first_step :] = target.at_most
    counts = readings[..., len(READINGS) :]
    orders = partial(yearly_orders, comparison, cohorts, JobCatalogue(setting, cohorts), counts)
    ranking = orders(False, part_of(progress, 0, 0.5))
    optimised = orders(True, part_of(progress, 0.5, 1))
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
        cohorts=[tabled.table.sampler(uncertainty) for tabled, uncertainty in uncertain],
        ends=np.cumsum([len(cohort.components) for cohort in problem.cohorts]),
        readings=readings,
        target_limits=limits,
        orders=[[], ranking, optimised],
    )


def _readings(tabled: TabledCohort) -> FloatArray:
    """Return what each component adds to the totals, shaped (reading, level, component)."""
    setting, positions = tabled.problem.setting, tabled.choices.positions
    indicators = tabled.table.indicators
    criticality, high = criticality_of(tabled.cohort, positions, setting, indicators)
    band = bands_of(criticality, setting)
    backlog = cost_to_target(tabled.cohort, positions, setting, indicators).sum(axis=0)
    counts = [
        (high if target.above is None else indicators > target.above[positions] + ROUNDING)
        * (1 if target.weight is None else target.weight[positions])
        for target in setting.terms.targets
    ]
    bands = [band == number for number in range(1, HIGH_BAND + 1)]
    return np.array([criticality, *bands, backlog, *counts], dtype=float)
