"""The Risk page, and a structure's page with its risk."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.ui.tables import render_with_tables
from inventory.views.structures import structure_context
from scenarios.freshness import freshness
from scenarios.programmes.tables import latest_planned_works
from scenarios.risk import figures
from scenarios.risk.bands import BAND_NAMES, UNASSESSED, describe_band
from scenarios.risk.cartography import Cartography
from scenarios.risk.forms import RiskFilter
from scenarios.risk.models import Stake
from scenarios.risk.tables import RiskTable


@network_view()
def risk_page(request: NetworkRequest) -> HttpResponse:
    network = request.network
    assessment = network.assessments.first()
    context = freshness(network, assessment)
    if assessment is None or not context["has_inspections"]:
        return render(request, "risk/page.html", context)
    wanted = RiskFilter(request.GET, assessment.years)
    year = wanted.chosen["year"]
    cartography = Cartography(assessment, wanted.chosen["stake"])
    everything = cartography.table(year)
    shown = wanted.narrow(everything)
    unlocated = int(everything["latitude"].isna().sum())
    counts = cartography.band_counts[:, assessment.years.index(year)].tolist()
    context |= {
        "assessment": assessment,
        "chosen": wanted.chosen,
        "stakes": Stake.choices,
        "now": cartography.totals(assessment.first_year),
        "then": cartography.totals(year),
        "cells": cartography.cells(year),
        "bands": [(band, *describe_band(band), counts[band]) for band in range(len(BAND_NAMES))],
        "unlocated": unlocated,
        "unassessed": int((everything["band"] == UNASSESSED).sum()),
        "is_narrowed": len(shown) < len(everything),
        "map": figures.risk_map(network, shown, everything)
        if unlocated < len(everything)
        else None,
        "bands_chart": figures.bands_chart(cartography),
        "table": RiskTable(shown, network),
    }
    return render_with_tables(request, "risk/page.html", context)


@network_view()
def structure_page(request: NetworkRequest, pk: int) -> HttpResponse:
    structure = get_object_or_404(request.network.structures, pk=pk)
    assessment = request.network.assessments.first()
    context = structure_context(request, structure) | freshness(request.network, assessment)
    context |= latest_planned_works(structure)
    if assessment and not structure.is_retired:
        chosen = RiskFilter(request.GET, assessment.years).chosen
        cartography = Cartography(assessment, chosen["stake"])
        figures.add_forecast(context["history_chart"], assessment, structure)
        context |= {
            "chosen": chosen,
            "stakes": Stake.choices,
            "risk": cartography.of_structure(structure),
            "component_risks": cartography.of_components(structure, chosen["year"]),
        }
    return render_with_tables(request, "risk/structure.html", context)
