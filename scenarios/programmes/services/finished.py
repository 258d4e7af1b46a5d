"""An order whose works have since been recorded is not planned, nor paid for, a second time."""

from contextlib import suppress

from bridgeapp.networks.models import Network
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.models import Treatment, Work
from scenarios.programmes.models import Project
from scenarios.programmes.schema.inputs import Inputs, OrderRow, OrderType
from scenarios.programmes.services.orders import ComponentIndex, OrderError
from scenarios.programmes.services.projects.orders import StructureIndex
from scenarios.risk.models import Basis
from scenarios.stock.portfolio.mitigations import Mitigation, mitigations_of


def without_finished_orders(network: Network, inputs: Inputs) -> Inputs:
    if all(row.duty == OrderType.FORBIDDEN for row in inputs.orders):
        return inputs
    find = _finished_projects if inputs.basis == Basis.PROJECTS else _finished_lines
    finished = find(network, inputs)
    return inputs.replace(orders=[row for row in inputs.orders if row not in finished])


def _finished_projects(network: Network, inputs: Inputs) -> list[OrderRow]:
    """Return the orders of a project recorded as done, or of works recorded in their year."""
    index, found = StructureIndex(network, inputs.years), []
    projects = Project.objects.filter(scenario__network=network, delivery__status="done")
    done = {
        (project.structure_id, project.year, code)
        for project in projects
        for code in ("", *(treatment.code for treatment in project.scope.treatments))
    }
    every: list[Treatment | Mitigation] = [*network.treatments.all(), *mitigations_of(network)]
    codes = {
        squashed(name): treatment.code
        for treatment in every
        for name in in_every_language(treatment.name)
    }
    works = Work.objects.filter(structure__network=network, year__gte=inputs.first_year)
    for structure, year, description in works.values_list("structure", "year", "description"):
        done.add((structure, year, codes.get(squashed(description), "?")))
    for row in (row for row in inputs.orders if row.duty != OrderType.FORBIDDEN):
        with suppress(OrderError):
            if (index.structure(row), row.year, index.checked(row).works) in done:
                found.append(row)
    return found


def _finished_lines(network: Network, inputs: Inputs) -> list[OrderRow]:
    """Return the contracts whose works are recorded in their year, or up to a year before."""
    index, found = ComponentIndex(network, inputs.years), []
    for row in (row for row in inputs.orders if row.duty == OrderType.CONTRACTED and row.year):
        with suppress(OrderError):
            works = Work.objects.filter(
                component__in=index.components(row), year__gte=(row.year or 0) - 1
            )
            names = {name for work in works for name in in_every_language(work.description)}
            if squashed(row.works) in map(squashed, names):
                found.append(row)
    return found
