"""Assessing a network's risk for every component and year."""

from typing import Any

import numpy as np
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, between, silently
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from models_engine import risk
from scenarios.ageing.services import current_model
from scenarios.results import pack, versions
from scenarios.risk.models import Assessment, Basis, Stake
from scenarios.risk.stock import GRID, KindStock, describe_assumptions, read_stock


def current_assessment(network: Network, report: Report = silently) -> Assessment:
    """The stored assessment, computed anew if anything has changed since."""
    network.refresh_from_db()
    latest = network.assessments.first()
    return latest if latest and not latest.is_stale else assess(network, report)


def assess(network: Network, report: Report = silently) -> Assessment:
    stamp = versions(network)
    model = current_model(network, between(report, 0, 0.5))
    report(0.5, _("Assessing risk"))
    this_year = timezone.localdate().year
    years = range(this_year, max(this_year, network.handback_year) + 1)
    stock = require_stock(network)
    parts = [
        risk.assess_components(each.law(model, years), each.column("coefficient"), len(years))
        for each in stock
    ]
    forecast = risk.ComponentRisk(
        np.concatenate([part.indicator_quantiles for part in parts], axis=2),
        np.concatenate([part.danger_shares for part in parts], axis=2),
    )
    arrays = {
        "component": np.concatenate([each.column("component") for each in stock]),
        "coefficient": np.concatenate([each.column("coefficient") for each in stock]),
        "indicator_quantiles": forecast.indicator_quantiles.round(4),
    }
    for stake in Stake:
        report(0.8, _("Assessing risk"))
        arrays |= {
            f"{stake}_{name}": values for name, values in _for_stake(stock, forecast, stake).items()
        }
    assessment = Assessment(
        network=network,
        ageing_model=model,
        first_year=years[0],
        last_year=years[-1],
        assumptions=describe_assumptions(stock, model, years[0]),
        packed_arrays=pack(arrays),
        **stamp,
    )
    with transaction.atomic():
        lock(network)
        network.assessments.all().delete()
        assessment.save()
    return assessment


def require_stock(network: Network, basis: str = Basis.COMPONENTS) -> list[KindStock]:
    if stock := read_stock(network, basis):
        return stock
    raise UserError(_("No structure in service has been graded yet."))


def _for_stake(
    stock: list[KindStock], forecast: risk.ComponentRisk, stake: Stake
) -> dict[str, Any]:
    """A component that does not bear on the stake is stored with a gravity of 0."""
    gravities = [each.gravity(stake) for each in stock]
    gravity = np.concatenate([each.value for each in gravities])
    bears = np.concatenate([np.full(len(each.rows), each.bears_on(stake)) for each in stock])
    structure = np.concatenate([each.column("structure") for each in stock])
    worst = risk.assess_structures(
        forecast.danger_shares[..., bears], gravity[bears], structure[bears], GRID
    )
    return {
        "component_gravity": (gravity * bears).astype(np.int8),
        "component_assumed": np.concatenate([each.assumed for each in gravities]),
        "component_criticality": forecast.expected_criticality(gravity, GRID).astype(np.float32),
        "component_chance_high": forecast.chance_high(gravity, GRID).astype(np.float32),
        "structure": worst.structures,
        "danger": worst.danger.astype(np.int8),
        "gravity": worst.gravity.astype(np.int8),
        "chance_high": worst.chance_high.astype(np.float32),
    }
