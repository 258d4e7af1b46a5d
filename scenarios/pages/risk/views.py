"""These views serve the Risk page and the points that its maps draw, and save its filters."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_POST

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.ui import charts
from bridgeapp.ui.maps import map_points
from bridgeapp.ui.spreadsheets import download
from bridgeapp.ui.tables import render_with_tables
from inventory.exports import GEOJSON
from inventory.models.structures import structure_title
from scenarios.pages.risk.forms import PICKED, RiskFilter, SavedViewForm
from scenarios.pages.risk.panes import build_pane
from scenarios.pages.structure.sheets import MOST_SHEETS, sheets_download
from scenarios.results.freshness import freshness
from scenarios.risk import figures
from scenarios.risk.models import CONTRACT, VIEWS
from scenarios.risk.services.assessment import latest_assessment
from scenarios.risk.services.cartography import structures_of
from scenarios.risk.tables import RiskTable


@network_view()
def risk_page(request: NetworkRequest) -> HttpResponse:
    network = request.network
    assessment = latest_assessment(network)
    context = freshness(network, assessment)
    if assessment is None or not context["has_inspections"]:
        return render(request, "risk/page.html", context)
    wanted = RiskFilter(request.GET, network, assessment)
    chosen = wanted.chosen
    leader = 2 if chosen["compare"] and chosen["side"] == 2 else 1
    panes = {leader: build_pane(network, assessment, wanted, leader)}
    if chosen["compare"]:
        panes[3 - leader] = build_pane(network, assessment, wanted, 3 - leader, panes[leader])
    pane = panes[1]
    shown, cartography = pane.shown, pane.cartography
    classes = wanted.class_range.label if wanted.class_range else ""
    table = RiskTable(shown, network, chosen["stake"], pane.year, classes, pane.programme)
    if request.GET.get("export") == "sheets.pdf" and len(shown):
        return sheets_download(
            network,
            table.data.data.index[:MOST_SHEETS].tolist(),
            cartography,
            pane.year,
            wanted.perimeter_name,
        )
    if request.GET.get("export") == "risk.geojson":
        return download(table.geojson(), f"{table.file_name}.geojson", GEOJSON)
    weights = shown["weight"].reindex(cartography.structures, fill_value=0).to_numpy(float)
    of_deck = network.units.worded(_("m² of deck"))
    context |= {
        "assessment": assessment,
        "filter": wanted,
        "chosen": chosen,
        "stake_label": dict(VIEWS)[chosen["stake"]],
        "is_contract": chosen["stake"] == CONTRACT,
        "classes": classes,
        "picked": " ".join(PICKED),
        "is_picked": any(chosen[name] is not None for name in PICKED if name != "side"),
        "selected": shown["weight"].sum() if len(shown) < len(pane.counted) else None,
        "pane": pane,
        "second": panes.get(2),
        "unit": of_deck if chosen["measure"] else _("structures"),
        "has_map": structures_of(network)["latitude"].notna().any(),
        "bands_chart": figures.bands_chart(
            cartography, weights, of_deck if chosen["measure"] else _("Structures")
        ),
        "strip_chart": figures.strip_chart(shown, chosen["stake"], network.units),
        "table": table,
        "most_sheets": MOST_SHEETS,
        "saved_views": network.saved_views.filter(user=request.user),
    }
    return render_with_tables(request, "risk/page.html", context)


@network_view()
@cache_control(private=True, no_cache=True)
def points(request: NetworkRequest) -> HttpResponse:
    """Return every structure in service, in the order of the page's codes."""
    rows = structures_of(request.network)
    names = (rows[name].tolist() for name in ("number", "name", "carries", "crosses"))
    texts = (
        f"<b>{charts.plain(number)}</b><br>{charts.plain(structure_title(*rest))}"
        for number, *rest in zip(*names, strict=True)
    )
    return JsonResponse(map_points(request.network, rows, texts))


@network_view()
@require_POST
def save_view(request: NetworkRequest) -> HttpResponse:
    """Views are personal, so every role may keep some."""
    form, views = SavedViewForm(request.POST), request.network.saved_views
    query = QueryDict(request.POST.get("query", "")).urlencode()[:2000]
    if form.is_valid():
        name = form.cleaned_data["name"]
        namesakes = views.filter(user=request.user, name=name)
        if namesakes.exclude(query=query).exists() and not request.POST.keys() & {
            "forget",
            "replace",
        }:
            text = _("You have another view named “%s”. Choose a new name, or tick “Replace”.")
            messages.warning(request, text % name)
        else:
            namesakes.delete()
            if "forget" not in request.POST:
                views.create(user=request.user, name=name, query=query)
    return redirect(f"{request.network.url('risk')}?{query}")
