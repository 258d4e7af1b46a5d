"""These tables give the years, prices and indicators of a programme by component."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.tables import (
    EstimateColumn,
    ForecastColumn,
    MoneyColumn,
    NetworkTable,
    NumberColumn,
)
from inventory.measures import metric_unit
from inventory.models import Component, ComponentKind
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import high_risks_label, structures_label
from scenarios.programmes.schema.outcome import (
    Method,
)
from scenarios.questions.tables import result_table


def years_table(saved: SavedProgramme, method: Method) -> NetworkTable:
    outcome, result = saved.outcome, saved.outcome.methods[method]
    high_risks, structures = high_risks_label(saved), structures_label(saved)
    whole = result.high_risk_structures
    named = np.subtract(result.spend, result.provision) - result.setup
    series = {
        "budget": (MoneyColumn(_("Budget")), outcome.budgets),
        "spend": (EstimateColumn(_("Spend")), result.spend),
        "preventive": (EstimateColumn(_("of which preventive")), result.preventive),
        "named": (EstimateColumn(_("Named works")), named.tolist()),
        "provision": (EstimateColumn(_("Reserve"), exported_as=_("Provision")), result.provision),
        **({"setup": (EstimateColumn(_("Set-ups")), result.setup)} if any(result.setup) else {}),
        "structures": (NumberColumn(_("Structures with works")), result.structures),
        "high_risks": (ForecastColumn(high_risks, decimals=1), result.high_risks),
        **(
            {"high_risk_structures": (ForecastColumn(structures, decimals=1), whole)}
            if whole
            else {}
        ),
        "exposure_by_year": (
            ForecastColumn(_("Risk points"), exported_as=_("Exposure")),
            result.exposure_by_year,
        ),
        "backlog": (EstimateColumn(_("Cost to reach the target state")), result.backlog),
    }
    columns = {name: column for name, (column, _values) in series.items()}
    rows = [
        {"year": year} | {name: values[step] for name, (_column, values) in series.items()}
        for step, year in enumerate(outcome.years)
    ]
    year = tables.Column(_("Year"), linkify=lambda value: f"?method={method}&year={value}#works")
    name = "years" if method == Method.OPTIMISED else f"years-{method}"
    return result_table(saved.scenario, name, {"year": year, **columns}, rows)


def costs_table(saved: SavedProgramme) -> NetworkTable:
    units = saved.scenario.units
    columns = {
        "kind": tables.Column(_("Component")),
        "name": tables.Column(_("Works")),
        "grades": tables.Column(_("Grades")),
        "unit_cost": MoneyColumn(_("Unit cost")),
        "unit": tables.Column(_("Unit")),
        "fixed_cost": MoneyColumn(_("Fixed cost a job")),
        "standing": tables.Column(_("Status")),
    }
    rows = [
        {
            "kind": gettext(action.kind),
            "name": gettext(action.name),
            "grades": action.grades,
            "unit_cost": action.unit_cost * units.size(metric_unit(action.unit)),
            "unit": units.worded(ComponentKind.Unit(action.unit).label),
            "fixed_cost": action.fixed_cost,
            "standing": gettext("Confirmed") if action.is_confirmed else gettext("Placeholder"),
        }
        for action in saved.assumptions.actions
    ]
    return result_table(saved.scenario, "costs", columns, rows, orderable=False)


class IndicatorTable(NetworkTable):
    """This table of each component's median indicator by year is long, and only exported."""

    name = "indicators"

    def __init__(self, saved: SavedProgramme) -> None:
        super().__init__([], saved.network)
        self.saved = saved

    def as_values(self, exclude_columns: Any = None) -> Iterator[list[Any]]:
        assessment = self.saved.scenario.assessments.get(method=Method.OPTIMISED)
        rows = Component.objects.filter(kind__network=self.network).order_by()
        names = {
            pk: (number, gettext(kind), label)
            for pk, number, kind, label in rows.values_list(
                "pk", "structure__number", "kind__name", "label"
            )
        }
        yield [_("Structure"), _("Component"), _("Its label"), *assessment.years]
        medians = assessment.arrays.indicator_quantiles[1].T.astype(float).round(2).tolist()
        for pk, values in zip(
            assessment.arrays.components.component.tolist(), medians, strict=True
        ):
            yield [*names.get(pk, (gettext("Deleted since"), "", "")), *values]
