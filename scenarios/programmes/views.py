"""Pages to list scenarios, ask for a programme and read it."""

from django.contrib import messages
from django.db.models import Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.services import submit
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import posted
from bridgeapp.ui.tables import render_with_tables
from inventory.models import ComponentKind
from scenarios.freshness import freshness
from scenarios.programmes import figures, tables
from scenarios.programmes.comparison import headline
from scenarios.programmes.forms import ProgrammeForm
from scenarios.programmes.models import Method
from scenarios.risk.models import Stake

USUAL_BUDGET_A_M2 = 10
"""Only fills the form: about 0.4 % of the replacement value a year."""


@network_view()
def scenario_list(request: NetworkRequest) -> HttpResponse:
    network = request.network
    rows = [tables.scenario_row(scenario) for scenario in network.scenarios.all()]
    context = {
        "table": tables.ScenarioTable(rows, network),
        "jobs": network.jobs.filter(kind="plan", state__in=Job.ACTIVE),
        **freshness(network, None),
    }
    return render_with_tables(request, "programmes/list.html", context)


def _usual_budget(network: Network) -> float:
    area = network.structures.filter(is_retired=False).aggregate(area=Sum("deck_area_m2"))["area"]
    return float(f"{max((area or 0) * USUAL_BUDGET_A_M2, 500_000):.2g}")


@network_view(Right.COMPUTE)
def scenario_create(request: NetworkRequest) -> HttpResponse:
    network = request.network
    initial = ProgrammeForm.defaults(network) | {"budget": _usual_budget(network)}
    copied = request.GET.get("copy", "")
    if copied.isdecimal():
        initial |= get_object_or_404(network.scenarios, pk=copied[:18]).inputs
    form = ProgrammeForm(network, posted(request), initial=initial)
    if form.is_valid():
        title = _("Computing a works programme")
        return redirect(
            submit(network, request.user, "plan", title, request.path, form.cleaned_data)
        )
    return render(request, "programmes/form.html", {"form": form, **freshness(network, None)})


@network_view()
def scenario_page(request: NetworkRequest, pk: int) -> HttpResponse:
    network = request.network
    scenario = get_object_or_404(network.scenarios, pk=pk)
    outcome = scenario.outcome
    method = Method.RANKING if request.GET.get("method") == Method.RANKING else Method.OPTIMISED
    year = next((year for year in outcome["years"] if str(year) == request.GET.get("year")), None)
    works = scenario.works.filter(method=method, **({"year": year} if year else {}))
    actions = [
        action | {"unit": ComponentKind.Unit(action["unit"]).label}
        for action in scenario.assumptions["actions"]
    ]
    context = {
        "scenario": scenario,
        "stake": Stake(scenario.inputs["stake"]),
        "figures": headline(outcome),
        "method": method,
        "methods": Method.choices[1:],
        "year": year,
        "cartography": scenario.assessments.filter(method=method)
        .values_list("pk", flat=True)
        .first(),
        "unfunded": outcome[method]["unfunded_urgent"],
        "actions": actions,
        "has_placeholders": not all(action["is_confirmed"] for action in actions),
        "high_risk_chart": figures.trajectory_chart(
            outcome, "high_risks", _("Components, expected")
        ),
        "exposure_chart": figures.trajectory_chart(
            outcome, "exposure_by_year", _("Sum of criticalities")
        ).update_yaxes(rangemode="normal"),
        "area_chart": figures.trajectory_chart(
            outcome, "high_risk_area_m2", _("m² of deck, expected")
        ),
        "spend_chart": figures.spend_chart(scenario),
        "years_table": tables.YearTable(
            list(tables.year_rows(outcome, method)), network, scenario.currency
        ),
        "works_table": tables.WorksTable(works, network, scenario.currency),
    }
    return render_with_tables(request, "programmes/scenario.html", context)


@network_view(Right.COMPUTE)
@require_POST
def scenario_delete(request: NetworkRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk)
    if scenario.approved_at:
        messages.error(request, _("An approved scenario cannot be deleted."))
        return redirect(scenario)
    scenario.delete()
    messages.success(request, _("“%s” was deleted.") % scenario)
    return redirect(request.network.url("scenarios"))


@network_view(Right.APPROVE)
@require_POST
def scenario_approve(request: NetworkRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(request.network.scenarios, pk=pk)
    scenario.approved_at = timezone.now()
    scenario.save(update_fields=["approved_at"])
    return redirect(scenario)
