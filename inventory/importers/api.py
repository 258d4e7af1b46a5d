"""The API's uploads: files are sent, previewed by a job, then stored or discarded."""

from datetime import datetime
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from ninja import File, Path, Query, Router, UploadedFile

from bridgeapp.api.access import Bearer
from bridgeapp.api.errors import ConflictError, require_valid
from bridgeapp.api.schemas import Output, Page, Paging
from bridgeapp.jobs.api import JobOut, job_out
from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.roles import Right
from inventory.forms.uploads import UploadForm
from inventory.importers.records import SourceFile
from inventory.importers.uploads import discard, receive
from inventory.jobs import submit_import, submit_preview
from inventory.models import Upload, UploadFile
from inventory.tables.changes import ChangeWording

router = Router(tags=["Uploads"], auth=Bearer(Right.EDIT))


class Counts(Output):
    """Of rows, but for `retired`, which counts structures."""

    new: int
    changed: int
    unchanged: int
    rejected: int
    retired: int


class FileOut(Output):
    name: str
    counts: Counts | None
    """What storing it would do; null until the upload is previewed."""
    questions: list[str]
    """What the file leaves open. Answer on the upload's page; the mapping is then remembered."""
    notices: list[str]


class UploadOut(Output):
    id: int
    created_at: datetime
    is_previewed: bool
    page_url: str
    files: list[FileOut]


class FaultOut(Output):
    file: str
    sheet: str
    row: int
    """As a spreadsheet numbers it."""
    column: str
    value: str
    reason: str
    blocks: bool
    """False for a row that is set aside while another row stands for it."""


class WarningOut(Output):
    file: str
    number: str
    """The structure's; empty if it concerns the whole file."""
    text: str


class ReplacedOut(Output):
    file: str
    number: str
    text: str
    """The stored value, then the file's."""


def _file(file: UploadFile, is_previewed: bool) -> FileOut:
    return FileOut(
        name=file.file_name,
        counts=file.counts if is_previewed else None,
        questions=[text for survey in file.surveys for text in survey["questions"].values()],
        notices=file.notices,
    )


def _upload(upload: Upload) -> dict[str, Any]:
    files = [_file(file, upload.is_previewed) for file in upload.files.all()]
    return vars(upload) | {"page_url": upload.get_absolute_url(), "files": files}


def _findings(request: NetworkRequest, id: int, name: str) -> list[dict[str, Any]]:
    files = get_object_or_404(request.network.uploads, pk=id).files.all()
    return [finding | {"file": file.file_name} for file in files for finding in getattr(file, name)]


@router.get("/uploads", response=Page[UploadOut])
def list_uploads(request: NetworkRequest, network: Path[str], paging: Query[Paging]) -> Any:
    """List the uploads that wait to be stored or discarded."""
    return paging.of(request.network.uploads.all(), _upload)


@router.post("/uploads", response={202: JobOut})
def send_files(
    request: NetworkRequest, network: Path[str], files: File[list[UploadedFile]]
) -> JobOut:
    """Send files to be previewed. Nothing is stored yet; the job's result is the upload."""
    require_valid(UploadForm({}, MultiValueDict({"uploads": list(files)})))
    sources = [SourceFile(file.name or "", file.read()) for file in files]
    upload = receive(request.network, request.user, sources)
    return job_out(submit_preview(upload, request.user, request.network.url("campaigns")))


@router.get("/uploads/{int:id}", response=UploadOut)
def read_upload(request: NetworkRequest, network: Path[str], id: int) -> Any:
    return _upload(get_object_or_404(request.network.uploads, pk=id))


@router.get("/uploads/{int:id}/faults", response=Page[FaultOut])
def list_faults(request: NetworkRequest, network: Path[str], id: int, paging: Query[Paging]) -> Any:
    """List the reasons why rows of an upload cannot be stored."""
    return paging.of(_findings(request, id, "faults"))


@router.get("/uploads/{int:id}/warnings", response=Page[WarningOut])
def list_warnings(
    request: NetworkRequest, network: Path[str], id: int, paging: Query[Paging]
) -> Any:
    """List what an upload would store but deserves a look, such as works that need their day."""
    return paging.of(_findings(request, id, "warnings"))


@router.get("/uploads/{int:id}/replaced", response=Page[ReplacedOut])
def list_replaced(
    request: NetworkRequest, network: Path[str], id: int, paging: Query[Paging]
) -> Any:
    """List the stored values that an upload would replace: the first 1,000 of each file."""
    wording = ChangeWording(request.network)
    found = _findings(request, id, "replaced")
    return paging.of(found, lambda value: value | {"text": wording.line(value["entry"])})


@router.post("/uploads/{int:id}/store", response={202: JobOut})
def store_upload(
    request: NetworkRequest, network: Path[str], id: int, skip_bad_rows: bool = False
) -> JobOut:
    """Store a previewed upload. Unless `skip_bad_rows`, one blocking fault stores nothing.

    If the inventory has since changed what it would do, the job fails and renews the preview.
    """
    upload = get_object_or_404(request.network.uploads, pk=id)
    if not upload.is_previewed:
        raise ConflictError(
            _("This upload has no preview yet. Wait for its job, or answer its questions.")
        )
    return job_out(submit_import(upload, request.user, skip_bad_rows))


@router.delete("/uploads/{int:id}", response={204: None})
def discard_upload(request: NetworkRequest, network: Path[str], id: int) -> None:
    """Discard an upload, and cancel its import if that is under way. One already stored is gone."""
    if not discard(request.network, id):
        raise Http404
