"""Every page, paper and command counts structures and deck area with these functions."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from bridgeapp.caching import once
from bridgeapp.networks.models import Network
from inventory.summary import grades_by_year
from models_engine.arrays import BoolArray, FloatArray, IntArray
from scenarios.risk.models import Assessment
from scenarios.risk.schema import StructureTotals
from scenarios.risk.services.cartography import cartography_of, deck_areas, structures_of
from scenarios.stock.classes import condition_classes, places_of_grades
from scenarios.stock.schema import ConditionClass, ObservedShares

__all__ = ["StructureTotals", "observed_shares", "structure_totals"]

DECIMALS = 4
LEAST_SEEN = 0.8
"""A past year is shown once this share of the structures then standing had been graded."""


def structure_totals(
    assessment: Assessment,
    stake: str,
    ids: Collection[int] | None = None,
    kind: int | None = None,
) -> StructureTotals:
    """Return the expected figures of these structures, or of all, in each year assessed.

    Given a `kind` of component, the risks are those of that kind alone.
    """
    cartography = cartography_of(assessment, stake, kind)
    # The cartography keeps an instance whose arrays are already in memory.
    assessment = cartography.assessment
    is_counted = _among(cartography.structures, ids)
    chance_high = cartography.chance_high[:, is_counted].astype(float)
    areas = deck_areas(assessment).reindex(cartography.structures[is_counted], fill_value=0)
    by_area, by_count = {}, {}
    if conditions := assessment.arrays.conditions:
        is_within = _among(conditions.structure, ids)
        chances, classes = conditions.class_chances[..., is_within], assessment.rests_on.classes
        by_area = _percentages(classes or [], chances, conditions.deck_area_m2[is_within])
        by_count = _percentages(classes or [], chances, np.ones(is_within.sum()))
    return StructureTotals(
        years=list(assessment.years),
        high_risk_structures=chance_high.sum(axis=1).round(DECIMALS).tolist(),
        high_risk_structures_m2=(chance_high @ areas.to_numpy()).round(DECIMALS).tolist(),
        shares=by_area,
        shares_by_count=by_count,
        assessed=int(is_counted.sum()),
        assessed_m2=float(areas.sum()),
    )


def observed_shares(network: Network, ids: Collection[int] | None = None) -> ObservedShares:
    """Return the shares of these structures in service, or of all, as inspections found them."""
    seen = once(f"grades-by-year-{network.state}", lambda: grades_by_year(network))
    seen = seen[_among(seen.index.to_numpy(), ids)]
    # In a year with few structures seen yet, the shares would be those of a sample.
    seen = seen.loc[:, _is_representative(seen, structures_of(network))]
    classes = condition_classes(network)
    places = places_of_grades(network, classes)
    found = np.array([seen[year].map(places).to_numpy(float) for year in seen])
    is_in_class = found.reshape(seen.shape[::-1]) == np.arange(len(classes))[:, None, None]
    areas = structures_of(network)["area"].reindex(seen.index).fillna(0).to_numpy()
    return ObservedShares(
        classes=classes,
        years=list(map(int, seen.columns)),
        by_area=_percentages(classes, is_in_class, areas),
        by_count=_percentages(classes, is_in_class, np.ones(len(seen))),
    )


def _is_representative(seen: pd.DataFrame, structures: pd.DataFrame) -> list[bool]:
    built = structures["year_built"].reindex(seen.index)
    graded = seen.notna()
    return [
        bool(graded[year].any())
        and graded[year].sum() >= LEAST_SEEN * (graded[year] | ~(built > year)).sum()
        for year in seen
    ]


def _among(structures: IntArray, ids: Collection[int] | None) -> BoolArray:
    if ids is None:
        return np.ones(len(structures), bool)
    return np.isin(structures, np.fromiter(ids, np.int64, len(ids)))


def _percentages(
    classes: Sequence[ConditionClass], chances: np.ndarray, weights: FloatArray
) -> dict[str, list[float]]:
    """Return each class's share by year, or nothing if no structure with a class has a weight.

    The chances are shaped (class, year, structure).
    """
    amounts = chances @ weights
    if not amounts.any():
        return {}
    wholes = amounts.sum(axis=0)
    shares = (100 * amounts / np.where(wholes, wholes, 1)).round(DECIMALS)
    return {condition.key: own.tolist() for condition, own in zip(classes, shares, strict=True)}
