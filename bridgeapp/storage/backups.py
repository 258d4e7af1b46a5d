"""Any later release can restore these backups, on either database; see docs/backups.md."""

import json
import os
import tempfile
import zipfile
import zlib
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.storage import bulk, schema

FORMAT = 1
MANIFEST = "bridgeapp.json"
PASSING = ("django_session", "jobs_sharedwork", "jobs_chunk", "jobs_exportfile")
"""The rows of these tables mean nothing once the server has stopped."""
BATCH_BYTES = 4 * 2**20

Counts = dict[str, int]
"""Rows are counted by table."""


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read the whole database as of one moment, without keeping any writer waiting."""
    with connection.cursor() as cursor:
        is_sqlite = connection.vendor == "sqlite"
        cursor.execute("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _as_text(value: Any) -> str:
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else value.isoformat()


def _rows(model: Any) -> Iterator[tuple[Any, ...]]:
    """Read a table in batches by primary key, few at a time where a row can hold a file."""
    fields = model._meta.concrete_fields
    size = 5 if any(isinstance(field, models.BinaryField) for field in fields) else 2000
    rows = model._base_manager.order_by("pk").values_list(
        "pk", *(field.attname for field in fields)
    )
    batch = list(rows[:size])
    while batch:
        yield from (row[1:] for row in batch)
        batch = list(rows.filter(pk__gt=batch[-1][0])[:size])


def write_backup(file: IO[bytes]) -> Counts:
    counts: Counts = {}
    with _snapshot(), zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        migrations = schema.applied()
        tables = schema.models_at(migrations)
        for table, model in tables.items():
            with archive.open(f"{table}.jsonl", "w", force_zip64=True) as member:
                member.write(_line([field.column for field in model._meta.concrete_fields]))
                counts[table] = 0
                for row in () if table in PASSING else _rows(model):
                    member.write(_line(row))
                    counts[table] += 1
        manifest = {"format": FORMAT, "made_at": timezone.now(), "migrations": migrations}
        archive.writestr(
            MANIFEST, _line(manifest | {"rows": counts, "last_ids": schema.last_ids(tables)})
        )
    return counts


def _line(values: Any) -> bytes:
    return json.dumps(values, default=_as_text, separators=(",", ":")).encode() + b"\n"


def save_backup(path: Path) -> Counts:
    """Write a backup, which appears whole or not at all and is readable by its owner alone."""
    try:
        if path.exists() and not _is_backup(path):
            raise UserError(_("%s exists and is not a backup, so it was left as it is.") % path)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, "draft")
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                counts = write_backup(file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        text = _("%(path)s cannot be written: %(cause)s.")
        raise UserError(text % {"path": path, "cause": error.strerror}) from error
    return counts


def _is_backup(path: Path) -> bool:
    return zipfile.is_zipfile(path) and zipfile.Path(path, MANIFEST).exists()


def restore_backup(file: IO[bytes], name: str) -> Counts:
    """Replace all that the database holds, in one transaction, and upgrade it to this release."""
    try:
        with zipfile.ZipFile(file) as archive:
            manifest = json.loads(archive.read(MANIFEST))
            tables = _tables_of(manifest, name)
            with connection.constraint_checks_disabled(), transaction.atomic():
                schema.rebuild([(app, migration) for app, migration in manifest["migrations"]])
                for table, count in manifest["rows"].items():
                    if _fill(tables[table], archive.open(f"{table}.jsonl"), name) != count:
                        raise ValueError(table)
                connection.check_constraints()
                for table, last in manifest["last_ids"].items():
                    schema.continue_ids(table, last)
                call_command("migrate", verbosity=0, interactive=False)
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, IntegrityError),
        *(LookupError, TypeError, ValueError, ValidationError),
    ) as error:
        text = _("%s is damaged, cut off, or not a backup. Nothing was changed.")
        raise UserError(text % name, [repr(error)]) from error
    return dict(manifest["rows"])


def _tables_of(manifest: dict[str, Any], name: str) -> dict[str, Any]:
    if manifest["format"] == FORMAT:
        migrations = [(app, migration) for app, migration in manifest["migrations"]]
        tables = schema.models_at(migrations)
        if not schema.unknown(migrations) and manifest["rows"].keys() <= tables.keys():
            return tables
    raise UserError(_("%s was made by a later release. Upgrade, then restore it.") % name)


def _fill(model: Any, member: IO[bytes], name: str) -> int:
    by_column = {field.column: field.attname for field in model._meta.concrete_fields}
    names, count = [by_column[column] for column in json.loads(member.readline())], 0
    table = model._meta.db_table
    while lines := member.readlines(BATCH_BYTES):
        rows = [dict(zip(names, json.loads(line), strict=True)) for line in lines]
        try:
            bulk.insert(model, rows)
        except DataError as error:
            text = _(
                "%(name)s: this database refuses a value in %(table)s (%(cause)s). Nothing was "
                "changed."
            )
            cause = str(error).splitlines()[0]
            raise UserError(text % {"name": name, "table": table, "cause": cause}) from error
        count += len(rows)
    return count
