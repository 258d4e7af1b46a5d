"""The API's versions of the ageing model."""

from datetime import datetime
from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Path, Query, Router
from pydantic import Field

from bridgeapp.api.access import Bearer
from bridgeapp.api.errors import ConflictError, require_valid
from bridgeapp.api.schemas import Input, Output, Page, Paging
from bridgeapp.errors import UserError
from bridgeapp.jobs.api import JobOut, job_out
from bridgeapp.jobs.services import submit_assessment
from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.roles import Right
from scenarios.ageing import tables, verdicts
from scenarios.ageing.forms import FitForm
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import COVARIATES, USUAL_COVARIATES, Estimator, RepairHandling
from scenarios.ageing.services import versions as services

router = Router(tags=["Ageing models"])


class BacktestOut(Output):
    """Mean ranked probability scores on the inspections after `year`; lower is better."""

    year: int
    scored_pairs: int
    model: float = Field(validation_alias="likelihood")
    counts: float
    no_change: float


class ChainOut(Output):
    kind: str
    """The component kind's code."""
    states: list[str]
    generator: list[list[float]]
    """Yearly rates by (from, to), before the effects of covariates."""
    pairs: int
    """Of inspections, that it was fitted on."""
    converged: bool


class ModelOut(Output):
    version: int
    description: str
    created_at: datetime
    is_in_use: bool
    is_stale: bool
    """The inventory has changed since it was fitted."""
    verdict: str
    backtest: BacktestOut | None
    chains: list[ChainOut]


class FitIn(Input):
    name: str = ""
    estimator: str = Field(Estimator.LIKELIHOOD.value, examples=Estimator.values[:3])
    treatment: str = Field(RepairHandling.LEAVE_OUT.value, examples=RepairHandling.values)
    """Of repairs. A model fitted as `maintained` cannot be published."""
    covariates: list[str] = Field(list(USUAL_COVARIATES), examples=[list(COVARIATES)])
    by_area: bool = True
    """How the `counts` estimator weighs pairs."""
    kind: str = ""
    """One component kind's code; the others then keep their published chains."""
    centre: str = ""
    road: str = ""
    family: str = ""
    """By name. With the two above, the structures to learn from."""
    backtest_year: int | None = Field(None, examples=[None])


def _described(model: AgeingModel, current: AgeingModel | None) -> dict[str, Any]:
    chains = [
        ChainOut(
            kind=code,
            states=chain.states,
            generator=chain.generator,
            pairs=chain.pairs,
            converged=chain.converged,
        )
        for code, chain in sorted(model.chain_by_kind.items())
    ]
    return {
        "version": model.version,
        "description": tables.describe(model),
        "created_at": model.created_at,
        "is_in_use": model == current,
        "is_stale": model.is_stale,
        "verdict": " ".join(verdicts.verdict(model)),
        "backtest": model.backtest_scores,
        "chains": chains,
    }


@router.get("/models", response=Page[ModelOut])
def list_models(request: NetworkRequest, network: Path[str], paging: Query[Paging]) -> Any:
    """The latest first."""
    current = services.published_model(request.network)
    return paging.of(request.network.ageingmodels.all(), lambda model: _described(model, current))


@router.post("/models", response={202: JobOut}, auth=Bearer(Right.EDIT))
def fit_model(request: NetworkRequest, network: Path[str], fit: FitIn) -> JobOut:
    """The job's result is a new version, which is not used until it is published."""
    form = FitForm(fit.model_dump(), request.network)
    require_valid(form)
    origin_url = request.network.url("model-create")
    return job_out(services.ask_fit(request.network, request.user, form.fit_request(), origin_url))


@router.get("/models/{int:version}", response=ModelOut)
def read_model(request: NetworkRequest, network: Path[str], version: int) -> Any:
    model = get_object_or_404(request.network.ageingmodels, version=version)
    return _described(model, services.published_model(request.network))


@router.post("/models/{int:version}/publish", response={202: JobOut}, auth=Bearer(Right.EDIT))
def publish_model(request: NetworkRequest, network: Path[str], version: int) -> JobOut:
    """New results use it from now on. The job brings risk up to date."""
    try:
        services.publish(get_object_or_404(request.network.ageingmodels, version=version))
    except UserError as error:
        raise ConflictError(error) from error
    return job_out(submit_assessment(request.network, request.user))
