"""The works that a user imposes, forbids or has contracted become the engine's orders here."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import CellError, UserError
from bridgeapp.networks.models import Network
from inventory.importers.checks import squashed
from inventory.models import Action, Component, ComponentKind
from models_engine import programme
from scenarios.programmes.schema.inputs import (
    Inputs,
    OrderRow,
    OrderType,
)
from scenarios.programmes.services.restorations import actions_for, restoration_name
from scenarios.stock.kind_stock import KindStock

COLUMNS = {
    "structure": _("Structure"),
    "kind": _("Component"),
    "label": _("Its label"),
    "year": _("Year"),
    "duty": _("Order"),
    "works": _("Works, if contracted"),
    "price": _("Price, if contracted"),
}
NOT_PLANNED = _(
    "it is not planned here: it is outside the perimeter, was never graded, does not bear on this "
    "risk, or its structure is planned on another basis"
)


class OrderError(CellError):
    def __init__(self, column: str, cause: str) -> None:
        super().__init__(cause)
        self.column = column


class OrderIndex(Protocol):
    """An index knows what the orders of one basis may name."""

    kinds: dict[str, ComponentKind]

    def checked(self, row: OrderRow) -> OrderRow:
        """Return the order as it is stored, or raise OrderError if it cannot be followed."""


def require_year(row: OrderRow, years: range) -> None:
    if row.year not in years and (row.year or row.duty != OrderType.FORBIDDEN):
        ends = {"first": years[0], "last": years[-1]}
        raise OrderError("year", gettext("give a year from %(first)s to %(last)s") % ends)


class ComponentIndex:
    """The index holds a network's components in service, to find those that an order means."""

    def __init__(self, network: Network, years: range) -> None:
        self._years = years
        self.kinds = {
            kind.code: kind
            for kind in network.component_kinds.prefetch_related("actions", "scale__grades")
        }
        in_service = Component.objects.filter(
            kind__network=network, is_retired=False, structure__is_retired=False
        )
        self._exact: dict[str, list[Any]] = defaultdict(list)
        self._alike: dict[str, list[Any]] = defaultdict(list)
        for component in in_service.order_by().values_list(
            "pk", "structure", "structure__number", "kind__code", "label", named=True
        ):
            self._exact[component.structure__number.casefold()].append(component)
            self._alike[component.structure__number.casefold().lstrip("0")].append(component)

    def checked(self, row: OrderRow) -> OrderRow:
        self.components(row)
        return row

    def components(self, row: OrderRow) -> list[int]:
        """Return the ids that an order names, or raise OrderError if it cannot be followed."""
        number = row.structure.casefold()
        found = self._exact.get(number) or self._alike.get(number.lstrip("0"), [])
        if len({component.structure for component in found}) != 1:
            cause = gettext("no structure in service with components has this number, or several")
            raise OrderError("structure", cause)
        found = [component for component in found if row.kind in ("", component.kind__code)]
        if not found:
            raise OrderError("kind", gettext("this structure has no such component"))
        found = [
            component
            for component in found
            if row.label.casefold() in ("", component.label.casefold())
        ]
        if not found:
            raise OrderError("label", gettext("none of these components has this label"))
        require_year(row, self._years)
        if row.duty == OrderType.CONTRACTED:
            if len(found) > 1:
                column = "label" if row.kind else "kind"
                raise OrderError(column, gettext("a contract must name a single component"))
            actions = actions_for(self.kinds[found[0].kind__code], [row])
            if actions[action_number(actions, row.works)].pk is None and row.price is None:
                raise OrderError("price", gettext("Settings have no price for a restoration"))
        elif row.works or row.price is not None:
            cause = gettext("only contracted works have these; the others follow the state found")
            raise OrderError("works" if row.works else "price", cause)
        return [component.pk for component in found]


def action_number(actions: Sequence[Action], works: str) -> int:
    for number, action in enumerate(actions):
        if squashed(works) in (squashed(action.name), squashed(str(action))):
            return number
    names = [*map(str, actions), restoration_name("…")]
    raise OrderError("works", gettext("not one of: %s") % ", ".join(names))


def fault_in(number: int, cells: Mapping[str, object], error: OrderError) -> str:
    text = gettext("Row %(row)s, column “%(column)s”, value “%(value)s”: %(cause)s.")
    value = "" if cells.get(error.column) is None else cells[error.column]
    return text % {"row": number, "column": COLUMNS[error.column], "value": value, "cause": error}


def engine_orders(
    network: Network, inputs: Inputs, stock: Sequence[KindStock]
) -> list[programme.Order]:
    if not inputs.orders:
        return []
    index, faults = ComponentIndex(network, inputs.years), []
    actions: dict[int, list[Action]] = {}
    for of_kind in stock:
        components = of_kind.column("component").tolist()
        actions |= dict.fromkeys(components, actions_for(of_kind.kind, inputs.orders))
    orders: dict[tuple[int, int], programme.Order] = {}
    for number, row in enumerate(inputs.orders, start=1):
        try:
            planned = [pk for pk in index.components(row) if pk in actions]
            if not planned and row.duty != OrderType.FORBIDDEN:
                raise OrderError("kind" if row.kind else "structure", str(NOT_PLANNED))
            for order in _orders(row, planned, actions, inputs):
                place = order.component, order.step
                if orders.setdefault(place, order) != order:
                    raise OrderError("year", gettext("another row orders otherwise for that year"))
        except OrderError as error:
            faults.append(fault_in(number, dict(row), error))
    if faults:
        raise UserError(gettext("Some imposed or contracted works cannot be followed."), faults)
    return list(orders.values())


def _orders(
    row: OrderRow, planned: list[int], actions: Mapping[int, Sequence[Action]], inputs: Inputs
) -> Iterator[programme.Order]:
    duty = programme.Duty[row.duty.name]
    for pk in planned:
        action = action_number(actions[pk], row.works) if row.works else 0
        for year in [row.year] if row.year else inputs.years:
            yield programme.Order(pk, year - inputs.first_year, duty, action, row.price)
