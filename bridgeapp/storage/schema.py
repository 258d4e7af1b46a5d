"""A set of migrations defines tables, which may be older than today's models."""

from collections.abc import Collection, Iterable
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Migration = tuple[str, str]
"""A migration is known by its app's label and its name."""


def applied() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Iterable[Migration]) -> list[Migration]:
    """Return the migrations that only a later release knows."""
    loader = MigrationLoader(None)
    replaced = {old for migration in loader.disk_migrations.values() for old in migration.replaces}
    known = replaced | set(loader.disk_migrations)
    return [key for key in migrations if key[0] in loader.migrated_apps and key not in known]


def is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def create_from_models() -> None:
    """Give an empty database today's tables at once, far sooner than by its migrations."""
    loader, recorder = MigrationLoader(None), MigrationRecorder(connection)
    recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.app_label in loader.migrated_apps and not model._meta.proxy:
                editor.create_model(model)
        done = [recorder.Migration(app=app, name=name) for app, name in loader.disk_migrations]
        recorder.migration_qs.bulk_create(done)


def models_at(migrations: Collection[Migration]) -> dict[str, Any]:
    """Return the models as these migrations leave them, keyed by table."""
    loader = MigrationLoader(None)
    state = loader.project_state([key for key in migrations if key in loader.graph.nodes])
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if not model._meta.proxy}


def rebuild(migrations: Collection[Migration]) -> None:
    """Drop the product's tables, and create empty ones as these migrations leave them."""
    prefixes = ("django_", *(f"{app}_" for app, _name in applied()))
    with connection.schema_editor() as editor:
        for table in connection.introspection.table_names():
            if table.startswith(prefixes):
                editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    executor = MigrationExecutor(connection)
    order = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    wanted = set(migrations)
    plan = [step for step in order if (step[0].app_label, step[0].name) in wanted]
    executor.migrate([], plan=plan)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")  # migrations leave some immediate


def last_ids(tables: dict[str, Any]) -> dict[str, int]:
    """Return the highest id ever given in each table.

    Results name deleted rows, so no id may be given twice.
    """
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name, seq FROM sqlite_sequence")
        else:
            cursor.execute(
                "SELECT name, pg_sequence_last_value(pg_get_serial_sequence(name, 'id')) "
                "FROM unnest(%s::text[]) AS name",
                [[table for table, model in tables.items() if model._meta.pk.column == "id"]],
            )
        return {table: last for table, last in cursor.fetchall() if table in tables and last}


def continue_ids(table: str, last: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, last])
