"""A board paper maps the last year with no works, and with the programme."""

from collections.abc import Iterator

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Panel, paragraph
from bridgeapp.ui.formats import forecast, number
from bridgeapp.ui.maps import printed_map
from bridgeapp.ui.tables import table_of
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import structures_label
from scenarios.programmes.schema.outcome import Method
from scenarios.risk.figures import band_code, map_layers
from scenarios.risk.services.cartography import Cartography, GridCell


def cartography_panels(saved: SavedProgramme) -> Iterator[Panel]:
    """Yield each method's map, which states the count that the rest of the paper gives."""
    stake, year = saved.inputs.stake, saved.outcome.years[: saved.outcome.window_years][-1]
    structures, grids = saved.scenario.sites.rows, []
    for method in (Method.NO_WORKS, Method.OPTIMISED):
        cartography = Cartography(saved.scenario.assessments.get(method=method), stake)
        rows = cartography.joined(structures, year)
        located = rows.dropna(subset=["latitude", "longitude"])
        if len(located):
            title = _("%(method)s: structures in %(year)s") % {"method": method.label, "year": year}
            coded = located.assign(code=[band_code(band) for band in located["band"]])
            note = _note(saved, method, year, len(rows) - len(located))
            yield Panel(title, printed_map(coded, map_layers(stake)), note=note)
        grids.append((method, cartography.cells(rows.assign(weight=1))))
    if not saved.outcome.optimised.high_risk_structures:
        yield _matrix(saved, grids, year)


def _note(saved: SavedProgramme, method: Method, year: int, unlocated: int) -> str:
    counts = saved.outcome.methods[method].high_risk_structures
    expected = forecast(counts[saved.outcome.years.index(year)]) if counts else ""
    return paragraph(
        _("%(what)s, expected: %(count)s.") % {"what": structures_label(saved), "count": expected}
        if counts
        else "",
        _("The map shows the whole network, each structure at its median risk."),
        _("Unlocated, and not drawn: %s.") % number(unlocated) if unlocated else "",
    )


def _matrix(
    saved: SavedProgramme, grids: list[tuple[Method, list[list[GridCell]]]], year: int
) -> Panel:
    """Count the structures by cell, for a result of the first release, which has no other count."""
    across = _("Target %s") if saved.is_for_contract else _("Gravity %s")
    columns = {
        "method": tables.Column(_("Works")),
        "danger": tables.Column(_("Index") if saved.is_for_contract else _("Danger")),
    }
    for cell in grids[0][1][0]:
        columns[f"gravity_{cell['gravity']}"] = tables.Column(across % cell["gravity"])
    cells = [
        {"method": str(method.label), "danger": line[0]["danger"]}
        | {
            f"gravity_{cell['gravity']}": f"{cell['count']} ({cell['band']})"
            for cell in line
            if cell["count"]
        }
        for method, lines in grids
        for line in lines
    ]
    table = table_of("matrix", columns, cells, saved.network, orderable=False)
    return Panel(_("Structures in each cell of the matrix in %s") % year, table=table, is_wide=True)
