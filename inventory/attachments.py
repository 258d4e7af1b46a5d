"""A structure's photos and documents."""

from django.contrib.auth.models import User
from django.db import transaction

from bridgeapp.networks.services import lock
from inventory.models import Attachment, Change, Structure

LARGEST_BYTES = 25 * 2**20
IMAGE_STARTS = {
    b"\xff\xd8\xff": "image/jpeg",
    b"\x89PNG\r\n\x1a\n": "image/png",
    b"GIF8": "image/gif",
}
"""SVG is left out on purpose: it can hold scripts."""


@transaction.atomic
def attach(
    structure: Structure, user: User | None, file_name: str, content: bytes, caption: str
) -> None:
    """Add a file, unless the structure has the very same one, as after a double click."""
    lock(structure.network)
    if structure.attachments.filter(size=len(content), caption=caption, content=content).exists():
        return
    attachment = structure.attachments.create(
        file_name=file_name.replace("\0", "")[-255:],
        caption=caption,
        content=content,
        size=len(content),
        image_type=next(
            (kind for start, kind in IMAGE_STARTS.items() if content.startswith(start)), ""
        ),
    )
    _log(attachment, user, None, {})


@transaction.atomic
def detach(attachment: Attachment, user: User | None) -> None:
    _log(attachment, user, {}, None)
    attachment.delete()


def _log(attachment: Attachment, user: User | None, before: object, after: object) -> None:
    key = ["attachment", attachment.file_name]
    attachment.structure.log(Change.Cause.ATTACHMENT, user, key, before, after)
