"""The chosen decks as the engine takes them: class, area, benefit and their family's matrix."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory import histories
from inventory.importers.nbi_items import LONGEST_DETOUR_KM
from inventory.models import ComponentKind, Rating
from models_engine.arrays import FloatArray, IntArray
from models_engine.studies import deck
from models_engine.studies.internal import yearly_detour_cost
from scenarios.ageing.models import AgeingModel
from scenarios.questions.schema import Values
from scenarios.risk.rules import rules_of
from scenarios.stock.components import KindStock, components_in_service
from scenarios.studies.deck.services import classes
from scenarios.studies.deck.services.ageing import Ageing
from scenarios.studies.deck.services.selection import chosen_decks

NO_DETOUR, UNKNOWN = "no_detour", "unknown"


@dataclass(frozen=True)
class Stock:
    kind: ComponentKind
    classes: list[classes.Class]
    terms: deck.Terms
    decks: deck.Decks
    rows: pd.DataFrame
    """A row for each deck, with its `number`, `label` and `flag`."""
    typical_matrix: FloatArray
    uniform_benefit: float
    evidence: Values


def read_stock(network: Network, model: AgeingModel, kind: ComponentKind, inputs: Values) -> Stock:
    """A family ages alike whichever of its decks are chosen."""
    found, grid = classes.classes_of(kind.scale), inputs[classes.grades_field(kind.scale)]
    terms = classes.native_terms(inputs, grid)
    ageing = Ageing(
        model.chains[kind.code],
        [each.state for each in found],
        [row["rating"] for row in grid],
        classes.lines_of(inputs),
        inputs["uses_fit"],
    )
    everything = _graded(network, kind)
    factors = _rate_factors(KindStock(kind, everything, rules_of(network)), model)
    chosen = _chosen(network, everything, inputs)
    rows = chosen[chosen["area_m2"] > 0]
    if rows.empty:
        raise UserError(_("None of these decks has a known area. Enter it on their structures."))
    pooled, uniform = ageing.matrix(factors.mean(axis=1)), inputs["benefit"]
    uniform = deck.chain_floor(terms, pooled) if uniform is None else uniform
    benefits, flags = _benefits(rows, uniform, inputs)
    order = np.argsort(-benefits, kind="stable")  # of equal returns, the more useful deck is first
    rows, benefits, flags = rows.iloc[order], benefits[order], flags[order]
    family, names = pd.factorize(rows["family_name"], sort=True)
    by_family = [factors[:, everything["family_name"] == name].mean(axis=1) for name in names]
    matrices = np.array([ageing.matrix(each) for each in by_family])
    areas, places = rows["area_m2"].to_numpy(float), _classes(rows, kind, found)
    evidence = {
        "pairs": ageing.chain["pairs"],
        "departures": ageing.departures(),
        "is_fitted": [ageing.is_fitted(place) for place in range(len(found))],
        "families": [
            {"name": name, "decks": int(count), "years": ageing.mean_years(each)}
            for name, count, each in zip(names, np.bincount(family), by_family, strict=True)
        ],
        "without_area": len(chosen) - len(rows),
        "years_unseen": float(inputs["first_year"] - rows["known_year"].median()),
        **{flag: int((flags == flag).sum()) for flag in (NO_DETOUR, UNKNOWN)},
    }
    decks = deck.Decks(matrices, family, benefits, areas, places)
    typical = matrices[0] if len(matrices) == 1 else pooled
    return Stock(kind, found, terms, decks, rows.assign(flag=flags), typical, uniform, evidence)


def _graded(network: Network, kind: ComponentKind) -> pd.DataFrame:
    """A structure's decks with no quantity of their own share its area."""
    rows = components_in_service(network)
    rows = rows[rows["kind"] == kind.pk]
    siblings = rows.groupby("structure")["component"].transform("size")
    areas = rows["quantity"].astype(float).fillna(rows["deck_area_m2"].astype(float) / siblings)
    rows = rows.assign(area_m2=areas, family_name=rows["family_name"].fillna(""))
    rows["whole_area_m2"] = rows.groupby("structure")["area_m2"].transform("sum")
    return rows.dropna(subset="state")


def _rate_factors(stock: KindStock, model: AgeingModel) -> FloatArray:
    """By (move, deck)."""
    law = stock.markov_law(model, first_year=0)
    ones = np.ones(((law.generator > 0).sum(), len(stock.rows)))
    return ones if law.rate_factors is None else law.rate_factors


def _chosen(network: Network, rows: pd.DataFrame, inputs: Values) -> pd.DataFrame:
    columns = {"component": "pk", "number": "structure__number", "label": "label"}
    columns |= {name: f"structure__{name}" for name in ("truck_pct", "is_one_way")}
    names = histories.frame(chosen_decks(network, inputs), columns)
    return rows.merge(names, on="component").sort_values(["number", "label"], ignore_index=True)


def _classes(rows: pd.DataFrame, kind: ComponentKind, found: list[classes.Class]) -> IntArray:
    """Where a state holds several classes, the last rating tells which."""
    ratings = Rating.objects.filter(component__kind=kind).order_by("inspection__inspected_on")
    last, states = dict(ratings.values_list("component", "grade")), [each.state for each in found]
    places = {
        (each.state, grade): place for place, each in enumerate(found) for grade in each.grade_ids
    }
    known = zip(rows["state"].astype(int), rows["component"], strict=True)
    return np.array([places.get((state, last[pk]), states.index(state)) for state, pk in known])


def _benefits(rows: pd.DataFrame, uniform: float, inputs: Values) -> tuple[FloatArray, Any]:
    if not inputs["uses_traffic"]:
        return np.full(len(rows), float(uniform)), np.full(len(rows), "")
    names = ["carried_traffic", "truck_pct", "detour_km", "whole_area_m2"]
    traffic, trucks, detour, area = rows[names].to_numpy(float).T
    traffic = traffic * np.where(rows["is_one_way"].eq(True), 1, 2)
    trucks = np.nan_to_num(trucks, nan=inputs["truck_pct"]) / 100
    benefits = (
        yearly_detour_cost(traffic, trucks, detour, inputs["car_cost"], inputs["truck_cost"]) / area
    )
    is_unknown = np.isnan(benefits)
    flags = np.select([is_unknown, detour >= LONGEST_DETOUR_KM], [UNKNOWN, NO_DETOUR], "")
    return np.where(is_unknown, uniform, benefits), flags
