"""An experiment lays out in plain arrays all that running projects through futures needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.draws import Keys, keys_of
from models_engine.projects.portfolio import PartCohort, Portfolio
from models_engine.projects.results import ProjectProgramme, Schedule
from models_engine.projects.terms import ProjectTerms
from models_engine.projects.units import Units, banned_years, gather_units
from models_engine.sampling import NEVER, Sampler, StateTable
from models_engine.simulation.experiment import chunks_of
from models_engine.simulation.informing import PILOT
from models_engine.simulation.projects.benefits import Benefits, Period, benefits_of, period_of
from models_engine.simulation.projects.measures import (
    RISK,
    Measures,
    Series,
    limits_of,
    measures_of,
)
from models_engine.simulation.projects.policies import Budgets, Plans, budgets_of, plans_of
from models_engine.simulation.projects.tables import (
    PartTables,
    TreatmentTables,
    cohort_spans,
    most_grades,
    part_tables,
    state_table_of,
    treatment_tables,
)
from models_engine.uncertainty import Uncertainty

NO_WORKS, WORST_FIRST, BENEFIT_COST, OPTIMISED = METHODS = (
    "no_works",
    "ranking",
    "benefit_cost",
    "optimised",
)
SAFETY_DEVIATIONS = 2


@dataclass(frozen=True)
class ProjectExperiment:
    """This holds all that simulating projects needs; `build_project_experiment` makes one."""

    seed: int
    cost_spread: float
    keys: Keys
    samplers: Sequence[Sampler]
    ends: IntArray
    """Each cohort's parts end at this number."""
    parts: PartTables
    treatments: TreatmentTables
    measures: Measures
    period: Period
    budgets: Budgets
    backlog_prices: NDArray[np.float32]
    """These are by (part, grade, corrective or preventive)."""
    inspections: BoolArray
    """Whether a part is rated is by (year, part)."""
    next_inspection: ByteArray
    is_banned: BoolArray
    """These two are by (year, unit). A unit whose grades are all modelled needs no inspection."""
    notice_years: int
    urgent_first: bool
    pins: Plans
    plans: Plans
    rule_from_step: int
    """From this year, the programme spends what its plans leave by benefit/cost."""
    aims: FloatArray
    """Its reserve treats what is known to count against a target beyond this, by (target, year)."""

    @property
    def spans(self) -> list[slice]:
        ends = self.ends.tolist()
        return list(map(slice, [0, *ends], ends))

    @property
    def series(self) -> Series:
        targets, classes = self.measures.is_class_against.shape
        return Series(classes - 1, targets)

    @cached_property
    def benefits(self) -> Benefits:
        """These tables are large, so each process works them out and none is sent them."""
        samplers = list(zip(self.spans, self.samplers, strict=True))
        criticality, weights = self.measures.criticality, self.measures.weights[:, RISK]
        return benefits_of(self.period, self.parts, samplers, criticality, weights)

    def chunks(self, futures: int) -> list[range]:
        """Split the futures into pieces of work that can be run apart."""
        return chunks_of(futures, len(self.keys))


def build_project_experiment(
    portfolio: Portfolio,
    budgets: FloatArray,
    terms: ProjectTerms,
    programme: ProjectProgramme | Schedule | None = None,
    uncertainties: Sequence[Uncertainty | None] | None = None,
    cost_spread: float = 0,
    seed: int = 0,
    *,
    part_ids: Sequence[IntArray] | None = None,
    backlog_prices: Sequence[FloatArray] | None = None,
) -> ProjectExperiment:
    """Prepare the rules, and a programme that may cover only the first years, for simulation.

    `uncertainties`, `part_ids` and `backlog_prices` have an entry for each cohort, the last by
    (corrective or preventive, grade, part). A part with the same id has the same draws in any
    experiment. `cost_spread` is a project's coefficient of variation, and a whole future shares
    half of its variance.
    """
    cohorts, units, spans = portfolio.cohorts, gather_units(portfolio), cohort_spans(portfolio)
    tables, count = [state_table_of(cohort) for cohort in cohorts], spans[-1].stop
    uncertain = uncertainties or [None] * len(cohorts)
    backlog = np.zeros((count, most_grades(portfolio), 2), dtype=np.float32)
    for span, prices in zip(spans, backlog_prices or (), strict=False):
        backlog[span, : prices.shape[1]] = prices.T
    money = budgets_of(portfolio, budgets, terms)
    schedule = programme.schedule if isinstance(programme, ProjectProgramme) else programme
    calendars = [
        portfolio.trades[cohort.trade].inspections[:, cohort.structure] for cohort in cohorts
    ]
    experiment = ProjectExperiment(
        seed=seed,
        cost_spread=cost_spread,
        keys=keys_of(np.arange(count) if part_ids is None else np.concatenate(part_ids)),
        samplers=list(map(_sampler, cohorts, tables, uncertain)),
        ends=np.array([span.stop for span in spans]),
        parts=part_tables(portfolio, units, tables),
        treatments=treatment_tables(portfolio),
        measures=measures_of(portfolio, terms),
        period=period_of(portfolio, terms),
        budgets=money,
        backlog_prices=backlog,
        inspections=np.hstack(calendars),
        next_inspection=_next_inspections(portfolio, units),
        is_banned=banned_years(portfolio, terms, units),
        notice_years=terms.notice_years,
        urgent_first=terms.urgent_first,
        pins=plans_of(portfolio, units, terms, money, None),
        plans=plans_of(portfolio, units, terms, money, schedule),
        rule_from_step=schedule.steps if schedule else 0,
        aims=np.full((len(terms.targets), portfolio.steps), np.inf),
    )
    if schedule is None or not terms.targets:
        return experiment
    planned = list(schedule.aimed_shares[: len(terms.targets)])
    return _steered(experiment, limits_of(terms.targets, planned, portfolio.steps))


def _sampler(cohort: PartCohort, table: StateTable, uncertainty: Uncertainty | None) -> Sampler:
    sampler = table.sampler(uncertainty)
    if cohort.renewed_law is None:
        return sampler
    renewed = state_table_of(replace(cohort, law=cohort.renewed_law))
    return sampler.rebuilt_as(renewed.sampler(uncertainty))


def _next_inspections(portfolio: Portfolio, units: Units) -> ByteArray:
    calendars = np.array([trade.inspections for trade in portfolio.trades])
    is_rated = calendars[units.trade, :, units.structure].T
    needs_rating = units.largest(
        [
            np.full(len(cohort.structure), cohort.last_seen is not None)
            for cohort in portfolio.cohorts
        ]
    )
    following = np.full(is_rated.shape, NEVER, dtype=np.int8)
    for step in reversed(range(portfolio.steps - 1)):
        following[step] = np.where(
            is_rated[step + 1] | ~needs_rating, step + 1, following[step + 1]
        )
    return following


def _steered(experiment: ProjectExperiment, limits: FloatArray) -> ProjectExperiment:
    """Set the course that the known share must keep, so that the true one ends within `limits`.

    An owner cannot count what has worsened since the last inspections. A pilot batch gives the
    usual course of what it does know, and how far the truth strays from that.
    """
    from models_engine.simulation.projects.batch import ProjectBatch

    pilot = ProjectBatch(experiment, PILOT, OPTIMISED)
    pilot.run()
    unseen = pilot.against - pilot.known_against
    slack = limits - pilot.against.mean(axis=0) - SAFETY_DEVIATIONS * unseen.std(axis=0)
    slack[limits >= 1] = np.inf
    to_come = np.minimum.accumulate(slack[:, ::-1], axis=1)[:, ::-1]
    return replace(experiment, aims=pilot.known_against.mean(axis=0) + to_come)
