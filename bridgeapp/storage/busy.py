"""SQLite has one writer at a time, and a long import may be that writer."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import OperationalError, connection
from django.utils.translation import gettext as _

from bridgeapp.errors import BusyError


def _is_locked(error: BaseException) -> bool:
    return getattr(error.__cause__, "sqlite_errorname", "").startswith("SQLITE_BUSY")


def reason_to_wait(error: BaseException) -> str:
    """Return why a request that failed may work later, or nothing for any other failure."""
    if _is_locked(error):
        return _(
            "The database is busy with a long write, so nothing was saved. Send it again soon."
        )
    return str(error) if isinstance(error, BusyError) else ""


@contextmanager
def unless_busy() -> Iterator[None]:
    """Give up the block's write at once if SQLite has another writer."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA busy_timeout")
        (usual_ms,) = cursor.fetchone()
        cursor.execute("PRAGMA busy_timeout = 0")
        try:
            yield
        except OperationalError as error:
            if not _is_locked(error):
                raise
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual_ms}")
