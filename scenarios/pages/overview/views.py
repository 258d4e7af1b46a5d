"""These views show the Overview page, and bring its results up to date."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from bridgeapp.caching import once
from bridgeapp.jobs.services import submit_assessment
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from bridgeapp.ui.tables import render_with_tables
from inventory.attention import needing_attention, reason_labels
from inventory.figures import grades_chart
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import ids_within, structures_within
from inventory.schedule import overdue_structures
from inventory.summary import replacement_value, summarise
from scenarios.delivery.report.answers import course_answer
from scenarios.delivery.services.plans import followed_plan
from scenarios.models import leading_scenario
from scenarios.pages.overview.answers import condition_answer, risk_answer, risk_tiles
from scenarios.pages.overview.approved import approved_forecast
from scenarios.pages.overview.outlook import Outlook
from scenarios.pages.overview.steps import first_steps
from scenarios.pages.perimeters import PerimeterForm
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.shares import share_goals
from scenarios.results.freshness import freshness
from scenarios.risk.models import Stake
from scenarios.risk.register import count_overdue
from scenarios.risk.services.assessment import latest_assessment
from scenarios.risk.services.totals import observed_shares, structure_totals
from scenarios.risk.shares import classes_chart, shares_chart, shares_table


@network_view()
def overview(request: NetworkRequest) -> HttpResponse:
    network, scope = request.network, PerimeterForm(request.GET, request.network)
    assessment, ids = latest_assessment(network), ids_within(network, scope.perimeter)
    context = {
        "scope": scope,
        "steps": first_steps(network, request.role),
        "late_mitigations": count_overdue(network),
        **freshness(network, assessment),
    }
    context |= _inventory_totals(network, scope.perimeter, ids)
    observed, no_works, approved = observed_shares(network, ids), None, None
    watched = request.GET.get("classes", "")
    if scenario := leading_scenario(network):
        context["programme"] = saved = SavedProgramme(scenario)
        approved = approved_forecast(saved, ids, observed.classes)
        if not (watched or approved) and (goals := share_goals(saved)):
            watched = goals[0].classes.code
    if followed := followed_plan(network):
        context["course_answer"] = course_answer(followed)
    if assessment and context["has_inspections"]:
        no_works = structure_totals(assessment, Stake.SAFETY, ids)
    outlook = Outlook(network, scope.perimeter, observed, no_works, approved)
    tiles, measure = risk_tiles(outlook), request.GET.get("measure", "")
    context |= {"approved": approved, "risk_tiles": tiles, "risk_answer": risk_answer(tiles)}
    context["risk_chart"] = outlook.risk_chart()
    if observed.by_count:
        shares = outlook.shares(measure, watched)
        link = partial(outlook.structures_behind, shares.by_area)
        measure = "area" if shares.by_area else "count"
        context |= {
            "shares": shares,
            "condition_answer": condition_answer(outlook, shares),
            "shares_chart": shares_chart(shares),
            "classes_chart": classes_chart(shares),
            "shares_table": shares_table(shares, network, link=link),
        }
    context["grades_chart"] = grades_chart(context["summary"], measure)
    return render_with_tables(request, "overview.html", context)


def _inventory_totals(network: Network, perimeter: Perimeter, ids: set[int]) -> dict[str, Any]:
    structures = structures_within(network, perimeter)
    summary, value = once(
        f"totals-{network.state}-{network.settings_version}-{hash(perimeter)}",
        lambda: (summarise(network, structures), replacement_value(structures)),
    )
    return {
        "summary": summary,
        "value": value,
        "alarming_label": reason_labels(network)["alarming"],
        "alarming": len(needing_attention(network, "alarming") & ids),
        "worsened": len(needing_attention(network, "worsened") & ids),
        "overdue": sum(structure in ids for structure in overdue_structures(network)),
        "within": perimeter.as_query(),
    }


@network_view(Right.COMPUTE)
@require_POST
def refresh(request: NetworkRequest) -> HttpResponse:
    return redirect(submit_assessment(request.network, request.user))
