"""These services act on one stored project: they pin, move or forbid it."""

from collections.abc import Sequence
from contextlib import suppress

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from inventory.models import Structure, Treatment
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.schema.inputs import Inputs, OrderRow, OrderType
from scenarios.programmes.schema.projects import Standing
from scenarios.programmes.services.changes import contract_in_the_way
from scenarios.programmes.services.orders import OrderError
from scenarios.programmes.services.projects.orders import StructureIndex
from scenarios.stock.portfolio.mitigations import Mitigation, mitigations_of

Works = Treatment | Mitigation


def _structure_of(project: Project) -> Structure:
    if project.structure is None or project.structure.is_retired:
        raise UserError(_("This structure is no longer in service."))
    return project.structure


def _split_orders(project: Project, inputs: Inputs) -> tuple[list[OrderRow], list[OrderRow]]:
    """Return the orders on a project's structure, however they spell it, and then the others."""
    index = StructureIndex(project.scenario.network, inputs.years)
    own: list[OrderRow] = []
    others: list[OrderRow] = []
    for row in inputs.orders:
        is_own = False
        with suppress(OrderError):
            is_own = index.structure(row) == project.structure_id
        (own if is_own else others).append(row)
    return own, others


def with_project_forbidden(project: Project, year: int | None) -> Inputs:
    """Return the scenario's inputs with no works on this structure in a year, or in any."""
    inputs, number = SavedProgramme(project.scenario).inputs, _structure_of(project).number
    own, others = _split_orders(project, inputs)
    for row in own:
        if row.duty == OrderType.CONTRACTED and year in (None, row.year):
            raise contract_in_the_way(row)
    kept = [row for row in own if year not in (None, row.year)]
    ban = OrderRow(structure=number, year=year, duty=OrderType.FORBIDDEN)
    text = _("%(name)s, %(number)s not in %(year)s") if year else _("%(name)s, without %(number)s")
    name = text % {"name": project.scenario.name[:40], "number": number[:30], "year": year}
    return inputs.replace(orders=[*others, *kept, ban], name=name)


def with_project_pinned(project: Project, year: int, treatment: Treatment | None) -> Inputs:
    """Return the scenario's inputs with this project in a year, and perhaps another treatment.

    That treatment takes the place of the project's own for the same trade. A contract moves with
    its project, and is never dropped.
    """
    inputs, number = SavedProgramme(project.scenario).inputs, _structure_of(project).number
    network = project.scenario.network
    every: list[Works] = [*network.treatments.all(), *mitigations_of(network)]
    known = {treatment.code: treatment for treatment in every}
    chosen = [
        known[treatment.code] for treatment in project.scope.treatments if treatment.code in known
    ]
    if treatment:
        chosen = [treatment, *(own for own in chosen if not _clash(own, treatment))]
    if not chosen:
        raise UserError(_("Choose a treatment."))
    pins = {
        treatment.code: OrderRow(
            structure=number, year=year, duty=OrderType.IMPOSED, works=treatment.code
        )
        for treatment in chosen
    }
    own_orders, kept = _split_orders(project, inputs)
    for row in own_orders:
        is_this_project = project.standing == Standing.FIRM and row.year == project.year
        if row.duty == OrderType.FORBIDDEN:
            kept += [] if row.year in (None, year) else [row]
        elif row.duty == OrderType.CONTRACTED and is_this_project and row.works in pins:
            pins[row.works] = row.replace(year=year)
        elif not (is_this_project or _is_in_the_way(known.get(row.works), chosen)):
            kept.append(row)
        elif row.duty == OrderType.CONTRACTED:
            raise contract_in_the_way(row)
    words = {"name": project.scenario.name[:40], "number": number[:30], "year": year}
    name = _("%(name)s, %(number)s in %(year)s") % words
    return inputs.replace(orders=[*kept, *pins.values()], name=name)


def _clash(first: Works, second: Works) -> bool:
    return (
        first.trade_id == second.trade_id or first.replaces_structure or second.replaces_structure
    )


def _is_in_the_way(ordered: Works | None, chosen: Sequence[Works]) -> bool:
    return ordered is None or any(_clash(ordered, treatment) for treatment in chosen)
