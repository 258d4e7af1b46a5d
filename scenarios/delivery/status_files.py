"""Statuses and costs are read from a spreadsheet, such as the Delivery page's own export."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridgeapp.errors import CellError, UserError
from bridgeapp.ui.formats import labelled
from inventory.importers import dates
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.importers.records import Fault, SourceFile, quoted
from inventory.importers.register import numbers_of
from inventory.importers.sheets import refusal
from inventory.importers.words import is_nothing, word
from scenarios.delivery.models import RECORDED, Delivery
from scenarios.delivery.schema import Status
from scenarios.delivery.services.plans import firm_projects
from scenarios.delivery.services.statuses import DAYS, StatusError, change_status
from scenarios.programmes.forms.sheet_rows import ListLayout, NumberedRow, parse_price, parse_year
from scenarios.programmes.models import Project, SavedProgramme

COLUMNS: dict[str, Any] = {
    "structure": gettext_lazy("Structure"),
    "year": gettext_lazy("Planned year"),
    **{
        field.name: field.verbose_name
        for field in Delivery._meta.fields
        if field.name in RECORDED and field.name != "done_in"
    },
}
SPELLINGS = {
    "structure": "number, structure number, id, bridge, ouvrage, numéro, n° ouvrage",
    "year": "year, année",
    "status": "state, statut, état, avancement",
    "contract_sum": "contract, contract amount, marché, montant marché",
    "contracted_on": "contract date, date du marché, notification",
    "started_on": "start, start date, started on, début, date de début",
    "done_on": "end, end date, done on, completed on, fin, date de fin, réception",
    "final_cost": "actual cost, cost, coût, coût réel",
    "note": "notes, comment, comments, commentaire, observations",
}
LAYOUT = ListLayout(COLUMNS, SPELLINGS, ("structure", "status"), ("contract_sum", "final_cost"))
OTHER_WORDS = {
    Status.CONTRACTED: "let, engagé, notifié",
    Status.UNDER_WAY: "in progress, started, en cours",
    Status.DONE: "completed, finished, fait, réalisé, terminé, achevé",
    Status.DEFERRED: "postponed, reporté, différé",
    Status.CANCELLED: "canceled, annulé, abandonné",
}


def load_statuses(
    saved: SavedProgramme, file: SourceFile, date_order: str, user: User | None
) -> int:
    """Store every row, and return how many changed a project; or store none, and list the faults.

    A blank cell leaves its field as it is.
    """
    rows = LAYOUT.read(file)
    return _store(saved, file, rows, _readers(date_order or _date_order(file, rows)), user)


@transaction.atomic
def _store(
    saved: SavedProgramme,
    file: SourceFile,
    rows: Sequence[NumberedRow],
    readers: dict[str, Callable[[str], Any]],
    user: User | None,
) -> int:
    by_number = _by_number(saved)
    changed, faults, seen = 0, [], dict[int, int]()
    for number, cells in rows:
        try:
            values = _values(cells, readers)
            project = _project(by_number, str(cells["structure"]), values.pop("year", None))
            if (first := seen.setdefault(project.pk, number)) != number:
                raise StatusError("structure", _("row %s names the same project") % first)
            changed += change_status(project, values, user)
        except UserError as error:
            name = error.field if isinstance(error, StatusError) else "structure"
            fault = Fault(number, str(COLUMNS[name]), quoted(cells[name]), str(error))
            faults.append(fault.describe(file.name))
    if faults:
        raise UserError(labelled(file.name, _("nothing was read, as some rows are wrong.")), faults)
    return changed


def _by_number(saved: SavedProgramme) -> dict[str, list[Project]]:
    """Return the projects by each number that their structure has or had."""
    found = defaultdict(list)
    for project in firm_projects(saved).select_related("structure", "scenario__network"):
        numbers = [
            project.number,
            *(numbers_of(vars(project.structure)) if project.structure else ()),
        ]
        for number in {number.casefold().lstrip("0") for number in numbers}:
            found[number].append(project)
    return found


def _project(by_number: dict[str, list[Project]], number: str, year: int | None) -> Project:
    found = by_number.get(number.removeprefix("'").casefold().lstrip("0"), [])
    if not found:
        raise StatusError("structure", _("the approved plan has no firm project on this structure"))
    found = [project for project in found if year in (None, project.year)]
    found = [project for project in found if project.number == number] or found
    if len(found) != 1:
        raise StatusError("year", _("give the year for which the project was planned"))
    return found[0]


def _date_order(file: SourceFile, rows: Sequence[NumberedRow]) -> str:
    orders, disputed = dates.likely_orders(cells[name] for _number, cells in rows for name in DAYS)
    if disputed:
        raise refusal(file, _("its dates could have the day or the month first. Say which."))
    return orders[0]


def _day(text: str, order: str) -> date:
    if len(day := dates.readings(text).get(order, "")) <= 4:
        raise CellError(_("not a day such as 2027-05-14"))
    return date.fromisoformat(day)


def _readers(date_order: str) -> dict[str, Callable[[str], Any]]:
    statuses = {
        squashed(name): status.value
        for status in Status
        for name in (*in_every_language(status.label), *OTHER_WORDS.get(status, status).split(","))
    }
    return {
        "status": lambda text: word(text, statuses),
        "note": lambda text: str(text).removeprefix("'"),
        **dict.fromkeys(["year", "deferred_to"], parse_year),
        **dict.fromkeys(LAYOUT.amounts, parse_price),
        **dict.fromkeys(DAYS, partial(_day, order=date_order)),
    }


def _values(cells: dict[str, str], readers: dict[str, Callable[[str], Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, read in readers.items():
        try:
            values |= {} if is_nothing(cells[name]) else {name: read(cells[name])}
        except CellError as error:
            raise StatusError(name, str(error)) from error
    return values
