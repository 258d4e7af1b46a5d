"""This service reads each chosen deck's class, area and benefit, and its family's matrix."""

from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
import pandas as pd
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory import histories
from inventory.condition import components_in_service
from inventory.importers.nbi.items import LONGEST_DETOUR_KM
from inventory.models import ComponentKind, Rating
from models_engine.arrays import FloatArray, IntArray
from models_engine.studies import deck
from models_engine.studies.internal import yearly_detour_cost
from scenarios.ageing.models import AgeingModel
from scenarios.risk.rules import rules_of
from scenarios.stock.kind_stock import KindStock
from scenarios.studies.deck.schema import Inputs
from scenarios.studies.deck.schema.assumptions import DeckEvidence, FamilyAgeing
from scenarios.studies.deck.schema.choices import BenefitFlag
from scenarios.studies.deck.schema.inputs import InventoryDecks
from scenarios.studies.deck.services import model_inputs
from scenarios.studies.deck.services.ageing import DeckAgeing
from scenarios.studies.deck.services.classes import ConditionClass, classes_of
from scenarios.studies.deck.services.queries import chosen_decks


@dataclass(frozen=True)
class DeckStock:
    kind: ComponentKind
    classes: list[ConditionClass]
    terms: deck.Terms
    decks: deck.Decks
    rows: pd.DataFrame
    """There is a row for each deck, with its `number`, `label` and `flag`."""
    typical_matrix: FloatArray
    evidence: DeckEvidence


def read_decks(
    network: Network, model: AgeingModel, inputs: Inputs, source: InventoryDecks
) -> DeckStock:
    """Read the chosen decks. A family ages at the mean rates of all its decks, chosen or not."""
    kind = network.component_kinds.get(code=source.kind)
    classes, terms = classes_of(kind.scale), model_inputs.network_terms(inputs, source.grades)
    ageing = DeckAgeing(
        model.chain_by_kind[kind.code],
        [condition_class.state for condition_class in classes],
        [grade.rating for grade in source.grades],
        model_inputs.lines_of(inputs),
        source.uses_fit,
    )
    everything = _graded(network, kind)
    factors = _rate_factors(KindStock(kind, everything, rules_of(network)), model)
    chosen = _chosen(network, everything, source)
    rows = chosen[chosen["area_m2"] > 0]
    if rows.empty:
        raise UserError(_("None of these decks has a known area. Enter it on their structures."))
    pooled = ageing.matrix(factors.mean(axis=1))
    uniform = deck.chain_floor(terms, pooled) if inputs.benefit is None else inputs.benefit
    benefits, flags = _benefits(rows, uniform, source)
    order = np.argsort(-benefits, kind="stable")  # of equal returns, the more useful deck is first
    rows, benefits, flags = rows.iloc[order], benefits[order], flags[order]
    family, names = pd.factorize(rows["family_name"], sort=True)
    by_family = [factors[:, everything["family_name"] == name].mean(axis=1) for name in names]
    matrices = np.array([ageing.matrix(family_factors) for family_factors in by_family])
    areas, places = rows["area_m2"].to_numpy(float), _classes(rows, kind, classes)
    evidence = DeckEvidence(
        kind=kind.name,
        pairs=ageing.chain.pairs,
        departures=ageing.departures(),
        is_fitted=[ageing.is_fitted(place) for place in range(len(classes))],
        families=[
            FamilyAgeing(name=name, decks=int(count), years=ageing.mean_years(family_factors))
            for name, count, family_factors in zip(
                names, np.bincount(family), by_family, strict=True
            )
        ],
        years_unseen=float(source.first_year - rows["known_year"].median()),
        uniform_benefit=uniform,
        without_area=len(chosen) - len(rows),
        no_detour=int((flags == BenefitFlag.NO_DETOUR).sum()),
        unknown_benefit=int((flags == BenefitFlag.UNKNOWN).sum()),
    )
    decks = deck.Decks(matrices, family, benefits, areas, places)
    typical = matrices[0] if len(matrices) == 1 else pooled
    return DeckStock(kind, classes, terms, decks, rows.assign(flag=flags), typical, evidence)


def _graded(network: Network, kind: ComponentKind) -> pd.DataFrame:
    """Return a row for each graded deck. Those with no quantity share their structure's area."""
    rows = components_in_service(network)
    rows = rows[rows["kind"] == kind.pk]
    siblings = rows.groupby("structure")["component"].transform("size")
    areas = rows["quantity"].astype(float).fillna(rows["deck_area_m2"].astype(float) / siblings)
    rows = rows.assign(area_m2=areas, family_name=rows["family_name"].fillna(""))
    rows["whole_area_m2"] = rows.groupby("structure")["area_m2"].transform("sum")
    return rows.dropna(subset="state")


def _rate_factors(stock: KindStock, model: AgeingModel) -> FloatArray:
    """Return the factors of the fitted rates, shaped (move, deck)."""
    law = stock.markov_law(model, first_year=0)
    ones = np.ones(((law.generator > 0).sum(), len(stock.rows)))
    return ones if law.rate_factors is None else law.rate_factors


def _chosen(network: Network, rows: pd.DataFrame, source: InventoryDecks) -> pd.DataFrame:
    columns = {"component": "pk", "number": "structure__number", "label": "label"}
    columns |= {name: f"structure__{name}" for name in ("truck_pct", "is_one_way")}
    names = histories.frame(chosen_decks(network, source), columns)
    return rows.merge(names, on="component").sort_values(["number", "label"], ignore_index=True)


def _classes(rows: pd.DataFrame, kind: ComponentKind, classes: list[ConditionClass]) -> IntArray:
    """Return each deck's class. Where a state holds several, the last rating tells which."""
    ratings = Rating.objects.filter(component__kind=kind).order_by("inspection__inspected_on")
    last = dict(ratings.values_list("component", "grade"))
    states = [condition_class.state for condition_class in classes]
    places = {
        (condition_class.state, grade): place
        for place, condition_class in enumerate(classes)
        for grade in condition_class.grade_ids
    }
    known = zip(rows["state"].astype(int), rows["component"], strict=True)
    return np.array([places.get((state, last[pk]), states.index(state)) for state, pk in known])


def _benefits(
    rows: pd.DataFrame, uniform: float, source: InventoryDecks
) -> tuple[FloatArray, npt.NDArray[np.str_]]:
    """Return each deck's yearly benefit for a m², and its flag."""
    if not source.uses_traffic:
        return np.full(len(rows), float(uniform)), np.full(len(rows), BenefitFlag.NONE)
    names = ["carried_traffic", "truck_pct", "detour_km", "whole_area_m2"]
    traffic, trucks, detour, area = rows[names].to_numpy(float).T
    traffic = traffic * np.where(rows["is_one_way"].eq(True), 1, 2)
    trucks = np.nan_to_num(trucks, nan=source.truck_pct) / 100
    benefits = (
        yearly_detour_cost(traffic, trucks, detour, source.car_cost, source.truck_cost) / area
    )
    is_unknown = np.isnan(benefits)
    flags = np.select(
        [is_unknown, detour >= LONGEST_DETOUR_KM],
        [BenefitFlag.UNKNOWN, BenefitFlag.NO_DETOUR],
        BenefitFlag.NONE,
    )
    return np.where(is_unknown, uniform, benefits), flags
