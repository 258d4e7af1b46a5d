"""These tables give a programme of projects year by year, and beside its baselines."""

import django_tables2 as tables
from django.db.models import Count
from django.utils.translation import gettext as _

from bridgeapp.ui.tables import (
    RIGHT,
    BriefEstimateColumn,
    BriefMoneyColumn,
    ForecastColumn,
    NetworkTable,
    NumberColumn,
    WrittenColumn,
)
from inventory.models import Treatment
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.measures import method_measures
from scenarios.programmes.report.names import method_label, structures_label
from scenarios.programmes.schema.outcome import Method, MethodOutcome, Yearly
from scenarios.programmes.schema.projects import Standing
from scenarios.questions.tables import result_table


def work_types_of(result: MethodOutcome) -> dict[Treatment.WorkType, Yearly]:
    """Return the yearly spend on each type of work that has any."""
    spent = result.spend_by_work_type.items()
    return {Treatment.WorkType(code): amounts for code, amounts in spent if any(amounts)}


def spend_table(saved: SavedProgramme, method: Method) -> NetworkTable:
    outcome, result = saved.outcome, saved.outcome.methods[method]
    series = {
        "budget": (BriefMoneyColumn(_("Budget")), outcome.budgets),
        "spend": (BriefEstimateColumn(_("Spend")), result.spend),
    }
    if method == Method.OPTIMISED:
        firm = saved.scenario.projects.filter(standing=Standing.FIRM).order_by()
        counts = dict(firm.values_list("year").annotate(Count("pk")))
        series["count"] = (
            NumberColumn(_("Firm projects")),
            [counts.get(year, 0) for year in outcome.years],
        )
        series["firm"] = BriefEstimateColumn(_("Firm spend")), outcome.optimised.firm_spend
        series["reserve"] = BriefEstimateColumn(_("Reserve")), result.provision
    for work_type, amounts in work_types_of(result).items():
        series[work_type.value] = BriefEstimateColumn(work_type.label), amounts
    high_risks = ForecastColumn(structures_label(saved), decimals=1)
    series["high_risk_structures"] = high_risks, result.high_risk_structures
    columns = {name: column for name, (column, _values) in series.items()}
    rows = [
        {"year": year} | {name: values[step] for name, (_column, values) in series.items()}
        for step, year in enumerate(outcome.years)
    ]
    year = tables.Column(_("Year"), linkify=lambda value: f"?year={value}#projects")
    name = "years" if method == Method.OPTIMISED else f"years-{method}"
    return result_table(saved.scenario, name, {"year": year, **columns}, rows)


def methods_table(saved: SavedProgramme) -> NetworkTable:
    columns = {"label": tables.Column(_("Figure"))}
    rows: dict[str, dict[str, object]] = {}
    for method in reversed(saved.outcome.methods):
        columns[method.value] = WrittenColumn(method_label(saved, method), attrs=RIGHT)
        for measure in method_measures(saved, method):
            row = rows.setdefault(measure.label, {"label": measure.label})
            row[method.value] = measure.text(saved.currency), measure.value
    return result_table(saved.scenario, "methods", columns, rows.values(), orderable=False)
