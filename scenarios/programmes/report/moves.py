"""A comparison of programmes lists the projects, or the components' works, that moved."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Panel
from bridgeapp.ui.formats import number
from bridgeapp.ui.tables import EstimateColumn
from inventory.tables.structures import StructureColumn
from scenarios.programmes.models import Line, Project, SavedProgramme
from scenarios.programmes.report.projects.reasons import treatments_of
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.schema.projects import Standing
from scenarios.questions.tables import result_table


def moves(compared: Sequence[SavedProgramme]) -> list[Panel]:
    """List what moved among the programmes of projects, and among those by component."""
    of_projects = [saved for saved in compared if saved.is_of_projects]
    of_components = [saved for saved in compared if not saved.is_of_projects]
    return [
        *([_moved_projects(of_projects)] if of_projects[1:] else []),
        *([_moved_works(of_components)] if of_components[1:] else []),
    ]


def _change(before: Sequence[Project], after: Sequence[Project]) -> str:
    if not (before and after):
        return _("Added") if after else _("Dropped")
    if sorted(map(treatments_of, before)) != sorted(map(treatments_of, after)):
        return _("Other works")
    years = ([project.year for project in projects] for projects in (before, after))
    return _("Later") if next(years) < next(years) else _("Earlier")


def _moved_projects(compared: Sequence[SavedProgramme]) -> Panel:
    scenarios = [saved.scenario for saved in compared]
    by_structure: dict[object, dict[int, list[Project]]] = defaultdict(lambda: defaultdict(list))
    for project in Project.objects.filter(scenario__in=scenarios, standing=Standing.FIRM):
        by_structure[project.structure_id or project.number][project.scenario_id].append(project)
    rows: list[dict[str, Any]] = []
    for planned in by_structure.values():
        named, own = next(iter(planned.values()))[0], [planned[one.pk] for one in scenarios]
        cells = [
            _("; ").join(f"{project.year} {treatments_of(project)}" for project in projects)
            for projects in own
        ]
        if len(set(cells)) > 1:
            row = {"structure": named.structure_id, "number": named.number, "title": named.title}
            row |= {f"works_{place}": cell for place, cell in enumerate(cells)}
            price = max(sum(project.cost for project in projects) for projects in own)
            rows.append(row | {"change": _change(own[0], own[-1]), "price": price})
    columns = {
        "number": StructureColumn("structure"),
        "title": tables.Column(_("Name")),
        **_columns_of(compared),
        **({} if compared[2:] else {"change": tables.Column(_("Change"))}),
        "price": EstimateColumn(_("Highest price")),
    }
    rows.sort(key=lambda row: -row["price"])
    note = _("Structures whose firm projects differ: %(moved)s; are the same: %(same)s.")
    return Panel(
        _("Projects that moved"),
        table=result_table(scenarios[0], "moved-projects", columns, rows),
        note=note % {"moved": number(len(rows)), "same": number(len(by_structure) - len(rows))},
        is_wide=True,
    )


def _columns_of(compared: Sequence[SavedProgramme]) -> dict[str, tables.Column]:
    return {
        f"works_{place}": tables.Column(saved.scenario.title)
        for place, saved in enumerate(compared)
    }


def _moved_works(compared: Sequence[SavedProgramme]) -> Panel:
    """List the components whose named works differ between the optimised programmes."""
    scenarios = [saved.scenario for saved in compared]
    lines = Line.objects.filter(scenario__in=scenarios, method=Method.OPTIMISED, is_funded=True)
    by_component: dict[Any, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    names = ("scenario", "structure", "number", "kind", "label", "year", "action", "price")
    for line in lines.values_list(*names, named=True):
        by_component[line[1:5]][line.scenario].append(line)
    rows: list[dict[str, Any]] = []
    for (structure, name, kind, label), planned in by_component.items():
        cells = [
            _("; ").join(f"{line.year} {_(line.action)}" for line in planned[scenario.pk])
            for scenario in scenarios
        ]
        if len(set(cells)) > 1:
            row = {"structure": structure, "number": name, "kind": f"{_(kind)} {label}".strip()}
            row["price"] = max(sum(line.price for line in lines) for lines in planned.values())
            rows.append(row | {f"works_{place}": cell for place, cell in enumerate(cells)})
    columns = {
        "number": StructureColumn("structure"),
        "kind": tables.Column(_("Component")),
        **_columns_of(compared),
        "price": EstimateColumn(_("Highest price")),
    }
    rows.sort(key=lambda row: -row["price"])
    note = _("Components whose named works differ: %(moved)s; are the same: %(same)s.")
    return Panel(
        _("Works that moved"),
        table=result_table(scenarios[0], "moved", columns, rows),
        note=note % {"moved": number(len(rows)), "same": number(len(by_component) - len(rows))},
        is_wide=True,
    )
