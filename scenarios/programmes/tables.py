"""Tables of scenarios, of their years and of their named works."""

from collections.abc import Iterator, Mapping
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import colours
from bridgeapp.ui.tables import (
    ChipColumn,
    DateColumn,
    MoneyColumn,
    NetworkTable,
    NumberColumn,
    PercentColumn,
    chip,
)
from inventory.models import Structure
from inventory.tables.structures import StructureColumn
from scenarios.models import Scenario, leading_scenario
from scenarios.programmes.comparison import headline
from scenarios.programmes.models import Method, PlannedWork
from scenarios.risk.models import Stake


def _describe_freshness(is_stale: bool) -> tuple[str, str]:
    return (
        (gettext("Out of date"), colours.BANDS[2])
        if is_stale
        else (gettext("Current"), colours.GRID)
    )


class ScenarioTable(NetworkTable):
    name = "scenarios"

    title = tables.Column(_("Scenario"), linkify=lambda record: record["url"])
    stake = tables.Column(_("Risk"))
    years = tables.Column(_("Years"))
    budget = MoneyColumn(_("Yearly budget"))
    high_risks = NumberColumn(_("High risks at the end"))
    gain = PercentColumn(_("Gain over the ranking"))
    day = DateColumn(_("Computed"))
    is_stale = ChipColumn(_("Data"), describe=_describe_freshness)


def scenario_row(scenario: Scenario) -> dict[str, Any]:
    figures = headline(scenario.outcome)
    return {
        "title": scenario.name,
        "url": scenario.get_absolute_url(),
        "stake": str(Stake(scenario.inputs["stake"]).label),
        "years": f"{figures['first_year']}–{figures['last_year']}",
        "budget": scenario.inputs["budget"],
        "high_risks": figures[Method.OPTIMISED]["high_risks"],
        "gain": figures["gain"],
        "day": scenario.created_at.date(),
        "is_stale": scenario.is_stale,
    }


class YearTable(NetworkTable):
    name = "years"

    year = tables.Column(_("Year"), linkify=lambda record: record["url"])
    named = MoneyColumn(_("Named works, expected cost"))
    provision = MoneyColumn(_("Provision"))
    spend = MoneyColumn(_("Spend"))
    high_risks = NumberColumn(_("High risks"), decimals=1)
    exposure = NumberColumn(_("Exposure"))


def year_rows(outcome: Mapping[str, Any], method: Method) -> Iterator[dict[str, Any]]:
    result = outcome[method]
    for step, year in enumerate(outcome["years"]):
        yield {
            "year": year,
            "url": f"?method={method}&year={year}#works",
            "named": result["spend"][step] - result["provision"][step],
            **{name: result[name][step] for name in ("provision", "spend", "high_risks")},
            "exposure": result["exposure_by_year"][step],
        }


class WorksTable(NetworkTable):
    name = "works"

    year = tables.Column(_("Year"))
    number = StructureColumn("structure_id")
    title = tables.Column(_("Description"))
    kind = tables.Column(_("Component"))
    grade = tables.Column(_("Likely grade"), order_by="indicator")
    action = tables.Column(_("Works"))
    criticality_before = NumberColumn(_("Criticality before"))
    criticality_after = NumberColumn(_("After"))
    price = MoneyColumn(_("Full price"))
    chance = PercentColumn(_("Chance needed"))

    def render_kind(self, record: PlannedWork) -> str:
        return f"{gettext(record.kind)} {record.label}".strip()

    def render_grade(self, record: PlannedWork) -> str:
        return chip(record.grade, colours.grade_colour(record.indicator))

    def value_grade(self, value: str) -> str:
        return value

    def render_action(self, record: PlannedWork) -> str:
        if record.is_urgent:
            return format_html(
                '{} <span class="tag tag-alert">{}</span>', gettext(record.action), _("urgent")
            )
        return gettext(record.action)

    def value_action(self, record: PlannedWork) -> str:
        return gettext(record.action) + (f" ({_('urgent')})" if record.is_urgent else "")


def latest_planned_works(structure: Structure) -> dict[str, Any]:
    """What the network's approved, or else latest, scenario plans for a structure."""
    scenario = leading_scenario(structure.network)
    if scenario is None:
        return {}
    works = scenario.works.filter(structure=structure, method=Method.OPTIMISED)
    table = WorksTable(works, structure.network, scenario.currency, exclude=["number", "title"])
    return {"scenario": scenario, "planned_works": table}
