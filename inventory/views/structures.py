"""The list of structures, and what a structure's page shows of the inventory."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.ui.formats import number
from bridgeapp.ui.tables import render_with_tables
from inventory.figures import history_chart
from inventory.filters import StructureFilter
from inventory.models import Structure
from inventory.tables import StructureTable, WorkTable, inspection_table

FACTS = {
    **dict.fromkeys(["number", "type", "family", "year_built", "centre", "road"]),
    "kilometre_point": 3,
    "length_m": 1,
    **dict.fromkeys(
        ["deck_area_m2", "altitude_m", "carried_traffic", "crossed_traffic", "detour_km"], 0
    ),
}
"""The fields that a structure's page lists, each number with its decimals."""


@network_view()
def structure_list(request: NetworkRequest) -> HttpResponse:
    wanted = StructureFilter(request.GET, request.network)
    structures = wanted.qs.select_related("family", "latest_inspection__grade").defer("listing")
    context = {
        "filter": wanted,
        "table": StructureTable(structures, request.network),
        "is_empty": not request.network.structures.exists(),
    }
    return render_with_tables(request, "inventory/structures.html", context)


def structure_context(structure: Structure) -> dict[str, Any]:
    works = structure.works.select_related("component__kind").reverse()
    return {
        "structure": structure,
        "facts": list(_facts(structure)),
        "history_chart": history_chart(structure),
        "inspections": inspection_table(structure),
        "works_done": WorkTable(works, structure.network),
    }


def _facts(structure: Structure) -> Iterator[tuple[Any, str]]:
    for name, decimals in FACTS.items():
        field: Any = Structure._meta.get_field(name)
        value = getattr(structure, name)
        if value in (None, ""):
            continue
        text = (
            str(dict(field.flatchoices).get(value, value))
            if decimals is None
            else number(value, decimals)
        )
        yield field.verbose_name, _("%s a day, each way") % text if "traffic" in name else text
    if structure.latitude is None or structure.longitude is None:
        yield _("position"), _("Unlocated")
    else:
        yield _("position"), f"{number(structure.latitude, 4)}° {number(structure.longitude, 4)}°"
