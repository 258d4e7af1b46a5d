"""Every command first brings the database up to this release."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.storage import schema
from bridgeapp.storage.backups import save_backup

UPGRADE_LOCK = 2035


def refuse_later_database() -> None:
    if schema.unknown(schema.applied()):
        raise UserError(
            _("A later release has upgraded this database. Use it, or restore a backup.")
        )


def prepare_database(say: Callable[[str], object] = lambda _text: None) -> None:
    """Upgrade the database. The embedded mode backs up first, and stops if it cannot."""
    if settings.EMBEDDED and not connection.introspection.table_names():
        schema.create_from_models()
        return
    refuse_later_database()
    if not schema.is_behind():
        return
    if settings.EMBEDDED and schema.applied():
        path = settings.HOME / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.zip"
        say(_("Backing up to %s before upgrading the database…") % path)
        save_backup(path)
    with _alone():
        call_command("migrate", verbosity=0, interactive=False)


@contextmanager
def _alone() -> Iterator[None]:
    """Hold a lock, so that servers that start together upgrade one after the other."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [UPGRADE_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [UPGRADE_LOCK])
