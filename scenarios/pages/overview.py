"""These views show the Overview page, and bring its results up to date."""

import numpy as np
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.caching import once
from bridgeapp.jobs.services import submit_assessment
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from inventory.attention import needing_attention
from inventory.figures import grade_history_chart, grades_chart
from inventory.schedule import count_overdue
from inventory.summary import replacement_value, summarise
from scenarios.models import leading_scenario
from scenarios.programmes.models import SavedProgramme
from scenarios.results.freshness import freshness
from scenarios.risk.figures import bands_chart
from scenarios.risk.models import Stake
from scenarios.risk.services.assessment import latest_assessment
from scenarios.risk.services.cartography import cartography_of


@network_view()
def overview(request: NetworkRequest) -> HttpResponse:
    network = request.network
    key = f"totals-{network.state}-{network.settings_version}"
    summary, value = once(key, lambda: (summarise(network), replacement_value(network)))
    assessment = latest_assessment(network)
    measure = "area" if request.GET.get("measure") == "area" else "count"
    context = {
        "summary": summary,
        "value": value,
        "alarming": len(needing_attention(network, "alarming")),
        "overdue": count_overdue(network),
        "measure": measure,
        "grades_chart": grades_chart(summary, measure),
        **freshness(network, assessment),
    }
    if assessment and context["has_inspections"]:
        cartography = cartography_of(assessment, Stake.SAFETY)
        context |= {
            "now": cartography.totals(assessment.first_year),
            "then": cartography.totals(assessment.last_year),
            "bands_chart": bands_chart(
                cartography, np.ones(len(cartography.structures)), _("Structures")
            ),
        }
        if history := assessment.rests_on.grade_history:
            context["history_chart"] = grade_history_chart(summary, history.model_dump(), measure)
    if scenario := leading_scenario(network):
        saved = SavedProgramme(scenario)
        context |= {
            "scenario": scenario,
            "inputs": saved.inputs,
            "budget": saved.outcome.mean_budget,
            "chance": saved.outcome.optimised.chance,
        }
    return render(request, "overview.html", context)


@network_view(Right.COMPUTE)
@require_POST
def refresh(request: NetworkRequest) -> HttpResponse:
    return redirect(submit_assessment(request.network, request.user))
