"""Many rows are inserted as they are given, several times as fast as by `bulk_create`."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from django.db import connections, models

Row = Mapping[str, Any]

MOST_VALUES = 30_000
"""One statement holds at most this many values; SQLite takes 32,766."""
NEEDS_NO_CONVERSION = (
    (models.CharField | models.TextField, str),
    (models.IntegerField | models.ForeignKey, int),
    (models.FloatField, float),
    (models.BooleanField, bool),
)


def insert(model: Any, rows: Sequence[Row]) -> list[Any]:
    """Insert rows and return their primary keys, which either all the rows give or none does.

    Values go by attribute (`network_id`), and a missing one takes its field's default. No model is
    built, so nothing is stamped with the time.
    """
    if not rows:
        return []
    meta, database = model._meta, connections["default"]
    fields = [
        field for field in meta.concrete_fields if field != meta.pk or field.attname in rows[0]
    ]
    quote, size = database.ops.quote_name, MOST_VALUES // len(fields)
    into = f"{quote(meta.db_table)} ({', '.join(quote(field.column) for field in fields)})"
    marks, keys = f"({', '.join(['%s'] * len(fields))})", []
    with database.cursor() as cursor:
        for start in range(0, len(rows), size):
            batch = rows[start : start + size]
            columns = [_column(field, batch, database) for field in fields]
            values = ", ".join([marks] * len(batch))
            cursor.execute(
                f"INSERT INTO {into} VALUES {values} RETURNING {quote(meta.pk.column)}",
                list(chain.from_iterable(zip(*columns, strict=True))),
            )
            keys += [key for (key,) in cursor.fetchall()]
    return keys


def _column(field: Any, rows: Sequence[Row], database: Any) -> list[Any]:
    name, default = field.attname, field.get_default()
    ready = {type(None), *(held for kind, held in NEEDS_NO_CONVERSION if isinstance(field, kind))}
    return [
        value if type(value) in ready else field.get_db_prep_save(field.to_python(value), database)
        for value in [row.get(name, default) for row in rows]
    ]
