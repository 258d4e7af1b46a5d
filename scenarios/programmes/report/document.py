"""A works programme's result is described once, for its page, its paper and its workbook."""

from collections.abc import Iterator

from django.utils.http import urlencode
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Link, Panel, Reading, in_tab, list_items
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.answers import answer
from scenarios.programmes.report.components import component_panels, pick_method
from scenarios.programmes.report.headlines import notices, tiles
from scenarios.programmes.report.projects.panels import project_panels
from scenarios.programmes.report.shares import shares_panels
from scenarios.programmes.report.tabs import ASSUMPTIONS, tabs_of
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.tables.components import costs_table
from scenarios.stock.portfolio.tables import treatments_table


def document(saved: SavedProgramme, reading: Reading) -> Document:
    if reading.medium != "page":
        reading = Reading(reading.medium)
    method = Method.OPTIMISED if saved.is_of_projects else pick_method(reading, "")[0]
    own_panels = project_panels if saved.is_of_projects else component_panels
    return Document(
        answer=answer(saved),
        notices=notices(saved, method),
        tiles=list(tiles(saved)),
        panels=[
            *shares_panels(saved, reading),
            *own_panels(saved, reading),
            *in_tab(ASSUMPTIONS, _assumptions(saved)),
        ],
        tabs=tabs_of(saved),
        buttons=[_risk_link(saved, method)],
    )


def _risk_link(saved: SavedProgramme, method: Method) -> Link:
    """Link to its risk map beside its own with no works, which rests on the same data."""
    assessments = dict(saved.scenario.assessments.values_list("method", "pk"))
    years = saved.outcome.years[: saved.outcome.window_years]
    query: dict[str, str | int] = {
        "stake": saved.inputs.stake,
        "year": years[-1],
        "compare": "on",
        "programme": assessments.get(Method.NO_WORKS, ""),
        "programme_2": assessments.get(method, ""),
    }
    return Link(_("See its risk map"), f"{saved.network.url('risk')}?{urlencode(query)}")


def _assumptions(saved: SavedProgramme) -> Iterator[Panel]:
    context = {
        "network": saved.network,
        "scenario": saved.scenario,
        "outcome": saved.outcome,
        "assumptions": saved.assumptions,
        "inputs": saved.inputs,
        "stake": saved.inputs.stake,
    }
    folder = "programmes/projects" if saved.is_of_projects else "programmes"
    for title, name in ((_("Assumptions"), "assumptions"), (_("Limits"), "limits")):
        yield Panel(title, lines=list_items(f"{folder}/{name}.html", context), is_wide=True)
    if saved.is_of_projects:
        treatments, units = saved.assumptions.treatments, saved.scenario.units
        table = treatments_table(treatments, saved.network, saved.currency, units)
        yield Panel(_("Treatments used"), table=table, is_wide=True, is_folded=True)
    else:
        yield Panel(_("Costs used"), table=costs_table(saved), is_wide=True, is_folded=True)
