"""These operations of the API fit, read and publish versions of the ageing model."""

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
    """A back-test gives mean ranked probability scores after `year`; lower is better."""

    year: int
    scored_pairs: int
    model: float = Field(validation_alias="likelihood")
    counts: float
    no_change: float


class ChainOut(Output):
    kind: str
    """This is the component kind's code."""
    states: list[str]
    generator: list[list[float]]
    """The yearly rates, before the effects of covariates, are shaped (from, to)."""
    pairs: int
    """The chain was fitted on this many pairs of inspections."""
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
    """This says how repairs are handled. A model fitted as `maintained` cannot be published."""
    covariates: list[str] = Field(list(USUAL_COVARIATES), examples=[list(COVARIATES)])
    by_area: bool = True
    """The `counts` estimator weighs each pair by its deck area."""
    kind: str = ""
    """Given a component kind's code, the other kinds keep their published chains."""
    centre: str = ""
    road: str = ""
    family: str = ""
    """The centre, road and family are names, and filter the structures to learn from."""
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
    """List the versions of the ageing model, the latest first."""
    current = services.published_model(request.network)
    return paging.of(request.network.ageingmodels.all(), lambda model: _described(model, current))


@router.post("/models", response={202: JobOut}, auth=Bearer(Right.EDIT))
def fit_model(request: NetworkRequest, network: Path[str], fit: FitIn) -> JobOut:
    """Start a job that fits a new version, which is not used until it is published."""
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
    """Publish a version for all new results, and start the job that brings risk up to date."""
    try:
        services.publish(get_object_or_404(request.network.ageingmodels, version=version))
    except UserError as error:
        raise ConflictError(error) from error
    return job_out(submit_assessment(request.network, request.user))
