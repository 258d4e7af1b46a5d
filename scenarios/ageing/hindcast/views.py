"""This page shows a network's track record, and asks for a new one."""

from collections import defaultdict
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import ngettext

from bridgeapp.jobs.services import active_job
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Reading
from bridgeapp.ui.tables import render_with_tables
from scenarios.ageing.hindcast import report
from scenarios.ageing.hindcast.schema import Case, Findings
from scenarios.ageing.hindcast.services import ask_hindcast, latest_hindcast
from scenarios.results.freshness import freshness


@network_view(to_post=Right.COMPUTE)
def hindcast_page(request: NetworkRequest) -> HttpResponse:
    network, job = request.network, active_job(request.network, "hindcast")
    if request.method == "POST":
        return redirect(job or ask_hindcast(network, request.user))
    latest, asked = latest_hindcast(network), request.GET.get("record", "")
    is_number = asked.isascii() and asked.isdecimal()
    hindcast = (network.hindcasts.filter(pk=asked[:18]).first() if is_number else None) or latest
    context = freshness(network, hindcast) | {
        "hindcast": hindcast,
        "job": job,
        "has_newer": hindcast != latest and latest is not None,
    }
    if hindcast:
        context["answer"] = report.answer(hindcast.findings)
        context |= _cases(request, hindcast.findings)
    return render_with_tables(request, "ageing/hindcast.html", context)


def _cases(request: NetworkRequest, findings: Findings) -> dict[str, Any]:
    if not findings.cases:
        return {}
    horizons = {
        str(years): ngettext("%s year ahead", "%s years ahead", years) % years
        for years in sorted({case.years_ahead for case in findings.cases})
    }
    ahead, links = Reading(query=request.GET.dict()).pick("ahead", horizons, "bands")
    by_measure: dict[str, list[Case]] = defaultdict(list)
    for case in findings.cases:
        if str(case.years_ahead) == ahead:
            by_measure[findings.label(case)].append(case)
    return {
        "horizons": links,
        "charts": [(label, report.bands_chart(cases)) for label, cases in by_measure.items()],
        "table": report.cases_table(findings, request.network),
    }
