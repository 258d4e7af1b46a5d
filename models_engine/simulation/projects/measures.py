"""What is read of each future is listed here: spend, risk, shares, backlog and the targets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.projects.measures import CELLS, first_high_rank, risk_weights, share_weights
from models_engine.projects.portfolio import Portfolio, WorkType
from models_engine.projects.terms import ProjectTerms, ShareMeasure, ShareTarget
from models_engine.risk.criticality import HIGH_BAND

COUNT, AREA, RISK, AREA_SHARE, COUNT_SHARE, FIRST_TARGET = range(6)
"""A structure has these weights, the last of which is followed by one for each other target."""


class Measures(NamedTuple):
    weights: FloatArray
    """These are by (structure, weight)."""
    criticality: FloatArray
    is_in_band: BoolArray
    """These are by rank, and by (rank, band)."""
    is_rank_against: BoolArray
    is_class_against: BoolArray
    """What counts against a target is by (target, rank) and (target, class). Each row has one
    more entry, for what has no rank or no class."""
    is_floor: BoolArray
    limits: FloatArray
    """At most this share may count against a target, by (target, year). A floor on a share is
    a ceiling on the rest. The limit is infinite in the years that a target does not cover."""


def measures_of(portfolio: Portfolio, terms: ProjectTerms) -> Measures:
    targets, steps = terms.targets, portfolio.steps
    weights = [
        np.ones(len(portfolio.area)),
        portfolio.area,
        risk_weights(portfolio, terms),
        share_weights(portfolio, ShareMeasure([0])),
        share_weights(portfolio, ShareMeasure([0], by_area=False)),
        *(share_weights(portfolio, target.measure) for target in targets),
    ]
    criticality = np.sort(np.ravel(portfolio.grid.values))
    is_rank_against = np.zeros((len(targets), CELLS + 1), dtype=bool)
    is_class_against = np.zeros((len(targets), portfolio.classes + 1), dtype=bool)
    for number, target in enumerate(targets):
        if target.measure.classes is None:
            is_high = np.arange(CELLS) >= first_high_rank(portfolio)
            is_rank_against[number, :-1] = is_high != target.at_least
        else:
            is_counted = np.isin(np.arange(portfolio.classes), target.measure.classes)
            is_class_against[number, :-1] = is_counted != target.at_least
    return Measures(
        weights=np.column_stack(weights),
        criticality=criticality.astype(float),
        is_in_band=portfolio.grid.band(criticality)[:, None] == np.arange(HIGH_BAND + 1),
        is_rank_against=is_rank_against,
        is_class_against=is_class_against,
        is_floor=np.array([target.at_least for target in targets], dtype=bool),
        limits=limits_of(targets, [target.share for target in targets], steps),
    )


def limits_of(targets: Sequence[ShareTarget], shares: Sequence[float], steps: int) -> FloatArray:
    """Return the most that may count against each target at these shares, by (target, year)."""
    limits = np.full((len(targets), steps), np.inf)
    for row, target, share in zip(limits, targets, shares, strict=True):
        row[list(target.steps)] = 1 - share if target.at_least else share
    return limits


@dataclass(frozen=True)
class Series:
    """These are the places of the yearly series in a summary of futures."""

    classes: int
    target_count: int

    spend, reserve_spend, structures_with_works, exposure, risk, high_risk_area = range(6)
    corrective_backlog, preventive_backlog, backlog = range(6, 9)
    spend_by_work_type = range(9, 9 + len(WorkType))
    bands = range(spend_by_work_type.stop, spend_by_work_type.stop + HIGH_BAND + 1)
    high_risks = bands[-1]

    @property
    def area_shares(self) -> range:
        return range(self.bands.stop, self.bands.stop + self.classes)

    @property
    def count_shares(self) -> range:
        return range(self.area_shares.stop, self.area_shares.stop + self.classes)

    @property
    def targets(self) -> range:
        return range(self.count_shares.stop, self.count_shares.stop + self.target_count)
