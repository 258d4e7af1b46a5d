"""Under the Markov law, components change grade at the rates fitted to the inspections."""

from __future__ import annotations

import zlib
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from inventory.models import ComponentKind
from models_engine.arrays import FloatArray
from models_engine.markov import ChainFit, MarkovLaw
from models_engine.simulation import UncertainRates
from scenarios.ageing.hindcast.services import drift_of
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.services.observations import covariates
from scenarios.stock.laws.base import KindLaw, Origin
from scenarios.stock.schema import StockAssumptions
from scenarios.stock.years import MID_YEAR

if TYPE_CHECKING:
    from scenarios.stock.kind_stock import KindStock


class FittedChain(KindLaw):
    is_fitted = True

    def build(self, stock: KindStock, model: AgeingModel, years: range) -> MarkovLaw:
        generator = model.chain_by_kind[stock.kind.code].structure_generator
        return replace(fitted_law(stock, model, years[0]), generator=generator * stock.speed)

    def uncertainty(
        self, stock: KindStock, model: AgeingModel, first_year: int, duration_spread: float
    ) -> UncertainRates:
        code = stock.kind.code
        covariance = model.chain_by_kind[code].to_fit().log_rate_covariance
        return UncertainRates(covariance, zlib.crc32(code.encode()), drift_of(model))

    def add_assumptions(
        self, assumptions: StockAssumptions, stock: KindStock, model: AgeingModel
    ) -> StockAssumptions:
        chain = model.chain_by_kind[stock.kind.code]
        if chain.together:
            assumptions = assumptions.replace(ages_together=True)
        if not all(chain.borrowed):
            return assumptions
        return assumptions.replace(borrowed_kinds=(*assumptions.borrowed_kinds, chain.name))

    def describe(
        self, kind: ComponentKind, model: AgeingModel, assumptions: StockAssumptions
    ) -> str:
        if kind.name in assumptions.borrowed_kinds:
            return _("Model %s, on published rates") % model
        return _("Model %s") % model

    def explain_origin(self, origin: Origin, year: int) -> str:
        if np.isnan(origin.known_indicator):
            return ""
        words = {"grade": origin.known_grade, "year": int(origin.known_year)}
        return _("Its last known grade is %(grade)s, in %(year)s.") % words


def fitted_law(stock: KindStock, model: AgeingModel, first_year: int) -> MarkovLaw:
    """Start the kind's fitted chain from each component's last known grade."""
    years_since_seen = np.maximum(first_year + MID_YEAR - stock.column("known_year"), 0)
    return MarkovLaw(
        model.generator(stock.kind.code) * stock.speed,
        np.array([grade.indicator for grade in stock.kind.scale.states()]),
        stock.column("state").astype(np.int64),
        years_since_seen / stock.speed,
        _rate_factors(model.chain_by_kind[stock.kind.code].to_fit(), stock.rows),
    )


def _rate_factors(fit: ChainFit, rows: pd.DataFrame) -> FloatArray | None:
    """Return factors shaped (move, component), from the covariates when each was last seen."""
    if not fit.effects:
        return None
    names = [effect.name for effect in fit.effects]
    return fit.rate_factors(covariates(rows.assign(year=rows["known_year"]), names), len(rows))
