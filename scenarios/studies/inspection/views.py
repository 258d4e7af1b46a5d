"""This page lists the structures whose interval a study changes, and adopts it."""

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.errors import UserError
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from bridgeapp.ui.formats import number
from bridgeapp.ui.tables import NetworkTable, NumberColumn, render_with_tables, table_of
from inventory.tables.structures import StructureColumn
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.schema.inputs import INSPECTION
from scenarios.studies.inspection.services import adoption


def _standing(structure: adoption.ConcernedStructure) -> str:
    if structure.is_pending:
        return _("To adopt")
    if structure.is_adopted:
        return _("Adopted")
    return _("Changed since the study, and left as it is")


def _table(network: Network, structures: list[adoption.ConcernedStructure]) -> NetworkTable:
    columns = {
        "number": StructureColumn("pk"),
        "title": tables.Column(_("Description")),
        "now": NumberColumn(_("Interval now (months)")),
        "standing": tables.Column(_("Standing")),
    }
    rows = [
        {
            "pk": structure.pk,
            "number": structure.number,
            "title": structure.title,
            "now": structure.months,
            "standing": _standing(structure),
        }
        for structure in structures
    ]
    return table_of("structures", columns, rows, network)


@network_view(to_post=Right.EDIT)
def adopt(request: NetworkRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk, kind=INSPECTION)
    study = SavedInspectionStudy(scenario)
    months = adoption.recommended_months(study)
    if "undo" in request.POST:
        text = _("Structures given back their earlier interval: %s.")
        messages.success(request, text % number(adoption.undo(study, request.user)))
        return redirect(request.path)
    if request.method == "POST":
        try:
            count = adoption.adopt(study, request.user)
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
    concerned = adoption.concerned(study)
    pending = [structure for structure in concerned if structure.is_pending]
    context = {
        "scenario": scenario,
        "study": study,
        "months": months,
        "objection": adoption.objection(study),
        "pending": len(pending),
        "lengthened": sum(structure.months < months for structure in pending),
        "table": _table(request.network, concerned),
    }
    return render_with_tables(request, "studies/inspection/adopt.html", context)
