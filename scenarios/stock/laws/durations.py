"""Under the duration law, the indicator passes 2, 3 and 4 after set numbers of years."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number
from inventory.models import ComponentKind
from models_engine.arrays import FloatArray
from models_engine.risk import DurationLaw
from models_engine.risk.internal import age_at_indicator, indicator_at_age
from models_engine.simulation import Sighting, UncertainDurations
from models_engine.simulation.internal import Uncertainty
from scenarios.ageing.hindcast.services import drift_of
from scenarios.ageing.models import AgeingModel
from scenarios.stock.laws.base import KindLaw, Origin
from scenarios.stock.schema import StockAssumptions
from scenarios.stock.years import MID_YEAR

if TYPE_CHECKING:
    from scenarios.stock.kind_stock import KindStock

LEAST_SHOWN = 0.005
"""A smaller difference between two indicators would not show at two decimals."""


class SetDurations(KindLaw):
    """The kind sets the durations. A subclass may give each component its own instead."""

    starts_from_age = True

    def build(self, stock: KindStock, model: AgeingModel, years: range) -> DurationLaw:
        durations = self.durations(stock)
        ages = _ages(durations, _sightings(stock, years[0]))
        results = {action.result_grade.indicator for action in stock.kind.actions.all()}
        results |= set(stock.treatment_results)
        return DurationLaw(
            durations / stock.speed, ages / stock.speed, len(years), tuple(sorted(results))
        )

    def uncertainty(
        self, stock: KindStock, model: AgeingModel, first_year: int, duration_spread: float
    ) -> Uncertainty:
        seen = [self.last_known(stock, first_year)]
        return UncertainDurations(duration_spread, seen, drift_of(model))

    def last_known(self, stock: KindStock, first_year: int) -> Sighting:
        """Return the indicator that the forecasts give each component at its last inspection.

        Every future starts from it, since draws on the years before could contradict what was seen.
        The years since then are divided by the speed, which leaves the past as it was.
        """
        durations, (renewal, seen) = self.durations(stock), _sightings(stock, first_year)
        years_ago = np.where(np.isnan(seen.indicator), renewal.years_ago, seen.years_ago)
        age_then = np.maximum(_ages(durations, [renewal, seen]) - years_ago, 0)
        return Sighting(indicator_at_age(durations, age_then), years_ago / stock.speed)

    def add_assumptions(
        self, assumptions: StockAssumptions, stock: KindStock, model: AgeingModel
    ) -> StockAssumptions:
        return assumptions.replace(duration_kinds=(*assumptions.duration_kinds, stock.kind.name))

    def describe(
        self, kind: ComponentKind, model: AgeingModel, assumptions: StockAssumptions
    ) -> str:
        years = {"a": kind.t12_years, "b": kind.t23_years, "c": kind.t34_years}
        return _("Durations of %(a)g, %(b)g and %(c)g years") % years

    def explain_origin(self, origin: Origin, year: int) -> str:
        """Say whether the law or the last inspection governs, where the two disagree."""
        if np.isnan(origin.known_indicator):
            return ""
        durations = origin.durations_years
        modelled = _indicator_in(year, durations, origin.renewed_indicator, origin.renewed_year)
        inspected = _indicator_in(year, durations, origin.known_indicator, origin.known_year)
        inspection = {"year": int(origin.known_year)}
        if np.isnan(modelled):
            return _("Its age is unknown, so the inspection of %(year)s governs.") % inspection
        if inspected > modelled + LEAST_SHOWN:
            text = _("The inspection of %(year)s governs; the law alone gives %(value)s.")
            return text % (inspection | {"value": number(modelled, 2)})
        if inspected < modelled - LEAST_SHOWN:
            text = _("The law governs; the inspection of %(year)s alone gives %(value)s.")
            return text % (inspection | {"value": number(inspected, 2)})
        return ""


def _sightings(stock: KindStock, first_year: int) -> list[Sighting]:
    """Return each component's last renewal, then its last known condition."""
    start = first_year + MID_YEAR
    return [
        Sighting(stock.column(indicator), np.maximum(start - stock.column(year), 0))
        for indicator, year in (("renewed_indicator", "renewed_year"), ("indicator", "known_year"))
    ]


def _ages(durations_years: FloatArray, sightings: list[Sighting]) -> FloatArray:
    """An inspection can make a component older than modelled, but never younger."""
    ages = [
        age_at_indicator(durations_years, sighting.indicator) + sighting.years_ago
        for sighting in sightings
    ]
    return np.asarray(np.fmax.reduce(ages))


def _indicator_in(year: int, durations_years: FloatArray, indicator: float, since: float) -> float:
    """Age a component to that year from the indicator that it had in the year `since`."""
    age = age_at_indicator(durations_years, np.array(indicator))
    return float(indicator_at_age(durations_years, age + np.maximum(year + MID_YEAR - since, 0)))
