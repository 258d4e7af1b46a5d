"""Assessing a network's risk for every component and year."""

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
from scenarios.results.arrays import pack
from scenarios.results.models import versions
from scenarios.risk.models import CONTRACT, VIEWS, Assessment, Basis
from scenarios.risk.services.origins import origin_arrays
from scenarios.stock.components import KindStock, describe_assumptions, read_stock


def latest_assessment(network: Network) -> Assessment | None:
    return network.assessments.filter(scenario=None).defer("packed_arrays").first()


def current_assessment(network: Network, report: Report = silently) -> Assessment:
    """The stored assessment with no works, computed anew if anything has changed since."""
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
    assessment.assumptions["grade_history"] = grade_history(network)
    report(0.95, _("Assessing risk"))
    with transaction.atomic():
        lock(network).assessments.filter(scenario=None).delete()
        assessment.save()
    return assessment


def assess(
    stock: list[KindStock],
    model: AgeingModel,
    years: range,
    shares: Mapping[int, FloatArray] | None = None,
    **fields: Any,
) -> Assessment:
    """Not yet saved. `shares` gives, by kind's id, the yearly states under a programme."""
    parts = [
        risk.assess_components(
            each.law(model, years),
            each.column("coefficient"),
            len(years),
            (shares or {}).get(each.kind.pk),
        )
        for each in stock
    ]
    forecast = risk.ComponentRisk(
        *(np.concatenate([vars(part)[name] for part in parts], axis=2) for name in vars(parts[0]))
    )
    arrays = {
        name: np.concatenate([each.column(name) for each in stock])
        for name in ("component", "structure", "kind", "coefficient")
    }
    arrays["indicator_quantiles"] = forecast.indicator_quantiles.round(4)
    arrays |= origin_arrays(stock)
    for stake, _label in VIEWS:
        arrays |= {
            f"{stake}_{name}": each for name, each in _for_stake(stock, forecast, stake).items()
        }
    return Assessment(
        ageing_model=model,
        first_year=years[0],
        last_year=years[-1],
        assumptions=describe_assumptions(stock, model, years[0]),
        packed_arrays=pack(arrays),
        **fields,
    )


def require_stock(network: Network, basis: str = Basis.COMPONENTS) -> list[KindStock]:
    if stock := read_stock(network, basis):
        return stock
    raise UserError(_("No structure in service has been graded yet."))


def _for_stake(stock: list[KindStock], forecast: risk.ComponentRisk, stake: str) -> dict[str, Any]:
    """A component that does not bear on the stake is stored with a gravity of 0."""
    grid = stock[0].rules.grid
    if stake == CONTRACT and forecast.index_shares is not None:
        grid, forecast = CONTRACT_GRID, replace(forecast, danger_shares=forecast.index_shares)
    gravities = [each.gravity(stake) for each in stock]
    gravity = np.concatenate([each.value for each in gravities])
    bears = np.concatenate([np.full(len(each.rows), each.bears_on(stake)) for each in stock])
    structure = np.concatenate([each.column("structure") for each in stock])
    worst = risk.assess_structures(
        forecast.danger_shares[..., bears], gravity[bears], structure[bears], grid
    )
    median = (forecast.danger_shares.cumsum(axis=0) >= HALF).argmax(axis=0) + 1
    return {
        "component_danger": median.astype(np.int8),
        "component_gravity": (gravity * bears).astype(np.int8),
        "component_assumed": np.concatenate([each.assumed for each in gravities]),
        "component_chance_high": forecast.chance_high(gravity, grid).round(5).astype(np.float32),
        "structure": worst.structures,
        "danger": worst.danger.astype(np.int8),
        "gravity": worst.gravity.astype(np.int8),
        "chance_high": worst.chance_high.astype(np.float32),
    }
