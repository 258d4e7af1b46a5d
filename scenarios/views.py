"""The Overview page, and the button that brings results up to date."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from bridgeapp.jobs.services import submit_assessment
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from inventory.figures import grades_chart
from inventory.summary import summarise
from scenarios.freshness import freshness
from scenarios.programmes.comparison import headline
from scenarios.risk.cartography import Cartography
from scenarios.risk.figures import bands_chart
from scenarios.risk.models import Stake


@network_view()
def overview(request: NetworkRequest) -> HttpResponse:
    network = request.network
    summary = summarise(network)
    assessment = network.assessments.first()
    context = {
        "summary": summary,
        "grades_chart": grades_chart(summary),
        **freshness(network, assessment),
    }
    if assessment and context["has_inspections"]:
        cartography = Cartography(assessment, Stake.SAFETY)
        context |= {
            "now": cartography.totals(assessment.first_year),
            "then": cartography.totals(assessment.last_year),
            "bands_chart": bands_chart(cartography),
        }
    if scenario := network.scenarios.first():
        context |= {"scenario": scenario, "figures": headline(scenario.outcome)}
    return render(request, "overview.html", context)


@network_view(Right.COMPUTE)
@require_POST
def refresh(request: NetworkRequest) -> HttpResponse:
    return redirect(submit_assessment(request.network, request.user))
