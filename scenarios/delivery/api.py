"""The API reads and records the delivery of the approved plan, and rolls it forward."""

from datetime import date
from typing import Annotated, Any, Literal

from django.http import Http404
from django.shortcuts import get_object_or_404
from ninja import File, Path, Query, Router, UploadedFile
from pydantic import Field

from bridgeapp.api.access import Bearer
from bridgeapp.api.errors import ConflictError
from bridgeapp.api.schemas import Input, Output, Page, Paging
from bridgeapp.errors import UserError
from bridgeapp.jobs.api import JobOut, job_out
from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.roles import Right
from bridgeapp.ui.formats import labelled
from inventory.importers.records import SourceFile
from inventory.importers.sheets import check_size
from scenarios.delivery import jobs
from scenarios.delivery.forms import RollForm
from scenarios.delivery.models import RECORDED
from scenarios.delivery.schema import DeliveryTotals, Status
from scenarios.delivery.services import plans
from scenarios.delivery.services.course import is_current, queue_updates
from scenarios.delivery.services.statuses import ChangedSinceError, StatusError, change_status
from scenarios.delivery.status_files import load_statuses
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.report.projects.reasons import treatments_of

router = Router(tags=["Delivery"])
Day = Annotated[date, Field(strict=False)]


class DeliveryOut(Output):
    scenario: int
    currency: str
    totals: DeliveryTotals
    is_chance_current: bool
    """False until a job has taken in the latest campaign and the latest status."""
    triggered: list[int]
    """The watched projects whose trigger an inspection has shown since the plan."""


class StatusIn(Input):
    """A field that is left out keeps its value."""

    status: Annotated[Status, Field(strict=False)] = Status.PLANNED
    contract_sum: float | None = Field(None, allow_inf_nan=False)
    contracted_on: Day | None = None
    started_on: Day | None = None
    done_on: Day | None = None
    final_cost: float | None = Field(None, allow_inf_nan=False)
    deferred_to: int | None = Field(None, ge=1900, le=2200)
    note: str = Field("", pattern=r"^[^\x00]*$")
    version: int | None = None
    """If given, the change is refused when the project is no longer at this version."""


class StatusOut(Output):
    id: int
    structure: str
    year: int
    treatment: str
    planned_cost: float
    status: Status
    contract_sum: float | None
    contracted_on: date | None
    started_on: date | None
    done_on: date | None
    done_in: int | None
    final_cost: float | None
    deferred_to: int | None
    note: str
    version: int


class RollIn(Input):
    """A field that is left out takes the value on which the form opens."""

    name: str = ""
    first_year: int | None = None
    last_year: int | None = None
    tolerance_pct: float | None = None


class ChangedOut(Output):
    changed: int


def _plan(request: NetworkRequest) -> SavedProgramme:
    if saved := plans.followed_plan(request.network):
        return saved
    raise Http404


def _status(project: Project) -> dict[str, Any]:
    delivery = plans.delivery_of(project)
    return {name: getattr(delivery, name) for name in (*RECORDED, "version")} | {
        "id": project.pk,
        "structure": project.number,
        "year": project.year,
        "treatment": treatments_of(project),
        "planned_cost": project.cost,
    }


@router.get("/delivery", response=DeliveryOut)
def read_delivery(request: NetworkRequest, network: Path[str]) -> Any:
    """The answer is 404 until a programme of projects is approved."""
    saved = _plan(request)
    return {
        "scenario": saved.scenario.pk,
        "currency": saved.currency,
        "totals": plans.totals_of(saved),
        "is_chance_current": is_current(saved.scenario.courses.first(), saved),
        "triggered": [project.pk for project, _rating in plans.triggered_projects(saved)],
    }


@router.get("/delivery/projects", response=Page[StatusOut])
def list_statuses(request: NetworkRequest, network: Path[str], paging: Query[Paging]) -> Any:
    return paging.of(plans.firm_projects(_plan(request)), _status)


@router.patch("/delivery/projects/{int:id}", response=StatusOut, auth=Bearer(Right.RECORD_WORKS))
def record_status(request: NetworkRequest, network: Path[str], id: int, given: StatusIn) -> Any:
    """A project that is done has its works in the inventory once, however often this is sent."""
    projects = plans.firm_projects(_plan(request))
    values = given.model_dump(exclude_unset=True, exclude={"version"})
    try:
        change_status(get_object_or_404(projects, pk=id), values, request.user, given.version)
    except ChangedSinceError as error:
        raise ConflictError(error) from error
    except StatusError as error:
        raise UserError(labelled(error.field, error)) from error
    queue_updates(request.network, request.user)
    return _status(projects.get(pk=id))


@router.post("/delivery/statuses", response=ChangedOut, auth=Bearer(Right.RECORD_WORKS))
def send_statuses(
    request: NetworkRequest,
    network: Path[str],
    file: File[UploadedFile],
    date_order: Literal["", "dmy", "mdy"] = "",
) -> Any:
    """The file is a spreadsheet with the columns of the Delivery page's list of projects."""
    saved, name = _plan(request), file.name or ""
    check_size(name, file.size or 0)
    changed = load_statuses(saved, SourceFile(name, file.read()), date_order, request.user)
    queue_updates(request.network, request.user)
    return {"changed": changed}


@router.post("/delivery/roll", response={202: JobOut}, auth=Bearer(Right.COMPUTE))
def roll_forward(request: NetworkRequest, network: Path[str], given: RollIn) -> JobOut:
    """The job's result is a draft programme."""
    saved = _plan(request)
    values = {name: value for name, value in given if value not in (None, "")}
    form = RollForm(RollForm.usual(saved) | values, saved)
    if faults := [labelled(name, errors[0]) for name, errors in form.errors.items()]:
        raise UserError(faults[0], faults[1:])
    return job_out(jobs.ask_roll(saved, request.user, form.cleaned_data))
