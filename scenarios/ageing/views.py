"""These views show the ageing model, and make and publish its versions."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.errors import UserError
from bridgeapp.jobs.services import submit_assessment
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import posted
from bridgeapp.ui.tables import render_with_tables
from scenarios.ageing import figures, tables, verdicts
from scenarios.ageing.forms import FitForm, MatrixForm
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import PUBLISHED, USUAL_STEP_YEARS, FitRequest
from scenarios.ageing.services import versions as services
from scenarios.ageing.services.summaries import (
    mean_years_in_state,
    reference_matrix,
    summarise_chain,
)
from scenarios.results.freshness import freshness


@network_view()
def ageing(request: NetworkRequest) -> HttpResponse:
    network = request.network
    current, versions = (
        services.published_model(network),
        list(network.ageingmodels.select_related("user")),
    )
    model = next(
        (stored for stored in versions if str(stored.version) == request.GET.get("version")),
        current,
    )
    is_kept = model is not None and not (model == current and model.is_automatic)
    context: dict[str, Any] = {"model": model, "current": current, **freshness(network, model)}
    if is_kept:
        context["is_stale"] = False
    if model:
        backtest = model.backtest_scores
        context |= _chain_context(request, model, current) | {
            "description": tables.describe(model),
            "is_comparable": current and verdicts.are_comparable(model, current),
            "is_from_a_part": any(getattr(model.fit_request, name) for name in verdicts.PARTS),
            "verdict": verdicts.verdict(model),
            "calibration_chart": backtest and figures.calibration_chart(backtest),
            "versions": tables.VersionTable(
                [tables.version_row(stored, current) for stored in versions], network
            ),
        }
    return render_with_tables(request, "ageing/model.html", context)


def _chain_context(
    request: NetworkRequest, model: AgeingModel, current: AgeingModel | None
) -> dict[str, Any]:
    chains = model.chain_by_kind
    known = list(request.network.component_kinds.values_list("code", flat=True))
    codes = sorted(chains, key=lambda code: known.index(code) if code in known else len(known))
    preferred = request.GET.get("kind", ""), model.fit_request.kind, codes[0]
    code = next(code for code in preferred if code in codes)
    chain, family = chains[code], request.GET.get("family", "")
    summary = summarise_chain(chain, family)
    stays_by_version = {str(model): summary.mean_years}
    in_use = current.chain_by_kind.get(code) if current and current != model else None
    if in_use and in_use.states == chain.states:
        stays_by_version[_("%s, in use") % current] = mean_years_in_state(in_use, family)
    bands = summary.share_bands
    return {
        "kinds": [(code, _(chains[code].name)) for code in codes],
        "kind": code,
        "families": chain.families,
        "family": family,
        "drops_family": verdicts.drops_family(model, code),
        "chain": chain,
        "step_years": summary.step_years,
        "matrix": figures.matrix_cells(chain, summary.matrix),
        "years_chart": figures.years_in_grade_chart(chain, stays_by_version),
        "shares_chart": None if bands is None else figures.shares_chart(chain, bands),
        "checks": list(verdicts.checks(chain)),
        "rates": tables.RateTable(list(tables.rate_rows(chain, summary.moves)), request.network),
        "effects": tables.effect_table(chain, request.network),
    }


def _submit(request: NetworkRequest, asked: FitRequest) -> HttpResponse:
    return redirect(services.ask_fit(request.network, request.user, asked, request.path))


@network_view(Right.EDIT)
def model_create(request: NetworkRequest) -> HttpResponse:
    form = FitForm(posted(request), request.network)
    if form.is_valid():
        return _submit(request, form.fit_request())
    return render(
        request,
        "ui/form_page.html",
        {"form": form, "title": _("Fit a new version"), "submit": _("Fit")},
    )


@network_view(Right.EDIT)
def matrix_create(request: NetworkRequest) -> HttpResponse:
    kinds = list(request.network.component_kinds.select_related("scale"))
    kind = next(
        (kind for kind in kinds if kind.code == request.GET.get("kind")),
        kinds[0] if kinds else None,
    )
    if kind is None:
        return redirect(request.network.url("ageing"))
    offered = PUBLISHED if kind.scale.code == "iqoa" else {}
    name, matrix, years = offered.get(
        request.GET.get("start", ""), ("", reference_matrix(kind), USUAL_STEP_YEARS)
    )
    form = MatrixForm(posted(request), kind, matrix, step_years=years, name=str(name))
    if form.is_valid():
        if rows := form.rescaled_rows():
            messages.info(
                request, _("These rows were rescaled to add up to 1: %s.") % ", ".join(rows)
            )
        return _submit(request, form.fit_request())
    return render(
        request,
        "ageing/matrix_form.html",
        {"form": form, "kind": kind, "kinds": kinds, "offered": offered},
    )


@network_view(Right.EDIT)
@require_POST
def model_publish(request: NetworkRequest, pk: int) -> HttpResponse:
    model = get_object_or_404(request.network.ageingmodels, pk=pk)
    try:
        services.publish(model)
    except UserError as error:
        messages.error(request, str(error))
    else:
        submit_assessment(request.network, request.user)
        messages.success(request, _("New results now use model %s.") % model)
    return redirect(model)
