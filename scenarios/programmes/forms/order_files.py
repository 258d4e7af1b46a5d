"""Imposed, forbidden and contracted works are read here from a spreadsheet."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError, UserError
from bridgeapp.ui.formats import labelled
from bridgeapp.ui.numbers import EITHER, parse_number
from inventory.importers.checks import squashed
from inventory.importers.formats import read_sheets
from inventory.importers.languages import in_every_language
from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, StoredNumber, refusal
from inventory.importers.words import is_nothing, word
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
NEEDED = ("structure", "year", "duty")
TOTALS = ("total", "totals", "totaux")
MOST_TITLE_ROWS = 20


def read_orders(file: SourceFile, index: OrderIndex) -> list[OrderRow]:
    """Return every row of the file, or raise an error that lists every fault."""
    notices: list[str] = []
    tables = [rows for sheet in read_sheets(file, notices) if (rows := list(_rows(file, sheet)))]
    if notices:
        raise refusal(file, notices[0])
    if len(tables) != 1:
        cause = _("one sheet must have rows under the headers %s.")
        raise refusal(file, cause % ", ".join(str(COLUMNS[name]) for name in NEEDED))
    if len(tables[0]) > MOST_ORDERS:
        raise refusal(file, _("the file has more than the limit of %s orders.") % MOST_ORDERS)
    orders, faults = [], []
    for number, cells in tables[0]:
        try:
            orders.append(index.checked(_order(cells, index)))
        except OrderError as error:
            faults.append(fault_in(number, cells, error))
    if faults:
        raise UserError(labelled(file.name, _("nothing was read, as some rows are wrong.")), faults)
    return orders


def _rows(file: SourceFile, sheet: Sheet) -> Iterator[tuple[int, dict[str, str]]]:
    names = {
        squashed(str(header)): name
        for name, words in HEADERS.items()
        for header in (*words.split(","), *in_every_language(COLUMNS[name]))
    }
    for top, header in enumerate(sheet.rows[:MOST_TITLE_ROWS], start=1):
        found = [names.get(squashed(cell.partition("(")[0])) for cell in header]
        if not set(NEEDED) <= set(found):
            continue
        if twice := [name for name in COLUMNS if found.count(name) > 1]:
            raise refusal(file, _("two columns are “%s”.") % COLUMNS[twice[0]])
        for number, row in enumerate(sheet.rows[top:], start=top + 1):
            if any(cell.strip() for cell in row[len(header) :]):
                raise refusal(file, _("row %s has more cells than the header.") % number)
            cells = dict.fromkeys(COLUMNS, "") | {
                name: cell if isinstance(cell, StoredNumber) else " ".join(cell.split())
                for name, cell in zip(found, row, strict=False)
                if name
            }
            is_total = squashed(cells["structure"]) in TOTALS and not cells["duty"]
            if any(cells.values()) and not is_total and row != header:
                yield number, cells
        return


def _order(cells: dict[str, str], index: OrderIndex) -> OrderRow:
    kinds = {
        squashed(name): code
        for code, kind in index.kinds.items()
        for name in (*in_every_language(kind.name), code)
    }
    readers = {
        "kind": lambda text: word(text, kinds),
        "year": _year,
        "price": _price,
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


def _year(text: str) -> int:
    year = parse_number(text, "," if text.endswith((",0", ",00")) else ".")
    if year != int(year):
        raise CellError(_("not a year"))
    return int(year)


def _price(text: str) -> float:
    if isinstance(text, StoredNumber):
        price = float(text)
    else:
        text = text.strip("€$£ ")
        # No price has three decimals, so 250,000 and 250.000 are both a quarter of a million.
        grouped = text.replace(",", "").replace(".", "") if EITHER.fullmatch(text) else text
        price = parse_number(grouped, ".")
    if not 0 <= price < 1e13:
        raise CellError(_("not an amount from 0 up"))
    return price
