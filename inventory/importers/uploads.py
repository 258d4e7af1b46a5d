"""Uploads that wait in the browser for their mapping, their preview and their confirmation."""

import zlib
from collections.abc import Sequence
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report, between
from bridgeapp.jobs.services import cancel
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from inventory.importers.archives import unpacked
from inventory.importers.mapping import Instructions, Mapping
from inventory.importers.reading import read_file, require_storable
from inventory.importers.records import FileBatch, SourceFile
from inventory.importers.services import Imported, preview_batches, store_batches
from inventory.models import Upload, UploadFile

KEPT_FOR = timedelta(days=30)
REPORTED = ["counts", "faults", "notices", "warnings", "replaced", "rejected_rows"]


@transaction.atomic
def receive(network: Network, user: User | None, files: Sequence[SourceFile]) -> Upload:
    network.uploads.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    upload = network.uploads.create(user=user)
    _add_files(upload, files)
    return upload


def _add_files(upload: Upload, files: Sequence[SourceFile]) -> None:
    for file in files:
        name = file.name.replace("\0", "")[-255:]
        upload.files.create(file_name=name, packed_content=zlib.compress(file.content, 1))


def _unpack(upload: Upload) -> list[str]:
    """Replace each archive of tables by its tables, and return what was left out of them."""
    notices: list[str] = []
    for file in upload.files.all():
        source = SourceFile(file.file_name, file.content)
        if (tables := unpacked(source, notices)) != [source]:
            with transaction.atomic():
                _add_files(upload, tables)
                file.delete()
    return notices


@transaction.atomic
def discard(network: Network, upload_id: int) -> bool:
    """Delete an upload and cancel its jobs. This is false if it has been stored or has gone."""
    lock(network)
    for job in network.jobs.filter(
        arguments__upload=upload_id, state__in=Job.ACTIVE, result_url=""
    ):
        cancel(job)
    return bool(network.uploads.filter(pk=upload_id).delete()[0])


def _read(upload: Upload, files: Sequence[UploadFile], report: Report) -> list[FileBatch]:
    batches = []
    for done, file in enumerate(files):
        report(done / len(files), _("Reading %s") % file)
        instructions = Instructions([Mapping(**mapping) for mapping in file.mappings])
        batches.append(
            read_file(
                SourceFile(file.file_name, file.content),
                upload.network,
                instructions,
                len(files) > 1,
            )
        )
    return batches


def preview(upload: Upload, report: Report) -> None:
    """Note on an upload what storing it would do, or delete it if it cannot be read at all."""
    files = list(upload.files.all())
    upload.network.refresh_from_db()
    version = upload.network.data_version
    try:
        left_out = _unpack(upload)
        files = list(upload.files.all())
        batches = _read(upload, files, between(report, 0, 0.6))
        batches[0].notices += left_out
    except UserError:
        if not any(file.surveys for file in files):
            upload.delete()
        raise
    is_ready = not any(batch.questions for batch in batches)
    found = (
        preview_batches(upload.network, batches, between(report, 0.6, 1.2)).reports
        if is_ready
        else []
    )
    with transaction.atomic():
        for position, (file, batch) in enumerate(zip(files, batches, strict=True)):
            reported = {name: getattr(found[position], name) for name in REPORTED} if found else {}
            upload.files.filter(pk=file.pk).update(
                mappings=batch.mappings, surveys=batch.surveys, **reported
            )
        Upload.objects.filter(pk=upload.pk).update(is_previewed=is_ready, version=version)


class MovedError(UserError):
    """Storing an upload would no longer do what its preview showed."""


def confirm(upload: Upload, user: User | None, skip_bad_rows: bool, report: Report) -> Imported:
    """Store an upload as it was previewed. If it would now do otherwise, preview it again."""
    network, files = upload.network, list(upload.files.all())
    batches = _read(upload, files, between(report, 0, 0.3))
    require_storable(batches, skip_bad_rows)

    def require_as_previewed(imported: Imported) -> None:
        found = [(report.counts, report.replaced) for report in imported.reports]
        has_moved = upload.version not in (None, network.data_version)
        if has_moved and found != [(file.counts, file.replaced) for file in files]:
            raise MovedError(
                _(
                    "Nothing was stored: the inventory has changed since the preview. Read the "
                    "new preview, then store the upload again."
                )
            )

    def take() -> None:
        if not Upload.objects.filter(pk=upload.pk).delete()[0]:
            raise UserError(_("This upload has been stored or discarded already."))

    try:
        return store_batches(
            network, batches, user, between(report, 0.3, 1), take, require_as_previewed
        )
    except MovedError:
        preview(upload, report)
        raise
