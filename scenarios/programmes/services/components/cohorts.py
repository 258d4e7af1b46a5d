"""A kind's components are gathered here into the cohort that the engine plans."""

import numpy as np

from models_engine import programme
from models_engine.arrays import IntArray
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.schema.inputs import (
    Inputs,
)
from scenarios.programmes.services.restorations import restorations
from scenarios.risk.models import CONTRACT
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.quantities import quantities_of
from scenarios.stock.years import MID_YEAR


def _centres(stock: KindStock, inputs: Inputs) -> IntArray:
    """Number each component's envelope. Centres with no share of their own have the last."""
    places = {share.centre: place for place, share in enumerate(inputs.centre_shares)}
    return np.array([places.get(centre, len(places)) for centre in stock.rows["centre"]], np.int64)


def cohort_of(stock: KindStock, model: AgeingModel, inputs: Inputs) -> programme.Cohort:
    """Build a cohort, in which an indicator between two grades calls for the worse one's works."""
    indicators = [grade.indicator for grade in stock.kind.scale.states()]
    quantities, level = quantities_of(stock), 1 + inputs.cost_change_pct / 100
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
    # A restoration suits no indicator, so that only its contracts do it.
    actions += [
        programme.Action(0, 0, restoration.result_grade.indicator, np.zeros(len(quantities)))
        for restoration in restorations(stock.kind, inputs.orders)
    ]
    since_works = inputs.first_year + MID_YEAR - stock.column("renewed_year")
    return programme.Cohort(
        components=stock.column("component"),
        law=stock.law(model, inputs.years),
        coefficient=stock.column("coefficient"),
        failing_from=stock.column("failing_from"),
        gravity=stock.gravity(inputs.stake).value,
        actions=actions,
        urgent=stock.column("is_urgent"),
        area=stock.rows["deck_area_m2"].fillna(0).to_numpy() / stock.column("siblings"),
        structure=stock.column("structure"),
        centre=_centres(stock, inputs),
        handback_indicator=stock.gravity(CONTRACT).value.astype(float),
        years_since_works=np.nan_to_num(since_works, nan=np.inf),
    )
