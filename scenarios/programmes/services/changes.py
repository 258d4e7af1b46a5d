"""These services act on one line of a stored programme: they move it, or record it as done."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from inventory import editing
from scenarios.programmes.models import Line, SavedProgramme
from scenarios.programmes.schema.inputs import Inputs, OrderRow, OrderType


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


def with_line_moved(line: Line, year: int | None) -> Inputs:
    """Return the scenario's inputs with this line pinned to a year, or else forbidden in its own.

    Nothing is planned on a component before its imposed works, so its earlier lines are pinned too.
    """
    scenario, inputs = line.scenario, SavedProgramme(line.scenario).inputs
    moved = _order(line, year or line.year, OrderType.IMPOSED if year else OrderType.FORBIDDEN)
    own = scenario.works.filter(method=line.method, component=line.component_id).exclude(pk=line.pk)
    earlier = own.filter(year__lt=year or 0).exclude(reason__in=OrderType.values)
    kept = []
    for row in inputs.orders:
        is_own = (row.structure, row.kind, row.label) == (moved.structure, moved.kind, moved.label)
        if is_own and row.year == line.year and row.duty == OrderType.CONTRACTED and year:
            moved = row.replace(year=year)
        elif not (is_own and row.year in (line.year, year)):
            kept.append(row)
    pinned = [_order(other, other.year, OrderType.IMPOSED) for other in earlier]
    text = _("%(name)s, %(number)s in %(year)s") if year else _("%(name)s, without %(number)s")
    name = text % {"name": scenario.name[:40], "number": line.number[:30], "year": year}
    return inputs.replace(orders=[*kept, moved, *pinned], name=name)


def record_as_done(line: Line, user: User, year: int, cost: float | None) -> None:
    """In the inventory, where the component then ages from the grade that the works leave."""
    component = line.component
    action = component and component.kind.actions.filter(name=line.action).first()
    if not (component and action):
        raise UserError(_("This component, or these works, are no longer in the inventory."))
    key = ("work", str(year), component.kind.code, component.label, action.name)
    values = {"cost": cost, "result_grade": action.result_grade.code}
    with editing.editing(line.scenario.network, component.structure, user) as dossier:
        editing.put(dossier, None, key, values, _("These works are recorded already."))
