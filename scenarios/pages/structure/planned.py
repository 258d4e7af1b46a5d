"""A structure's page and sheet show what the approved, or else latest, programme does to it."""

from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import percent
from inventory.models import Structure
from scenarios.models import Scenario, leading_scenario
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.projects.reasons import part_name, treatments_of, why
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.schema.projects import Standing
from scenarios.programmes.tables.lines import LineTable, needs_table
from scenarios.programmes.tables.projects import ProjectTable


def planned_tables(structure: Structure) -> dict[str, Any]:
    scenario = leading_scenario(structure.network)
    if scenario is None:
        return {}
    saved, known = SavedProgramme(scenario), ["number", "title"]
    if saved.is_of_projects:
        projects = scenario.projects.filter(structure=structure).order_by("standing", "year")
        known += ["road", "centre", "deck_area_m2"]
        table = ProjectTable(projects, saved, "projects", exclude=known)
        return {"scenario": scenario, "planned_works": table}
    lines = scenario.lines.filter(structure=structure, method=Method.OPTIMISED)
    return {
        "scenario": scenario,
        "planned_works": LineTable(lines.filter(is_funded=True), saved, exclude=known),
        "unfunded_needs": needs_table(lines, saved, known),
    }


def planned_rows(structure: Structure, scenario: Scenario) -> list[list[object]]:
    """Return the year, the works, the parts or the trigger, and the chance, for a printed sheet."""
    saved, rows = SavedProgramme(scenario), list[list[object]]()
    for line in scenario.works.filter(structure=structure, method=Method.OPTIMISED):
        rows.append([line.year, _(line.action), _(line.kind), percent(line.chance)])
    projects = scenario.projects.filter(structure=structure).exclude(standing=Standing.UNFUNDED)
    for project in projects.order_by("standing", "year"):
        parts = ", ".join(part_name(part) for part in project.scope.parts if part.is_treated)
        chance = _("Firm") if project.chance is None else percent(project.chance)
        rows.append([project.year, treatments_of(project), parts or why(project, saved), chance])
    return rows
