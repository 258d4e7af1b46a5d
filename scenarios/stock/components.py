"""This module sorts the components in service into a stock for each kind."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from django.utils import timezone

from bridgeapp.networks.models import Network
from inventory.condition import components_in_service
from inventory.models import ComponentKind, Structure
from scenarios.risk.models import Basis
from scenarios.risk.rules import Rules, rules_of
from scenarios.stock.hazards import flagged, standing_hazards
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.laws import LAWS, law_of
from scenarios.stock.years import MID_YEAR

USUAL_COEFFICIENT = 1.5
COEFFICIENT_BY_TYPE = {Structure.Type.CULVERT: 1.25, Structure.Type.WALL: 1.25}


def read_stock(network: Network, basis: str = Basis.COMPONENTS) -> list[KindStock]:
    """Return the components that their law can forecast, kind by kind.

    A structure counts by its components or by its overall grade: the `basis`, if it has both.
    """
    grades = [f"actions__{end}_grade" for end in ("best", "worst", "result")]
    kinds = list(
        network.component_kinds.select_related("scale").prefetch_related("scale__grades", *grades)
    )
    rows = components_in_service(network)
    for law in LAWS.values():
        if kind_ids := [kind.pk for kind in kinds if law_of(kind) is law]:
            rows = law.with_parameters(network, rows, kind_ids)
    by_age = rows["kind"].isin([kind.pk for kind in kinds if law_of(kind).starts_from_age])
    rows = rows[rows["known_year"].notna() | (by_age & rows["renewed_year"].notna())]
    scales = rows["kind"].map({kind.pk: kind.scale_id for kind in kinds})
    rows = _on_one_basis(_whole_or_parts(rows, scales), basis)
    # This year's forecast, for 1 July, shows what was seen since. Dating that from 1 July gives
    # later years the same forecast, whichever year a horizon starts in.
    rows["known_year"] = rows["known_year"].clip(upper=timezone.localdate().year + MID_YEAR)
    rows["is_closed"] = rows["structure"].isin(flagged(standing_hazards(network), "closed"))
    return list(by_kind(rows, kinds, rules_of(network)))


def _whole_or_parts(rows: pd.DataFrame, scales: "pd.Series[int]") -> pd.DataFrame:
    """Of a structure's overall grade and its parts on the same scale, keep the later known."""
    by_scale = [rows["structure"], scales]
    whole, parts = (
        rows["known_year"].where(rows["is_overall"] == is_whole).groupby(by_scale).transform("max")
        for is_whole in (True, False)
    )
    return rows[~np.where(rows["is_overall"], parts > whole, whole >= parts)]


def _on_one_basis(rows: pd.DataFrame, basis: str) -> pd.DataFrame:
    """Keep a structure's components, its overall grade or, for projects, both."""
    if basis != Basis.PROJECTS:
        # Mild indices must not hide a structure last found urgent, or flagged S, as a whole.
        alarming = rows["structure"].isin(
            rows.loc[rows["is_overall"] & rows["is_urgent"], "structure"]
        )
        preferred = rows["is_overall"] == (alarming | (basis == Basis.OVERALL))
        rows = rows[preferred | ~rows["structure"].isin(rows.loc[preferred, "structure"])]
    # Of overall grades on several scales, only the latest stands for the structure.
    overall = rows[rows["is_overall"]].sort_values("known_year", na_position="first")
    return rows.drop(overall.index[overall["structure"].duplicated(keep="last")])


def by_kind(rows: pd.DataFrame, kinds: list[ComponentKind], rules: Rules) -> Iterator[KindStock]:
    """Yield the stock of each kind that has rows, with their coefficients and quantities."""
    by_type = rows["type"].map(COEFFICIENT_BY_TYPE).astype(float).fillna(USUAL_COEFFICIENT)
    rows = rows.assign(coefficient=rows["family_coefficient"].fillna(by_type))
    rows["siblings"] = rows.groupby("structure")["component"].transform("size")
    rows["failing_from"] = _failing_from(rows, kinds) if rules.hazards.failing_is_high else np.inf
    for kind in kinds:
        own = rows[rows["kind"] == kind.pk]
        if kind.coefficient is not None:
            own = own.assign(coefficient=kind.coefficient)
        if kind.unit == ComponentKind.Unit.DECK_AREA:
            own = own.assign(quantity=own["quantity"].fillna(own["deck_area_m2"]))
        if len(own):
            yield KindStock(kind, own, rules)


def _failing_from(rows: pd.DataFrame, kinds: list[ComponentKind]) -> "pd.Series[float]":
    """Return the indicator from which each part fails: its scale's urgent grade, if it has one.

    The flag S is put down to the worst part rated that bears on safety, which fails as it was seen.
    """
    urgent = {
        kind.pk: min(
            (grade.indicator for grade in kind.scale.grades.all() if grade.is_urgent),
            default=np.inf,
        )
        for kind in kinds
        if kind.scale.grades_structures
    }
    for_safety = rows["kind"].isin([kind.pk for kind in kinds if kind.bears_on_safety])
    seen = rows["indicator"].where(rows["is_urgent"] & for_safety)
    worst = seen.where(seen == seen.groupby(rows["structure"]).transform("max"))
    return (
        pd.concat([rows["kind"].map(urgent).astype(float), worst], axis=1)
        .min(axis=1)
        .fillna(np.inf)
    )
