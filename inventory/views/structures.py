"""The list of structures with its exports, the change log, and what a structure's page shows."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import RIGHTS, Right
from bridgeapp.ui.formats import money, number
from bridgeapp.ui.spreadsheets import XLSX, download, spreadsheet_download
from bridgeapp.ui.tables import render_with_tables
from inventory import exports
from inventory.codes import CODED_FIELDS, label_of
from inventory.condition import grades_after_works
from inventory.dossiers.keys import WorkKey
from inventory.dossiers.reading import dossiers_by_number
from inventory.dossiers.works import inspection_in_doubt
from inventory.editing import dossier_of
from inventory.figures import history_chart
from inventory.filters import StructureFilter
from inventory.importers.catalogue import Catalogue
from inventory.measures import label_in, metric_unit
from inventory.models import Structure
from inventory.models.structures import replacements
from inventory.tables.changes import ChangeTable
from inventory.tables.records import ComponentTable, HazardHistoryTable, WorkTable, inspection_table
from inventory.tables.structures import StructureTable
from inventory.views.elements import element_context

FACTS = {
    **dict.fromkeys(["number", "former_numbers", "type", "family", "year_built", "centre", "road"]),
    **dict.fromkeys(CODED_FIELDS),
    "kilometre_point": 3,
    "length_m": 1,
    **dict.fromkeys(
        ["deck_area_m2", "altitude_m", "carried_traffic", "crossed_traffic", "detour_km"], 0
    ),
    "truck_pct": 0,
    "navigation_clearance_m": 1,
    **dict.fromkeys(["pier_protection", "posting_code"]),
    **dict.fromkeys(["fracture_months", "underwater_months", "special_months"], 0),
}
"""The fields that a structure's page lists, each number with its decimals."""


@network_view()
def structure_list(request: NetworkRequest) -> HttpResponse:
    network = request.network
    wanted = StructureFilter(request.GET, network)
    name, _dot, extension = request.GET.get("export", "").partition(".")
    if name in exports.TABLES:
        query = request.GET.copy()
        # Tables are the whole history, with retired structures unless a status is chosen.
        query["status"] = query.get("status") or ("" if extension == "geojson" else "all")
        return _export(request, StructureFilter(query, network).qs, name, extension)
    structures = wanted.qs.select_related("family", "latest_inspection__grade").defer("listing")
    context = {
        "filter": wanted,
        "table": StructureTable(structures, network),
        "exports": exports.TABLES,
        "is_empty": not network.structures.exists(),
    }
    return render_with_tables(request, "inventory/structures.html", context)


def _export(
    request: NetworkRequest, structures: QuerySet[Structure], name: str, extension: str
) -> HttpResponse:
    network = request.network
    export = exports.Export(dossiers_by_number(structures), Catalogue(network))
    if extension == "xlsx":
        return download(export.workbook(), f"{network.slug}.xlsx", XLSX)
    if extension == "geojson":
        return download(export.geojson(), f"{network.slug}.geojson", exports.GEOJSON)
    rows = export.table(name, with_last_inspection=name == "structures")
    return spreadsheet_download(request, rows, f"{network.slug}-{name}", "csv")


@network_view()
def change_log(request: NetworkRequest) -> HttpResponse:
    changes = request.network.changes.all()
    if "by_hand" in request.GET:
        changes = changes.filter(campaign=None)
    return render_with_tables(
        request, "inventory/changes.html", {"table": ChangeTable(changes, request.network)}
    )


def structure_context(request: NetworkRequest, structure: Structure) -> dict[str, Any]:
    rights = RIGHTS[request.role]
    components = structure.components.select_related("kind").filter(kind__is_overall=False)
    works = structure.works.select_related("component__kind").reverse()
    return {
        "structure": structure,
        "facts": list(facts(structure)),
        "history_chart": history_chart(structure),
        "components": ComponentTable(components, structure, Right.EDIT in rights),
        "inspections": inspection_table(structure, Right.EDIT in rights),
        "works_done": WorkTable(works, structure, Right.RECORD_WORKS in rights),
        "assessments": HazardHistoryTable(
            structure.hazards.reverse(), structure, Right.EDIT in rights
        ),
        **element_context(structure, request.GET.dict(), Right.EDIT in rights),
        "undated_works": _undated_works(structure),
        "attachments": structure.attachments.defer("content"),
        "changes": ChangeTable(structure.changes, structure.network, exclude=["number"]),
    }


def _undated_works(structure: Structure) -> list[tuple[int, str, date]]:
    """Return the id and title of the works that need their day, with the inspection in doubt."""
    if not structure.works.filter(done_on=None, noticed_on=None).exists():
        return []
    dossier = dossier_of(structure)
    return [
        (dossier.ids[key], key.description or _("Works"), date.fromisoformat(day))
        for key in dossier.keys_of(WorkKey)
        if (day := inspection_in_doubt(dossier, key))
    ]


def facts(structure: Structure) -> Iterator[tuple[Any, str]]:
    units = structure.network.units
    for name, decimals in FACTS.items():
        field: Any = Structure._meta.get_field(name)
        value = getattr(structure, name)
        if value in (None, ""):
            continue
        if name in CODED_FIELDS:
            value = label_of(name, value)
        text = (
            str(dict(field.flatchoices).get(value, value))
            if decimals is None
            else number(units.shown(value, metric_unit(name)), decimals)
        )
        label = label_in(units, name, field.verbose_name)
        yield label, _("%s a day, each way") % text if "traffic" in name else text
    for name in ("is_one_way", "over_navigable_water"):
        if getattr(structure, name):
            field = Structure._meta.get_field(name)
            yield field.verbose_name, _("Yes")
    if structure.own_values:
        for own_field in structure.network.own_fields.filter(key__in=structure.own_values):
            yield own_field.name, structure.own_values[own_field.key]
    if replacement := structure.works.filter(replacements()).last():
        yield _("replaced in"), str(replacement.year)
    if grade := grades_after_works(structure.network).get(structure.pk):
        yield _("grade after works"), grade.label
    if structure.value:
        yield _("replacement value"), money(structure.value, structure.network.currency or "EUR")
    if structure.latitude is None or structure.longitude is None:
        yield _("position"), _("Unlocated")
    else:
        yield _("position"), f"{number(structure.latitude, 4)}° {number(structure.longitude, 4)}°"
