"""The page that lists the structures whose interval a study changes, and adopts it."""

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.errors import UserError
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.formats import number
from bridgeapp.ui.tables import NetworkTable, NumberColumn, render_with_tables, table_of
from inventory.models.structures import structure_title
from inventory.tables.structures import StructureColumn
from scenarios.models import Scenario
from scenarios.questions.schema import Values
from scenarios.studies.inspection.choices import INSPECTION
from scenarios.studies.inspection.services import adoption


def _standing(row: Values) -> str:
    if row["is_pending"]:
        return _("To adopt")
    return _("Adopted") if row["is_adopted"] else _("Changed since the study, and left as it is")


def _table(scenario: Scenario, rows: list[Values]) -> NetworkTable:
    columns = {
        "number": StructureColumn("pk"),
        "title": tables.Column(_("Description")),
        "now": NumberColumn(_("Interval now (months)")),
        "standing": tables.Column(_("Standing")),
    }
    described = [
        row
        | {
            "title": structure_title(row["name"], row["carries"], row["crosses"]),
            "standing": _standing(row),
        }
        for row in rows
    ]
    return table_of("structures", columns, described, scenario.network)


@network_view(to_post=Right.EDIT)
def adopt(request: NetworkRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk, kind=INSPECTION)
    months = adoption.months_of(scenario)
    if request.method == "POST":
        try:
            count = adoption.adopt(scenario, request.user)
        except UserError as error:
            messages.error(request, str(error))
            return redirect(scenario)
        text = ngettext(
            "%(count)s structure was given an interval of %(months)s months.",
            "%(count)s structures were given an interval of %(months)s months.",
            count,
        )
        messages.success(request, text % {"count": number(count), "months": months})
        return redirect(request.network.url("calendar"))
    rows = adoption.concerned(scenario)
    pending = [row["now"] for row in rows if row["is_pending"]]
    context = {
        "scenario": scenario,
        "months": months,
        "objection": adoption.objection(scenario),
        "pending": len(pending),
        "lengthened": sum(each < months for each in pending),
        "table": _table(scenario, rows),
    }
    return render_with_tables(request, "studies/inspection/adopt.html", context)
