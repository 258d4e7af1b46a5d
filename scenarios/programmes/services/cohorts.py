"""A kind's components are gathered here into the cohort that the engine plans."""

import zlib

import numpy as np

from inventory.models import ComponentKind
from models_engine import programme, simulation
from models_engine.arrays import FloatArray, IntArray
from models_engine.simulation.internal import Uncertainty
from scenarios.ageing.models import AgeingModel, ChlorideSettings
from scenarios.ageing.services.chains import restored
from scenarios.programmes.schema.inputs import (
    Inputs,
)
from scenarios.risk.models import CONTRACT
from scenarios.stock.components import MID_YEAR, KindStock

ASSUMED_QUANTITY = {"deck_m2": 500, "m2": 50, "m": 20, "item": 1}
"""These quantities, by unit, stand in where no component of a kind has one."""


def _quantities(stock: KindStock) -> FloatArray:
    known = stock.rows["quantity"].dropna()
    usual = known.median() if len(known) else ASSUMED_QUANTITY[stock.kind.unit]
    return stock.rows["quantity"].fillna(usual).to_numpy()


def _centres(stock: KindStock, inputs: Inputs) -> IntArray:
    """Number each component's envelope. Centres with no share of their own have the last."""
    places = {share.centre: place for place, share in enumerate(inputs.centre_shares)}
    return np.array([places.get(centre, len(places)) for centre in stock.rows["centre"]], np.int64)


def cohort_of(stock: KindStock, model: AgeingModel, inputs: Inputs) -> programme.Cohort:
    """Build a cohort, in which an indicator between two grades calls for the worse one's works."""
    indicators = [grade.indicator for grade in stock.kind.scale.states()]
    quantities, level = _quantities(stock), 1 + inputs.cost_change_pct / 100
    actions = [
        programme.Action(
            above=[0, *indicators][action.best_grade.state],
            up_to=action.worst_grade.indicator,
            leaves=action.result_grade.indicator,
            price=level * (action.fixed_cost + action.unit_cost * quantities),
            is_preventive=action.is_preventive,
        )
        for action in stock.kind.actions.all()
    ]
    since_works = inputs.first_year + MID_YEAR - stock.column("renewed_year")
    return programme.Cohort(
        components=stock.column("component"),
        law=stock.law(model, inputs.years),
        coefficient=stock.column("coefficient"),
        gravity=stock.gravity(inputs.stake).value,
        actions=actions,
        urgent=stock.column("is_urgent"),
        area=stock.rows["deck_area_m2"].fillna(0).to_numpy() / stock.column("siblings"),
        structure=stock.column("structure"),
        centre=_centres(stock, inputs),
        handback_indicator=stock.gravity(CONTRACT).value.astype(float),
        years_since_works=np.nan_to_num(since_works, nan=np.inf),
    )


def uncertainty_of(
    stock: KindStock, model: AgeingModel, inputs: Inputs, chloride: ChlorideSettings
) -> Uncertainty:
    code, start = stock.kind.code, inputs.first_year + MID_YEAR
    match ComponentKind.Law(stock.kind.law):
        case ComponentKind.Law.MARKOV:
            covariance = restored(model.chains[code]).log_rate_covariance
            return simulation.UncertainRates(covariance, key=zlib.crc32(code.encode()))
        case ComponentKind.Law.DURATIONS:
            return simulation.UncertainDurations(inputs.duration_spread, _sightings(stock, start))
        case ComponentKind.Law.CHLORIDE:
            return _uncertain_chloride(stock, chloride, _sightings(stock, start))


def _sightings(stock: KindStock, start: float) -> list[simulation.Sighting]:
    return [
        simulation.Sighting(
            stock.column(indicator), np.maximum(start - stock.column(year), 0) / stock.speed
        )
        for indicator, year in (("renewed_indicator", "renewed_year"), ("indicator", "known_year"))
    ]


def _uncertain_chloride(
    stock: KindStock, chloride: ChlorideSettings, sightings: list[simulation.Sighting]
) -> Uncertainty:
    faces = stock.rows.assign(
        threshold=chloride.threshold_pct,
        threshold_spread=chloride.threshold_spread,
        cover_spread=(stock.rows["cover_deviation_mm"] / stock.rows["cover"]).fillna(
            chloride.cover_spread
        ),
    )
    names = ["cover", "diffusion", "flux", "threshold"]
    # Multiplying both D and J by a factor divides every duration by it.
    return simulation.UncertainChloride(
        faces[names].to_numpy(float) * [1, stock.speed, stock.speed, 1],
        faces[[f"{name}_spread" for name in names]].to_numpy(float),
        chloride.background_pct,
        chloride.density_kg_m3,
        sightings,
    )
