"""What targets can reach with unlimited money, and what stands in the way of those missed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.optimisation.generation import generate_columns
from models_engine.optimisation.master import target_slacks
from models_engine.optimisation.rows import RowFamily, RowKind, Rows
from models_engine.progress import Progress
from models_engine.projects.costing import Costing
from models_engine.projects.limits import TargetYear, target_years
from models_engine.projects.measures import share_weights
from models_engine.projects.oracle import OBJECTIVE_SIZE, Cheapest, Choices, ProjectOracle
from models_engine.projects.table import NO_PLAN
from models_engine.projects.terms import ShareMeasure

SHARE_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Reach:
    """One year of a target with unlimited money: at best, and acting as soon as a need is seen."""

    floor: float
    prompt: float


def adds_up(costing: Costing, measure: ShareMeasure) -> bool:
    """Return whether a measure is the sum of its units'. High risks in several trades are not."""
    cohorts = costing.portfolio.cohorts
    bears = costing.units.largest(
        [np.full(len(cohort.structure), cohort.bears_on_stake) for cohort in cohorts]
    )
    most = np.bincount(costing.units.structure[bears]).max(initial=0)
    return measure.classes is not None or bool(most <= 1)


def reach_of(costing: Costing, without_works: FloatArray) -> dict[TargetYear, Reach]:
    """Return each row's reach, given the tallies without works by (tally, unit)."""
    table, structure = costing.table, costing.units.structure
    cheapest = Cheapest(table, len(costing.units))
    is_earliest = table.is_allowed & (table.is_allowed.cumsum(axis=0, dtype=np.int8) == 1)
    without_plan = np.where(costing.pinned_plans == NO_PLAN, 0, np.inf)

    def best(year: TargetYear, is_allowed: BoolArray) -> float:
        target, changes = costing.terms.targets[year.target], table.changes[year.tally]
        values = np.where(is_allowed, -changes if target.at_least else changes, np.inf)
        plans = cheapest.plans(values.astype(float), without_plan)
        option, first = np.divmod(plans[plans != NO_PLAN], table.steps)
        shares = without_works[year.tally].copy()
        shares[plans != NO_PLAN] += changes[first, option]
        # A structure counts if any of its trades does, and trades are independent.
        weights = share_weights(costing.portfolio, target.measure)
        chances = shares / np.where(weights > 0, weights, 1)[structure]
        spared = np.ones(len(weights))
        np.multiply.at(spared, structure, 1 - np.clip(chances, 0, 1))
        return float(weights @ (1 - spared))

    return {
        year: Reach(best(year, table.is_allowed), best(year, is_earliest))
        for year in target_years(costing.portfolio, costing.terms)
    }


def missed_whatever_the_money(
    costing: Costing, choices: Choices, families: Sequence[RowFamily], progress: Progress
) -> set[int]:
    """Return the targets that fractions of plans still miss once the budgets are lifted."""
    rows = Rows([family for family in families if family.kind != RowKind.BUDGET])
    is_free = (choices.start == NO_PLAN)[costing.table.unit]
    is_allowed = np.where(is_free, costing.table.is_allowed, choices.is_allowed)
    oracle = ProjectOracle(costing, rows, replace(choices, is_allowed=is_allowed))
    start, slacks = oracle.columns(choices.start), target_slacks(rows, OBJECTIVE_SIZE)
    relaxation = generate_columns(oracle, rows, start, slacks, progress)
    return {
        family.name.target
        for family, is_short in zip(rows.targets, relaxation.has_slack, strict=True)
        if is_short and isinstance(family.name, TargetYear)
    }
