"""Asking, reading, exporting, approving and deleting: the same for scenarios and for studies."""

from collections.abc import Callable
from typing import Any, Literal

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Path, Query, Router

from bridgeapp.api.access import Bearer
from bridgeapp.api.errors import ConflictError
from bridgeapp.api.schemas import Page, Paging, file_of
from bridgeapp.errors import UserError
from bridgeapp.jobs.api import JobOut, job_out
from bridgeapp.networks.access import NetworkRequest, require
from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Reading
from bridgeapp.ui.spreadsheets import XLSX
from inventory.exports import GEOJSON
from scenarios.models import PROGRAMME, Scenario
from scenarios.pages import services
from scenarios.pages.api import schemas
from scenarios.pages.downloads import scenario_download
from scenarios.pages.kinds import KINDS, kinds_under
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.projects.records import ProjectOut, layer_of, listed, record_of
from scenarios.programmes.schema.projects import Standing
from scenarios.questions.services import ask

AS_WORKBOOK = Reading("xlsx")
"""The fullest reading: a page leaves some tables to its links, and a PDF cuts long ones short."""


def _find(request: NetworkRequest, route: str, id: int) -> Scenario:
    return get_object_or_404(request.network.scenarios, pk=id, kind__in=kinds_under(route))


def _download(scenario: Scenario, export: str) -> HttpResponse:
    if (file := scenario_download(scenario, export)) is None:
        raise Http404
    return file


def _router(route: str, plural: str) -> Router:
    router, kinds = Router(tags=[plural.title()]), kinds_under(route)

    def operation(method: str, path: str, name: str, **options: Any) -> Callable[..., Any]:
        options.update(operation_id=name, url_name=name, summary=name.replace("_", " ").title())
        return router.api_operation([method], f"/{plural}{path}", **options)

    @operation("GET", "", f"list_{plural}", response=Page[schemas.ResultSummary])
    def list_all(
        request: NetworkRequest, network: Path[str], paging: Query[Paging], kind: str | None = None
    ) -> Any:
        """The latest first."""
        wanted = kinds if kind is None else [known(kind)]
        found = request.network.scenarios.filter(kind__in=wanted).order_by("-pk")
        return paging.of(found, schemas.summary_of)

    def known(kind: str) -> str:
        if kind not in kinds:
            raise UserError(_("The kind must be one of: %s.") % ", ".join(kinds))
        return kind

    @operation("POST", "", f"ask_{route}", response={202: JobOut}, auth=Bearer(Right.COMPUTE))
    def ask_question(
        request: NetworkRequest, network: Path[str], question: schemas.QuestionIn
    ) -> JobOut:
        """The inputs are checked at once; the job's result is the answer."""
        kind = kinds[known(question.kind)]
        require(request, kind.right)
        inputs = kind.form.checked(request.network, question.inputs)
        return job_out(ask(request.network, request.user, question.kind, inputs, kind.label))

    @operation("GET", "/{int:id}", f"read_{route}", response=schemas.ResultOut)
    def read(request: NetworkRequest, network: Path[str], id: int) -> Any:
        scenario = _find(request, route, id)
        return schemas.result_of(scenario, services.document_of(scenario, AS_WORKBOOK))

    @operation("GET", "/{int:id}/tables/{name}", f"read_{route}_table", response=schemas.TablePage)
    def read_table(
        request: NetworkRequest, network: Path[str], id: int, name: str, paging: Query[Paging]
    ) -> Any:
        """One of the tables that the result lists."""
        table = services.document_of(_find(request, route, id), AS_WORKBOOK).tables.get(name)
        if table is None:
            raise Http404
        headings = schemas.headings_of(table)
        page = paging.of(
            table.rows, lambda row: [schemas.plain(row.get_cell_value(key)) for key in headings]
        )
        return page | {"columns": list(headings.values())}

    @operation(
        "GET",
        "/{int:id}/paper.pdf",
        f"read_{route}_paper",
        openapi_extra=file_of("application/pdf"),
    )
    def read_paper(request: NetworkRequest, network: Path[str], id: int) -> HttpResponse:
        return _download(_find(request, route, id), "paper.pdf")

    @operation(
        "GET", "/{int:id}/workbook.xlsx", f"read_{route}_workbook", openapi_extra=file_of(XLSX)
    )
    def read_workbook(request: NetworkRequest, network: Path[str], id: int) -> HttpResponse:
        return _download(_find(request, route, id), "workbook.xlsx")

    @operation(
        "DELETE", "/{int:id}", f"delete_{route}", response={204: None}, auth=Bearer(Right.COMPUTE)
    )
    def delete(request: NetworkRequest, network: Path[str], id: int) -> None:
        scenario = _find(request, route, id)
        require(request, KINDS[scenario.kind].right)
        try:
            services.delete(scenario, request.user)
        except UserError as error:
            raise ConflictError(error) from error

    return router


scenarios, studies = _router("scenario", "scenarios"), _router("study", "studies")


@scenarios.post(
    "/scenarios/{int:id}/approve", response=schemas.ResultSummary, auth=Bearer(Right.APPROVE)
)
def approve_scenario(request: NetworkRequest, network: Path[str], id: int) -> Any:
    """It can then never be deleted. The programme approved last is the network's."""
    services.approve(_find(request, "scenario", id), request.user)
    return schemas.summary_of(_find(request, "scenario", id))


def _programme(request: NetworkRequest, id: int) -> SavedProgramme:
    return SavedProgramme(get_object_or_404(request.network.scenarios, pk=id, kind=PROGRAMME))


@scenarios.get("/scenarios/{int:id}/projects", response=Page[ProjectOut])
def list_projects(
    request: NetworkRequest,
    network: Path[str],
    id: int,
    paging: Query[Paging],
    standing: Standing | None = None,
) -> Any:
    """The firm projects by year, then the structures not funded, then the watch list."""
    saved = _programme(request, id)
    return paging.of(listed(saved, standing), lambda project: record_of(project, saved))


@scenarios.get("/scenarios/{int:id}/projects.geojson", openapi_extra=file_of(GEOJSON))
def read_projects_layer(request: NetworkRequest, network: Path[str], id: int) -> HttpResponse:
    """The firm projects and the watch list, as points."""
    return HttpResponse(layer_of(_programme(request, id)), content_type=GEOJSON)


@scenarios.get("/scenarios/{int:id}/papers/{name}", openapi_extra=file_of("application/pdf"))
def read_named_paper(
    request: NetworkRequest,
    network: Path[str],
    id: int,
    name: Literal["paper", "handback", "chapter"],
    format: Literal["pdf", "docx"] = "pdf",
) -> HttpResponse:
    """The board paper, the handback report or, on NBI's scale, the US plan's bridge chapter."""
    return _download(_find(request, "scenario", id), f"{name}.{format}")
