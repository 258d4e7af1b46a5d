"""These tables show a programme's years, targets and lines."""

from collections.abc import Iterator, Sequence
from typing import Any

import django_tables2 as tables
import numpy as np
from django.db.models import QuerySet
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
from scenarios.models import leading_scenario
from scenarios.programmes.models import Line, SavedProgramme
from scenarios.programmes.report.reasons import why
from scenarios.programmes.schema.outcome import (
    Chance,
    Method,
)
from scenarios.programmes.schema.targets import describe_target, write_in_unit
from scenarios.questions.tables import result_table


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

    def __init__(
        self,
        lines: QuerySet[Line],
        saved: SavedProgramme,
        name: str = "",
        exclude: Sequence[str] = (),
    ) -> None:
        if saved.is_for_contract:
            exclude = [*exclude, "criticality_before", "criticality_after"]
        super().__init__(lines, saved.network, saved.currency, name, exclude=exclude)
        self.saved = saved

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
        return why(record, self.saved)


def latest_planned_works(structure: Structure) -> dict[str, Any]:
    """Return what the approved, or else latest, programme does and leaves on a structure."""
    scenario = leading_scenario(structure.network)
    if scenario is None:
        return {}
    saved = SavedProgramme(scenario)
    lines = scenario.lines.filter(structure=structure, method=Method.OPTIMISED)
    known = ["number", "title"]
    return {
        "scenario": scenario,
        "planned_works": LineTable(lines.filter(is_funded=True), saved, exclude=known),
        "unfunded_needs": needs_table(lines, saved, known),
    }


def needs_table(
    lines: QuerySet[Line], saved: SavedProgramme, exclude: Sequence[str] = ()
) -> LineTable:
    needs = lines.filter(is_funded=False).order_by("-is_urgent", "-criticality_before", "pk")
    return LineTable(needs, saved, "needs", [*exclude, "criticality_after", "chance"])


def years_table(saved: SavedProgramme, method: Method, high_risks: str) -> NetworkTable:
    outcome, result = saved.outcome, saved.outcome.methods[method]
    named = np.subtract(result.spend, result.provision) - result.setup
    series = {
        "budget": (MoneyColumn(_("Budget")), outcome.budgets),
        "spend": (MoneyColumn(_("Spend")), result.spend),
        "preventive": (MoneyColumn(_("of which preventive")), result.preventive),
        "named": (MoneyColumn(_("Named works")), named.tolist()),
        "provision": (MoneyColumn(_("Provision")), result.provision),
        **({"setup": (MoneyColumn(_("Set-ups")), result.setup)} if any(result.setup) else {}),
        "structures": (NumberColumn(_("Structures with works")), result.structures),
        "high_risks": (NumberColumn(high_risks, decimals=1), result.high_risks),
        "exposure_by_year": (NumberColumn(_("Exposure")), result.exposure_by_year),
        "backlog": (MoneyColumn(_("Cost to reach the target state")), result.backlog),
    }
    columns = {name: column for name, (column, _values) in series.items()}
    rows = [
        {"year": year} | {name: values[step] for name, (_column, values) in series.items()}
        for step, year in enumerate(outcome.years)
    ]
    year = tables.Column(_("Year"), linkify=lambda value: f"?method={method}&year={value}#works")
    name = "years" if method == Method.OPTIMISED else f"years-{method}"
    return result_table(saved.scenario, name, {"year": year, **columns}, rows)


def chance_in_words(chance: Chance) -> str:
    low, high = percent_ends(chance.low, chance.high)
    return f"{percent(chance.value)} ({low} – {high})"


def targets_table(saved: SavedProgramme) -> NetworkTable:
    outcome, years = saved.outcome, saved.outcome.years
    columns = {"target": tables.Column(_("Target")), "force": tables.Column(_("Force"))}
    methods = dict(reversed(outcome.methods.items()))
    for method, result in methods.items():
        columns[method.value] = tables.Column(_("%s: expected") % method.label, attrs=RIGHT)
        if result.simulation:
            columns[f"{method}_chance"] = tables.Column(_("Chance met"), attrs=RIGHT)
    rows = []
    for number, target in enumerate(outcome.targets):
        row = {"target": describe_target(target, years[-1]), "force": str(target.force.label)}
        for method, result in methods.items():
            worst = target.worst_of(result.targets[number][outcome.steps_of(target)])
            row[method.value] = write_in_unit(target, worst)
            if result.simulation:
                row[f"{method}_chance"] = chance_in_words(result.simulation.chances[number])
        rows.append(row)
    return table_of("targets", columns, rows, saved.network, orderable=False)


def costs_table(saved: SavedProgramme) -> NetworkTable:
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
            "unit_cost": action.unit_cost,
            "unit": str(ComponentKind.Unit(action.unit).label),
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
