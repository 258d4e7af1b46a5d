"""These services act on one line of a stored programme: they move it, or record it as done."""

from contextlib import suppress
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.services import lock
from inventory.works import record_works
from scenarios.programmes.models import Line, SavedProgramme
from scenarios.programmes.schema.inputs import Inputs, OrderRow, OrderType
from scenarios.programmes.services.orders import ComponentIndex, OrderError
from scenarios.programmes.services.restorations import actions_for


def contract_in_the_way(row: OrderRow) -> UserError:
    text = _(
        "Works on %(number)s are contracted for %(year)s. To cancel that contract, copy the "
        "scenario and remove it from the orders."
    )
    return UserError(text % {"number": row.structure, "year": row.year})


def _order(line: Line, year: int, duty: OrderType) -> OrderRow:
    if (component := line.component) is None:
        raise UserError(_("This component is no longer in the inventory."))
    return OrderRow(
        structure=component.structure.number,
        kind=component.kind.code,
        label=component.label,
        year=year,
        duty=duty,
    )


def _is_on(line: Line, row: OrderRow, index: ComponentIndex) -> bool:
    """Say whether an order names this line's component and no other, however it spells it."""
    with suppress(OrderError):
        return index.components(row) == [line.component_id]
    return False


def with_line_moved(line: Line, year: int | None) -> Inputs:
    """Return the scenario's inputs with this line pinned to a year, or else forbidden in its own.

    Nothing is planned on a component before its imposed works, so its earlier lines are pinned too.
    """
    scenario, inputs = line.scenario, SavedProgramme(line.scenario).inputs
    moved = _order(line, year or line.year, OrderType.IMPOSED if year else OrderType.FORBIDDEN)
    own = scenario.works.filter(method=line.method, component=line.component_id).exclude(pk=line.pk)
    earlier = own.filter(year__lt=year or 0).exclude(reason__in=OrderType.values)
    kept, index = [], ComponentIndex(scenario.network, inputs.years)
    for row in inputs.orders:
        if not (row.year in (line.year, moved.year) and _is_on(line, row, index)):
            kept.append(row)
        elif row.duty == OrderType.CONTRACTED:
            if not year or row.year != line.year:
                raise contract_in_the_way(row)
            moved = row.replace(year=year)
    pinned = [_order(other, other.year, OrderType.IMPOSED) for other in earlier]
    text = _("%(name)s, %(number)s in %(year)s") if year else _("%(name)s, without %(number)s")
    name = text % {"name": scenario.name[:40], "number": line.number[:30], "year": year}
    return inputs.replace(orders=[*kept, moved, *pinned], name=name)


@transaction.atomic
def record_as_done(
    line: Line, user: User, year: int, done_on: date | None, cost: float | None
) -> None:
    """Record a line's works in the inventory, where its component ages from their result."""
    lock(line.scenario.network)
    component = line.component
    orders = SavedProgramme(line.scenario).inputs.orders
    actions = actions_for(component.kind, orders) if component else []
    action = next((action for action in actions if action.name == line.action), None)
    if not (component and action):
        raise UserError(_("This component, or these works, are no longer in the inventory."))
    if component.works.filter(year=year, description=action.name).exists():
        raise UserError(_("These works are recorded already."))
    record_works(
        component,
        user,
        description=action.name,
        year=year,
        done_on=done_on,
        cost=cost,
        result_grade=action.result_grade,
    )
