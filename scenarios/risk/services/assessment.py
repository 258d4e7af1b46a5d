"""This service assesses a network's risk for every component and year."""

from collections.abc import Mapping, Sequence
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
from models_engine.ageing_law import shares_without_works
from models_engine.arrays import FloatArray
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.services.versions import current_model
from scenarios.results.models import versions
from scenarios.risk.arrays import (
    AssessedComponents,
    pack_assessment,
)
from scenarios.risk.models import VIEWS, Assessment, Basis
from scenarios.risk.schema import AssessmentAssumptions
from scenarios.risk.services.origins import forecast_origins
from scenarios.risk.services.structures import JointForecast, risks_for_stake, structure_conditions
from scenarios.stock.assumptions import stock_assumptions
from scenarios.stock.classes import class_chances, condition_classes
from scenarios.stock.components import read_stock
from scenarios.stock.hazards import hazard_stocks
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.schema import ConditionClass

__all__ = [
    "JointForecast",
    "assess",
    "assessment_covering",
    "current_assessment",
    "latest_assessment",
    "require_stock",
]

MOST_YEARS_AHEAD = 100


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
    fields: dict[str, Any] = {"network": network, **stamp}
    assessment = assess(require_stock(network), model, years, **fields)
    report(0.95, _("Assessing risk"))
    with transaction.atomic():
        # The one before stays, since a page that has just found it may still need its arrays.
        earlier = lock(network).assessments.filter(scenario=None)
        earlier.exclude(pk=latest.pk if latest else 0).delete()
        assessment.save()
    return assessment


def assessment_covering(network: Network, year: int, report: Report = silently) -> Assessment:
    """Return the current assessment or, for a year past it, one that is not saved."""
    this_year = timezone.localdate().year
    years = {"first": this_year, "last": max(this_year + MOST_YEARS_AHEAD, network.handback_year)}
    if not years["first"] <= year <= years["last"]:
        raise UserError(_("Give years from %(first)s to %(last)s.") % years)
    current = current_assessment(network, report)
    if year in current.years:
        return current
    stock, model = require_stock(network), current.ageing_model
    return assess(stock, model, range(year, year + 1), network=network)


def assess(
    stocks: list[KindStock],
    model: AgeingModel,
    years: range,
    shares: Mapping[int, FloatArray] | None = None,
    joint: JointForecast | None = None,
    **fields: Any,
) -> Assessment:
    """Return an assessment that is not yet saved, with these other `fields` of its row.

    Under a programme, `shares` gives each kind's id its states, shaped (year, state, component).
    The structures of a `joint` forecast take their classes, and their risks for its stake, from it.
    """
    classes, hazards = condition_classes(model.network), hazard_stocks(stocks)
    forecast, part_classes = _forecast(stocks, model, years, shares or {}, classes)
    components = AssessedComponents(
        *(
            np.concatenate([stock.column(name) for stock in stocks])
            for name in AssessedComponents._fields
        )
    )
    assumptions = AssessmentAssumptions(
        **dict(stock_assumptions(stocks, model, years[0])),
        classes=classes,
        joint_stake=joint.stake if joint else None,
    )
    return Assessment(
        ageing_model=model,
        first_year=years[0],
        last_year=years[-1],
        assumptions=assumptions.to_stored(),
        packed_arrays=pack_assessment(
            components,
            forecast.indicator_quantiles.round(4),
            forecast_origins(stocks),
            {
                stake: risks_for_stake(stocks, forecast, stake, joint, hazards)
                for stake, _label in VIEWS
            },
            structure_conditions(stocks, part_classes, (len(classes), len(years)), joint),
        ),
        **fields,
    )


def require_stock(network: Network, basis: str = Basis.PROJECTS) -> list[KindStock]:
    if stock := read_stock(network, basis):
        return stock
    raise UserError(_("No structure in service has been graded yet."))


def _forecast(
    stocks: list[KindStock],
    model: AgeingModel,
    years: range,
    shares: Mapping[int, FloatArray],
    classes: Sequence[ConditionClass],
) -> tuple[risk.ComponentRisk, dict[int, FloatArray]]:
    """Forecast each kind by its own law.

    Return the risks, joined along the axis of components, and the chances of each class, by the id
    of each kind that grades structures.
    """
    parts, part_classes = [], {}
    for stock in stocks:
        kind, law = stock.kind, stock.law(model, years)
        states = list(shares.get(kind.pk, shares_without_works(law, len(years))))
        coefficient, failing_from = stock.column("coefficient"), stock.column("failing_from")
        parts.append(risk.assess_components(law, coefficient, len(years), states, failing_from))
        if kind.scale.grades_structures:
            part_classes[kind.pk] = class_chances(kind, classes, law, states)
    joined = risk.ComponentRisk(
        *(np.concatenate([vars(part)[name] for part in parts], axis=2) for name in vars(parts[0]))
    )
    return joined, part_classes
