"""Uploads that wait in the browser for their mapping, their preview and their confirmation."""

import zlib
from collections.abc import Sequence
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, between
from bridgeapp.networks.models import Network
from inventory.importers.mapping import Instructions, Mapping
from inventory.importers.reading import read_file, require_storable
from inventory.importers.records import FileBatch, SourceFile
from inventory.importers.services import Imported, preview_batches, store_batches
from inventory.models import Upload, UploadFile

KEPT_FOR = timedelta(days=30)
REPORTED = ["counts", "faults", "notices", "warnings", "rejected_rows"]


@transaction.atomic
def receive(network: Network, user: User | None, files: Sequence[SourceFile]) -> Upload:
    network.uploads.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    upload = network.uploads.create(user=user)
    for file in files:
        name = file.name.replace("\0", "")[-255:]
        upload.files.create(file_name=name, packed_content=zlib.compress(file.content, 1))
    return upload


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
    try:
        batches = _read(upload, files, between(report, 0, 0.6))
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
        Upload.objects.filter(pk=upload.pk).update(is_previewed=is_ready)


def confirm(upload: Upload, user: User | None, skip_bad_rows: bool, report: Report) -> Imported:
    batches = _read(upload, list(upload.files.all()), between(report, 0, 0.3))
    require_storable(batches, skip_bad_rows)
    discard = Upload.objects.filter(pk=upload.pk).delete
    return store_batches(upload.network, batches, user, between(report, 0.3, 1), discard)
