"""These views list a network's treatments by trade, and add, edit and remove one."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import errors_shown_on, posted
from inventory.models import Treatment
from inventory.treatments.editing import remove_treatment
from inventory.treatments.effects import with_parts
from scenarios.risk.settings.treatments.forms import TreatmentForm
from scenarios.stock.portfolio.describing import treatment_terms
from scenarios.stock.portfolio.wording import effect_in_words, mark_ups_in_words, need_in_words


def _described(treatment: Treatment, network: Network, families: dict[int, Any]) -> dict[str, Any]:
    terms = treatment_terms(treatment, families)
    return {
        "row": treatment,
        "need": need_in_words(terms),
        "mark_ups": mark_ups_in_words(terms),
        "parts": [
            (part, effect_in_words(part, network.currency, network.units)) for part in terms.parts
        ],
    }


@network_view()
def treatment_list(request: NetworkRequest) -> HttpResponse:
    network = request.network
    families, treatments = network.families.in_bulk(), with_parts(network.treatments.all())
    kinds = list(network.component_kinds.all())
    trades = [
        {
            "row": trade,
            "kinds": own,
            "is_overall": len(network.trades.all()) > 1 and all(kind.is_overall for kind in own),
            "treatments": [
                _described(treatment, network, families)
                for treatment in treatments
                if treatment.trade_id == trade.pk
            ],
        }
        for trade in network.trades.all()
        if (own := [kind for kind in kinds if kind.trade_id == trade.pk])
    ]
    return render(request, "risk/treatments.html", {"trades": trades})


@network_view(Right.EDIT)
def treatment_edit(request: NetworkRequest, pk: int | None = None) -> HttpResponse:
    network = request.network
    if pk:
        treatment = get_object_or_404(network.treatments, pk=pk)
    else:
        trades = {trade.code: trade for trade in network.trades.all()}
        trade = trades.get(request.GET.get("trade") or next(iter(trades), ""))
        if trade is None:
            return redirect(network.url("treatments"))
        work_type = Treatment.WorkType.REHABILITATION
        treatment = Treatment(network=network, trade=trade, work_type=work_type)
    title = str(treatment) if pk else _("New treatment")
    form = TreatmentForm(posted(request), treatment)
    if form.is_valid():
        with errors_shown_on(form):
            form.save()
            messages.success(request, _("Settings saved."))
            return redirect(f"{network.url('treatments')}#{treatment.code}")
    return render(request, "risk/treatment_form.html", {"form": form, "title": title})


@network_view(Right.EDIT)
@require_POST
def remove(request: NetworkRequest, pk: int) -> HttpResponse:
    treatment = get_object_or_404(Treatment.with_removed, network=request.network, pk=pk)
    remove_treatment(treatment)
    messages.success(request, _("“%s” was deleted.") % treatment)
    return redirect(request.network.url("treatments"))
