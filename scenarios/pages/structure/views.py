"""These views show a structure with its risk, and override its gravity or target."""

import plotly.graph_objects as go
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from bridgeapp.jobs.services import submit_assessment
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import posted
from bridgeapp.ui.tables import render_with_tables
from inventory.views.structures import structure_context
from scenarios.models import PLANS
from scenarios.pages.kinds import KINDS
from scenarios.pages.risk.forms import OverrideForm
from scenarios.pages.structure.hazards import hazard_rows
from scenarios.pages.structure.planned import planned_tables
from scenarios.pages.structure.sheets import sheets_download
from scenarios.programmes.models import Method
from scenarios.results.freshness import freshness
from scenarios.risk import figures, rules
from scenarios.risk.models import CONTRACT, VIEWS, Stake
from scenarios.risk.services import explanation
from scenarios.risk.services.assessment import latest_assessment
from scenarios.risk.services.cartography import cartography_of
from scenarios.studies.ship.services.screening import standing_of


def _stake(request: NetworkRequest) -> str:
    return next(
        (code for code, _label in VIEWS if code == request.GET.get("stake")), Stake.SAFETY.value
    )


@network_view()
def structure_page(request: NetworkRequest, pk: int) -> HttpResponse:
    structure = get_object_or_404(request.network.structures, pk=pk)
    assessment, stake = latest_assessment(request.network), _stake(request)
    context = structure_context(request, structure) | freshness(request.network, assessment)
    context |= planned_tables(structure)
    context["ship"] = standing_of(structure)
    context["ship_is_out_of_date"] = context["ship"].is_out_of_date(structure)
    context["hazards"] = hazard_rows(structure, context["ship"])
    context["registered"] = [
        member.entry for member in structure.registered.select_related("entry")
    ]
    context["study_kinds"] = {code: kind for code, kind in KINDS.items() if code not in PLANS}
    if assessment and not structure.is_retired:
        cartography = cartography_of(assessment, stake)
        usual = assessment.years[-1 if stake == CONTRACT else 0]
        year = {str(year): year for year in assessment.years}.get(
            request.GET.get("year", ""), usual
        )
        if request.GET.get("export") == "sheet.pdf":
            return sheets_download(request.network, [pk], cartography, year)
        if scenario := context.get("scenario"):
            for planned in scenario.assessments.filter(method=Method.OPTIMISED).defer(
                "packed_arrays"
            ):
                context["planned_chart"] = go.Figure(context["history_chart"])
                figures.add_forecast(
                    context["planned_chart"], cartography_of(planned, stake), structure
                )
        figures.add_forecast(context["history_chart"], cartography, structure)
        context |= {
            "chosen": {"stake": stake, "year": year},
            "stakes": VIEWS,
            "stake_label": dict(VIEWS)[stake],
            "is_contract": stake == CONTRACT,
            "overrides": structure.overrides.select_related("user"),
            "risk": explanation.trajectory(cartography, structure),
            "component_risks": explanation.explain_components(cartography, structure, year),
            "hazard_risks": explanation.explain_hazards(cartography, structure, year),
        }
        rows = [*context["component_risks"], *context["hazard_risks"]]
        context["combination"] = explanation.combination([row.chance_high for row in rows])
    return render_with_tables(request, "risk/structure.html", context)


@network_view(Right.RECORD_WORKS)
def override(request: NetworkRequest, pk: int) -> HttpResponse:
    structure, stake = get_object_or_404(request.network.structures, pk=pk), _stake(request)
    form = OverrideForm(
        posted(request), stake, structure.overrides.filter(stake=stake).values("value").first()
    )
    if form.is_valid():
        rules.override(structure, stake, user=request.user, **form.cleaned_data)
        submit_assessment(request.network, request.user)
        messages.success(request, _("Saved."))
        return redirect(f"{structure.get_absolute_url()}?{request.GET.urlencode()}")
    title = _("Override for %(structure)s: %(stake)s") % {
        "structure": structure,
        "stake": dict(VIEWS)[stake],
    }
    return render(request, "ui/form_page.html", {"form": form, "title": title})
