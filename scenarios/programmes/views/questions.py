"""These views ask more of a stored programme, and give the template for its orders."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.errors import UserError
from bridgeapp.jobs.services import submit
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.formats import labelled
from bridgeapp.ui.spreadsheets import XLSX, download, xlsx_bytes
from scenarios.models import PROGRAMME
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.models import Analysis, SavedProgramme
from scenarios.programmes.schema.variants import variant_name
from scenarios.programmes.services.orders import COLUMNS
from scenarios.questions.services import LONGEST_NAME, ask


@network_view(Right.COMPUTE)
@require_POST
def analyse(request: NetworkRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk, kind=PROGRAMME)
    name = request.GET.get("name", Analysis.Name.CURVE.value)
    if name not in Analysis.Name.values:
        raise Http404
    title, origin = labelled(Analysis.Name(name).label, scenario), scenario.get_absolute_url()
    arguments = {"scenario": pk, "name": name}
    return redirect(submit(request.network, request.user, "analysis", title, origin, arguments))


@network_view(Right.COMPUTE)
@require_POST
def compute_variant(request: NetworkRequest, pk: int) -> HttpResponse:
    """Compute a variant with closer inspections or shorter lead times, as a new scenario."""
    saved = SavedProgramme(get_object_or_404(request.network.scenarios, pk=pk, kind=PROGRAMME))
    variants = {str(number): own for number, own in enumerate(saved.outcome.variants)}
    if not (variant := variants.get(request.GET.get("number", ""))):
        messages.error(request, _("This scenario has no such variant."))
        return redirect(saved.scenario)
    name = labelled(saved.scenario.name[:40], variant_name(variant, saved.inputs))[:LONGEST_NAME]
    values = saved.values_to_copy() | variant.changes | {"name": name}
    try:
        inputs = ProgrammeForm.checked(request.network, values)
    except UserError as error:
        messages.error(request, " ".join([str(error), *error.details]))
        return redirect(saved.scenario)
    return redirect(ask(request.network, request.user, PROGRAMME, inputs))


@network_view()
def orders_template(request: NetworkRequest) -> HttpResponse:
    return download(xlsx_bytes({_("Orders"): [list(COLUMNS.values())]}), "orders.xlsx", XLSX)
