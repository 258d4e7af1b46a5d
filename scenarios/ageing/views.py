"""The Ageing page, and the forms that make and publish a version."""

from dataclasses import replace
from typing import Any

import numpy as np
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
from models_engine import markov
from scenarios.ageing import figures, tables, verdicts
from scenarios.ageing.forms import FitForm, MatrixForm
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import PUBLISHED, Estimator, FitRequest
from scenarios.ageing.services import versions as services
from scenarios.ageing.services.chains import restored
from scenarios.results.freshness import freshness

USUAL_STEP_YEARS = 5


@network_view()
def ageing(request: NetworkRequest) -> HttpResponse:
    network = request.network
    current, versions = (
        services.published_model(network),
        list(network.ageingmodels.select_related("user")),
    )
    model = next(
        (each for each in versions if str(each.version) == request.GET.get("version")), current
    )
    is_kept = model is not None and not (model == current and model.is_automatic)
    context: dict[str, Any] = {"model": model, "current": current, **freshness(network, model)}
    if is_kept:
        context["is_stale"] = False
    if model:
        context |= _chain_context(request, model, current) | {
            "description": tables.describe(model),
            "verdict": verdicts.verdict(model),
            "calibration_chart": model.backtest and figures.calibration_chart(model.backtest),
            "versions": tables.VersionTable(
                [tables.version_row(each, current) for each in versions], network
            ),
        }
    return render_with_tables(request, "ageing/model.html", context)


def _for_family(chain: dict[str, Any], family: str) -> markov.ChainFit:
    """The family's rates, whose errors include those of its effects."""
    fit = restored(chain)
    for effect in (each for each in fit.effects if each.name == f"family:{family}"):
        covariance = fit.log_rate_covariance + np.diag(effect.errors**2)
        return replace(fit, rates=fit.rates * np.exp(effect.slopes), log_rate_covariance=covariance)
    return fit


def _chain_context(
    request: NetworkRequest, model: AgeingModel, current: AgeingModel | None
) -> dict[str, Any]:
    known = list(request.network.component_kinds.values_list("code", flat=True))
    codes = sorted(
        model.chains, key=lambda code: known.index(code) if code in known else len(known)
    )
    code = next(
        each for each in (request.GET.get("kind"), model.request["kind"], codes[0]) if each in codes
    )
    chain, family = model.chains[code], request.GET.get("family", "")
    fit = _for_family(chain, family)
    fits = {str(model): fit}
    if (
        current
        and current != model
        and current.chains.get(code, {}).get("states") == chain["states"]
    ):
        fits[_("%s, in use") % current] = _for_family(current.chains[code], family)
    years = max(round(chain["usual_interval_years"] or USUAL_STEP_YEARS), 1)
    return {
        "kinds": [(each, _(model.chains[each]["name"])) for each in codes],
        "kind": code,
        "families": [each.name[7:] for each in fit.effects if each.name.startswith("family:")],
        "family": family,
        "chain": chain,
        "step_years": years,
        "matrix": figures.matrix_cells(chain, fit, years),
        "years_chart": figures.years_in_grade_chart(chain, fits),
        "shares_chart": figures.shares_chart(chain, fit) if len(fit.rates) else None,
        "checks": list(verdicts.checks(chain)),
        "rates": tables.RateTable(list(tables.rate_rows(chain, fit)), request.network),
        "effects": tables.effect_table(chain, fit, request.network),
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
        (each for each in kinds if each.code == request.GET.get("kind")),
        kinds[0] if kinds else None,
    )
    if kind is None:
        return redirect(request.network.url("ageing"))
    offered = PUBLISHED if kind.scale.code == "iqoa" else {}
    reference = markov.transition_matrices(
        np.array(kind.scale.reference_generator), np.array([USUAL_STEP_YEARS])
    )[0]
    name, matrix, years = offered.get(
        request.GET.get("start", ""), ("", reference, USUAL_STEP_YEARS)
    )
    form = MatrixForm(posted(request), kind, matrix, step_years=years, name=str(name))
    if form.is_valid():
        if rows := form.rescaled_rows():
            messages.info(
                request, _("These rows were rescaled to add up to 1: %s.") % ", ".join(rows)
            )
        chosen = {each: form.cleaned_data[each] for each in ("step_years", "treatment", "name")}
        typed = {
            "estimator": Estimator.MATRIX,
            "kind": kind.code,
            "matrix": form.matrix.tolist(),
            "covariates": [],
        }
        return _submit(request, FitRequest.model_validate(chosen | typed))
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
