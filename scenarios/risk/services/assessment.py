"""This service assesses a network's risk for every component and year."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, between, silently
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from inventory.summary import grade_history
from models_engine import risk
from models_engine.arrays import FloatArray
from models_engine.risk.internal import CONTRACT_GRID, HALF
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.services.versions import current_model
from scenarios.results.models import versions
from scenarios.risk.arrays import (
    AssessedComponents,
    ComponentRisks,
    StructureRisks,
    pack_assessment,
)
from scenarios.risk.models import CONTRACT, VIEWS, Assessment, Basis
from scenarios.risk.schema import AssessmentAssumptions
from scenarios.risk.services.origins import forecast_origins
from scenarios.stock.assumptions import stock_assumptions
from scenarios.stock.components import read_stock
from scenarios.stock.kind_stock import KindStock


def latest_assessment(network: Network) -> Assessment | None:
    return network.assessments.filter(scenario=None).defer("packed_arrays").first()


def current_assessment(network: Network, report: Report = silently) -> Assessment:
    """Return the assessment with no works, computed anew if anything has changed since."""
    network.refresh_from_db()
    latest = latest_assessment(network)
    if latest and not latest.is_stale:
        return latest
    stamp = versions(network)
    model = current_model(network, between(report, 0, 0.5))
    report(0.5, _("Assessing risk"))
    this_year = timezone.localdate().year
    years = range(this_year, max(this_year, network.handback_year) + 1)
    assessment = assess(require_stock(network), model, years, None, network=network, **stamp)
    assumptions = AssessmentAssumptions.from_stored(assessment.assumptions)
    assessment.assumptions = assumptions.replace(grade_history=grade_history(network)).to_stored()
    report(0.95, _("Assessing risk"))
    with transaction.atomic():
        lock(network).assessments.filter(scenario=None).delete()
        assessment.save()
    return assessment


def assess(
    stocks: list[KindStock],
    model: AgeingModel,
    years: range,
    shares: Mapping[int, FloatArray] | None = None,
    **fields: Any,
) -> Assessment:
    """Return an assessment that is not yet saved, with these other `fields` of its row.

    Under a programme, `shares` gives each kind's id its states, shaped (year, state, component).
    """
    forecast = _forecast(stocks, model, years, shares or {})
    components = AssessedComponents(
        *(
            np.concatenate([stock.column(name) for stock in stocks])
            for name in AssessedComponents._fields
        )
    )
    assumptions = AssessmentAssumptions(**dict(stock_assumptions(stocks, model, years[0])))
    return Assessment(
        ageing_model=model,
        first_year=years[0],
        last_year=years[-1],
        assumptions=assumptions.to_stored(),
        packed_arrays=pack_assessment(
            components,
            forecast.indicator_quantiles.round(4),
            forecast_origins(stocks),
            {stake: _risks(stocks, forecast, stake) for stake, _label in VIEWS},
        ),
        **fields,
    )


def require_stock(network: Network, basis: str = Basis.COMPONENTS) -> list[KindStock]:
    if stock := read_stock(network, basis):
        return stock
    raise UserError(_("No structure in service has been graded yet."))


def _forecast(
    stocks: list[KindStock], model: AgeingModel, years: range, shares: Mapping[int, FloatArray]
) -> risk.ComponentRisk:
    """Forecast each kind by its own law, and join the kinds along the axis of components."""
    parts = [
        risk.assess_components(
            stock.law(model, years),
            stock.column("coefficient"),
            len(years),
            shares.get(stock.kind.pk),
        )
        for stock in stocks
    ]
    return risk.ComponentRisk(
        *(np.concatenate([vars(part)[name] for part in parts], axis=2) for name in vars(parts[0]))
    )


def _risks(
    stocks: list[KindStock], forecast: risk.ComponentRisk, stake: str
) -> tuple[ComponentRisks, StructureRisks]:
    grid = stocks[0].rules.grid
    if stake == CONTRACT and forecast.index_shares is not None:
        grid, forecast = CONTRACT_GRID, replace(forecast, danger_shares=forecast.index_shares)
    by_kind = [stock.gravity(stake) for stock in stocks]
    gravity = np.concatenate([of_kind.value for of_kind in by_kind])
    bears = np.concatenate([np.full(len(stock.rows), stock.bears_on(stake)) for stock in stocks])
    structure = np.concatenate([stock.column("structure") for stock in stocks])
    worst = risk.assess_structures(
        forecast.danger_shares[..., bears], gravity[bears], structure[bears], grid
    )
    median_danger = (forecast.danger_shares.cumsum(axis=0) >= HALF).argmax(axis=0) + 1
    of_components = ComponentRisks(
        danger=median_danger.astype(np.int8),
        gravity=(gravity * bears).astype(np.int8),
        assumed=np.concatenate([of_kind.assumed for of_kind in by_kind]),
        chance_high=forecast.chance_high(gravity, grid).round(5).astype(np.float32),
    )
    of_structures = StructureRisks(
        structure=worst.structures,
        danger=worst.danger.astype(np.int8),
        gravity=worst.gravity.astype(np.int8),
        chance_high=worst.chance_high.astype(np.float32),
    )
    return of_components, of_structures
