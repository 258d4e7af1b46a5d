"""Tables of a programme's years, targets and lines."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import colours
from bridgeapp.ui.formats import percent, percent_ends
from bridgeapp.ui.tables import (
    RIGHT,
    MoneyColumn,
    NetworkTable,
    NumberColumn,
    PercentColumn,
    chip,
    table_of,
)
from inventory.models import Component, ComponentKind, Structure
from inventory.tables.structures import StructureColumn
from scenarios.models import Scenario, leading_scenario
from scenarios.programmes.models import Line, Method
from scenarios.programmes.report.reasons import why
from scenarios.programmes.services import targets
from scenarios.questions.tables import result_table
from scenarios.risk.models import CONTRACT


class LineTable(NetworkTable):
    name = "works"

    year = tables.Column(_("Year"))
    number = StructureColumn("structure_id")
    title = tables.Column(_("Description"))
    kind = tables.Column(_("Component"))
    grade = tables.Column(_("Likely grade"), order_by="indicator")
    action = tables.Column(_("Works"))
    criticality_before = NumberColumn(_("Criticality"))
    criticality_after = NumberColumn(_("After"))
    price = MoneyColumn(_("Full price"))
    chance = PercentColumn(_("Chance needed"))
    reason = tables.Column(_("Why"), attrs={"td": {"class": "prose"}})

    def __init__(self, lines: Any, scenario: Scenario, name: str = "", exclude: Any = ()) -> None:
        if scenario.inputs["stake"] == CONTRACT:
            exclude = [*exclude, "criticality_before", "criticality_after"]
        super().__init__(lines, scenario.network, scenario.currency, name, exclude=exclude)
        self.scenario = scenario

    def render_kind(self, record: Line) -> str:
        return f"{gettext(record.kind)} {record.label}".strip()

    def render_grade(self, record: Line) -> str:
        return chip(record.grade, colours.grade_colour(record.indicator))

    def value_grade(self, value: str) -> str:
        return value

    def render_action(self, record: Line) -> str:
        url = self.network.url("line", record.pk)
        link = format_html('<a href="{}">{}</a>', url, gettext(record.action))
        if record.is_urgent:
            return format_html('{} <span class="tag tag-alert">{}</span>', link, _("urgent"))
        return link

    def value_action(self, record: Line) -> str:
        return gettext(record.action) + (f" ({_('urgent')})" if record.is_urgent else "")

    def render_reason(self, record: Line) -> str:
        return why(record, self.scenario)


def latest_planned_works(structure: Structure) -> dict[str, Any]:
    """What the network's approved, or else latest, programme does and leaves on a structure."""
    scenario = leading_scenario(structure.network)
    if scenario is None:
        return {}
    lines = scenario.lines.filter(structure=structure, method=Method.OPTIMISED)
    known = ["number", "title"]
    return {
        "scenario": scenario,
        "planned_works": LineTable(lines.filter(is_funded=True), scenario, exclude=known),
        "unfunded_needs": needs_table(lines, scenario, known),
    }


def needs_table(lines: Any, scenario: Scenario, exclude: Any = ()) -> LineTable:
    needs = lines.filter(is_funded=False).order_by("-is_urgent", "-criticality_before", "pk")
    return LineTable(needs, scenario, "needs", [*exclude, "criticality_after", "chance"])


def years_table(scenario: Scenario, method: str, high_risks: str) -> NetworkTable:
    outcome, result = scenario.outcome, scenario.outcome[method]
    named = [
        a - b - c for a, b, c in zip(*map(result.get, ("spend", "provision", "setup")), strict=True)
    ]
    series = result | {"budget": outcome["budgets"], "named": named}
    columns = {
        "budget": MoneyColumn(_("Budget")),
        "spend": MoneyColumn(_("Spend")),
        "preventive": MoneyColumn(_("of which preventive")),
        "named": MoneyColumn(_("Named works")),
        "provision": MoneyColumn(_("Provision")),
        **({"setup": MoneyColumn(_("Set-ups"))} if any(result["setup"]) else {}),
        "structures": NumberColumn(_("Structures with works")),
        "high_risks": NumberColumn(high_risks, decimals=1),
        "exposure_by_year": NumberColumn(_("Exposure")),
        "backlog": MoneyColumn(_("Cost to reach the target state")),
    }
    rows = [
        {"year": year} | {name: series[name][step] for name in columns}
        for step, year in enumerate(outcome["years"])
    ]
    year = tables.Column(_("Year"), linkify=lambda value: f"?method={method}&year={value}#works")
    name = "years" if method == Method.OPTIMISED else f"years-{method}"
    return result_table(scenario, name, {"year": year, **columns}, rows)


def chance_in_words(chance: dict[str, float]) -> str:
    low, high = percent_ends(chance["low"], chance["high"])
    return f"{percent(chance['value'])} ({low} – {high})"


def targets_table(scenario: Scenario) -> NetworkTable:
    outcome, years = scenario.outcome, scenario.outcome["years"]
    columns = {"target": tables.Column(_("Target")), "force": tables.Column(_("Force"))}
    methods = list(reversed(Method))
    for method in methods:
        columns[method.value] = tables.Column(_("%s: expected") % method.label, attrs=RIGHT)
        if "simulation" in outcome[method]:
            columns[f"{method}_chance"] = tables.Column(_("Chance met"), attrs=RIGHT)
    rows = []
    for number, target in enumerate(outcome["targets"]):
        row = {"target": targets.in_words(target, years[-1])}
        row["force"] = str(dict(targets.FORCES)[target["force"]])
        for method in methods:
            values = outcome[method]["targets"][number][years.index(target["year"] or years[-1]) :]
            row[method.value] = targets.written(target, max(values))
            if simulated := outcome[method].get("simulation"):
                row[f"{method}_chance"] = chance_in_words(simulated["chances"][number])
        rows.append(row)
    return table_of("targets", columns, rows, scenario.network, orderable=False)


def costs_table(scenario: Scenario) -> NetworkTable:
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
        each
        | {name: gettext(each[name]) for name in ("kind", "name")}
        | {"unit": str(ComponentKind.Unit(each["unit"]).label)}
        | {"standing": gettext("Confirmed") if each["is_confirmed"] else gettext("Placeholder")}
        for each in scenario.assumptions["actions"]
    ]
    return result_table(scenario, "costs", columns, rows, orderable=False)


class IndicatorTable(NetworkTable):
    """Each component's median indicator by year. It is only exported, and may be very long."""

    name = "indicators"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__([], scenario.network)
        self.scenario = scenario

    def as_values(self, exclude_columns: Any = None) -> Iterator[list[Any]]:
        assessment = self.scenario.assessments.get(method=Method.OPTIMISED)
        rows = Component.objects.filter(kind__network=self.network).order_by()
        names = {
            pk: (number, gettext(kind), label)
            for pk, number, kind, label in rows.values_list(
                "pk", "structure__number", "kind__name", "label"
            )
        }
        yield [_("Structure"), _("Component"), _("Its label"), *assessment.years]
        medians = assessment.arrays["indicator_quantiles"][1].T.astype(float).round(2).tolist()
        for pk, values in zip(assessment.arrays["component"].tolist(), medians, strict=True):
            yield [*names.get(pk, (gettext("Deleted since"), "", "")), *values]
