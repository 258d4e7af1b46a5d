"""Imposed, forbidden and contracted works are read here from a spreadsheet."""

from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError, UserError
from bridgeapp.ui.formats import labelled
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.importers.records import SourceFile
from inventory.importers.sheets import refusal
from inventory.importers.words import is_nothing, word
from scenarios.programmes.forms.sheet_rows import ListLayout, parse_price, parse_year
from scenarios.programmes.schema.inputs import (
    MOST_ORDERS,
    OrderRow,
)
from scenarios.programmes.services.orders import COLUMNS, OrderError, OrderIndex, fault_in

HEADERS = {
    "structure": "structure, number, structure number, id, bridge, ouvrage, numéro, n° ouvrage",
    "kind": "component, kind, composant, partie",
    "label": "label, its label, repère, libellé",
    "year": "year, année",
    "duty": "order, duty, status, ordre, consigne, statut",
    "works": "works, works if contracted, action, treatment, travaux, traitement",
    "price": "price, price if contracted, cost, amount, prix, coût, montant",
}
DUTIES = {
    **dict.fromkeys(["imposed", "pinned", "impose", "imposes"], "imposed"),
    **dict.fromkeys(["forbidden", "interdit", "interdits"], "forbidden"),
    **dict.fromkeys(["contracted", "contract", "engage", "engages", "marche"], "contracted"),
}
LAYOUT = ListLayout(COLUMNS, HEADERS, ("structure", "year", "duty"))


def read_orders(file: SourceFile, index: OrderIndex) -> list[OrderRow]:
    """Return every row of the file, or raise an error that lists every fault."""
    rows = LAYOUT.read(file)
    if len(rows) > MOST_ORDERS:
        raise refusal(file, _("the file has more than the limit of %s orders.") % MOST_ORDERS)
    orders, faults = [], []
    for number, cells in rows:
        try:
            orders.append(index.checked(_order(cells, index)))
        except OrderError as error:
            faults.append(fault_in(number, cells, error))
    if faults:
        raise UserError(labelled(file.name, _("nothing was read, as some rows are wrong.")), faults)
    return orders


def _order(cells: dict[str, str], index: OrderIndex) -> OrderRow:
    kinds = {
        squashed(name): code
        for code, kind in index.kinds.items()
        for name in (*in_every_language(kind.name), code)
    }
    readers = {
        "kind": lambda text: word(text, kinds),
        "year": parse_year,
        "price": parse_price,
    }
    order: dict[str, Any] = {name: str(text).removeprefix("'") for name, text in cells.items()}
    for name in ("label", "works"):
        order[name] = "" if is_nothing(order[name]) else order[name]
    name = "duty"
    try:
        order[name] = word(cells[name], DUTIES)
        for name, read in readers.items():
            blank = "" if name == "kind" else None
            order[name] = blank if is_nothing(cells[name]) else read(cells[name])
    except CellError as error:
        raise OrderError(name, str(error)) from error
    return OrderRow(**order)
