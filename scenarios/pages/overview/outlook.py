"""An outlook gathers the Overview's figures for one perimeter, and the addresses behind them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui import charts, colours
from inventory.perimeters.schema import Perimeter
from scenarios.pages.overview.approved import ApprovedForecast
from scenarios.programmes.models import Method
from scenarios.risk.schema import StructureTotals
from scenarios.risk.shares import ClassRange, ConditionShares, ShareForecast
from scenarios.risk.shares.series import YearShares
from scenarios.stock.classes import places_of_grades
from scenarios.stock.schema import ObservedShares


@dataclass(frozen=True)
class Outlook:
    network: Network
    perimeter: Perimeter
    observed: ObservedShares
    no_works: StructureTotals | None
    """This is None until the network has been assessed."""
    approved: ApprovedForecast | None

    def shares(self, measure: str, chosen: str) -> ConditionShares:
        """Return the shares in that measure, or else in the first target's, or else by area."""
        goals = self.approved.goals if self.approved else []
        by_area = {"area": True, "count": False}.get(measure, goals[0].by_area if goals else True)
        forecasts = [
            ShareForecast(
                label,
                totals.years,
                totals.shares,
                totals.shares_by_count,
                colours.PROGRAMMES[method],
            )
            for method, (label, totals) in self._forecasts.items()
            if totals.shares_by_count
        ]
        by_area = by_area and bool(self.observed.by_area)
        return ConditionShares(self.observed, forecasts, goals, by_area, chosen)

    def risk_chart(self) -> go.Figure | None:
        lines = [
            charts.line(
                label, totals.years, totals.high_risk_structures, colours.PROGRAMMES[method]
            )
            for method, (label, totals) in reversed(self._forecasts.items())
        ]
        return charts.yearly_figure(lines, _("Structures, expected")) if lines else None

    @property
    def _forecasts(self) -> dict[Method, tuple[str, StructureTotals]]:
        found = {}
        if self.approved:
            found[Method.OPTIMISED] = _("Approved programme"), self.approved.totals
        if self.no_works:
            found[Method.NO_WORKS] = str(Method.NO_WORKS.label), self.no_works
        return found

    def url(self, route: str, **query: Any) -> str:
        """Return the address of another page, on the same perimeter."""
        text = urlencode(query | self.perimeter.root, doseq=True)
        return self.network.url(route) + (f"?{text}" if text else "")

    def risk_url(self, year: int, is_planned: bool = False, **query: str) -> str:
        if is_planned and self.approved:
            query["programme"] = str(self.approved.assessment.pk)
        return self.url("risk", year=year, **query)

    def structures_behind(self, by_area: bool, found: YearShares, classes: ClassRange) -> str:
        """Return the list of those last seen in these classes, or of each one's chance of them.

        There is none for the years before.
        """
        if not found.is_observed:
            is_planned = found.source != Method.NO_WORKS.label
            measure = {"measure": "area"} if by_area else {}
            url = self.risk_url(found.year, is_planned, classes=classes.code, **measure)
            return f"{url}#structures"
        if found.year != self.observed.years[-1]:
            return ""
        grades = [grade for grade, key in self._keys_of_grades.items() if key in classes.keys]
        return self.url("structures", grade=grades)

    @cached_property
    def _keys_of_grades(self) -> dict[int, str]:
        classes = self.observed.classes
        places = places_of_grades(self.network, classes)
        return {grade: classes[place].key for grade, place in places.items()}
