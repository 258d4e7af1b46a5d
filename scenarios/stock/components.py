"""This module reads the components in service, and sorts them into a stock for each kind."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from bridgeapp.networks.models import Network
from inventory import histories
from inventory.models import ComponentKind, Structure
from scenarios.ageing.models import AgeingModel
from scenarios.risk.models import Basis
from scenarios.risk.rules import Rules, rules_of
from scenarios.stock.assumptions import stock_assumptions
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.laws import LAWS, law_of
from scenarios.stock.years import MID_YEAR

USUAL_COEFFICIENT = 1.5
COEFFICIENT_BY_TYPE = {Structure.Type.CULVERT: 1.25, Structure.Type.WALL: 1.25}


def components_in_service(network: Network) -> pd.DataFrame:
    """Return a row for each component, with its last known condition and its last renewal."""
    components = histories.components_frame(network)
    rows = components[~components["is_retired"] & ~components["structure_retired"]]
    return _with_condition(
        rows, histories.ratings_frame(network), histories.works_frame(network, components)
    )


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
    return list(by_kind(_on_one_basis(rows, basis), kinds, rules_of(network)))


def _on_one_basis(rows: pd.DataFrame, basis: str) -> pd.DataFrame:
    """Keep either a structure's components or its overall grade, so that none counts twice."""
    # Mild indices must not hide a structure that was last found urgent, or flagged S, as a whole.
    alarming = rows.loc[rows["is_overall"] & rows["is_urgent"], "structure"]
    preferred = rows["is_overall"] == (rows["structure"].isin(alarming) | (basis == Basis.OVERALL))
    rows = rows[preferred | ~rows["structure"].isin(rows.loc[preferred, "structure"])]
    # Of overall grades on several scales, only the latest stands for the structure.
    overall = rows[rows["is_overall"]].sort_values("known_year", na_position="first")
    return rows.drop(overall.index[overall["structure"].duplicated(keep="last")])


def _with_condition(rows: pd.DataFrame, ratings: pd.DataFrame, works: pd.DataFrame) -> pd.DataFrame:
    """Add what was last known of each component, from an inspection or from later works."""
    works = works[works["renews"]].assign(
        known_year=lambda each: np.minimum(
            (each["earliest"] + each["latest"]) / 2, each["year"] + 1
        ),
        is_urgent=False,
    )
    seen = ratings.assign(
        known_year=ratings["year"], is_urgent=ratings["is_urgent"] | ratings["safety_flag"]
    )
    columns = ["component", "known_year", "state", "indicator", "is_urgent"]
    events = pd.concat([works.dropna(subset="state")[columns], seen[[*columns, "others"]]])
    last = events.sort_values("known_year", kind="stable").drop_duplicates("component", keep="last")
    renewals = works.drop_duplicates("component", keep="last")
    renewals = pd.DataFrame(
        {
            "component": renewals["component"],
            "renewed_year": renewals["year"] + MID_YEAR,
            "renewed_indicator": renewals["indicator"],
        }
    )
    rows = rows.merge(last, on="component", how="left").merge(renewals, on="component", how="left")
    return rows.assign(
        is_urgent=rows["is_urgent"].eq(True),
        indicator=rows["indicator"].astype(float),
        renewed_year=rows["renewed_year"].fillna(rows["year_built"] + MID_YEAR),
        renewed_indicator=rows["renewed_indicator"].fillna(1),
    )


def by_kind(rows: pd.DataFrame, kinds: list[ComponentKind], rules: Rules) -> Iterator[KindStock]:
    """Yield the stock of each kind that has rows, with their coefficients and quantities."""
    by_type = rows["type"].map(COEFFICIENT_BY_TYPE).astype(float).fillna(USUAL_COEFFICIENT)
    rows = rows.assign(coefficient=rows["family_coefficient"].fillna(by_type))
    rows["siblings"] = rows.groupby("structure")["component"].transform("size")
    for kind in kinds:
        own = rows[rows["kind"] == kind.pk]
        if kind.coefficient is not None:
            own = own.assign(coefficient=kind.coefficient)
        if kind.unit == ComponentKind.Unit.DECK_AREA:
            own = own.assign(quantity=own["quantity"].fillna(own["deck_area_m2"]))
        if len(own):
            yield KindStock(kind, own, rules)


def describe_assumptions(
    stock: list[KindStock], model: AgeingModel, first_year: int
) -> dict[str, Any]:
    """Return `stock_assumptions` as JSON, with every field."""
    return stock_assumptions(stock, model, first_year).model_dump(mode="json")
