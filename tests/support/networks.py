"""Plans depend on today's date, and simulations on row ids, so tests always have the same."""

from datetime import date

from django.core.management.color import no_style
from django.db import connection
from django.utils import timezone

from bridgeapp.networks.services import create_network
from inventory.models import Component, ComponentKind

TODAY = date(2026, 12, 25)


def empty_network(name, monkeypatch):
    localdate = timezone.localdate
    monkeypatch.setattr(timezone, "localdate", lambda *given: localdate(*given) if given else TODAY)
    empty = [model for model in (Component, ComponentKind) if not model.objects.exists()]
    sequences = [{"table": model._meta.db_table, "column": "id"} for model in empty]
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_by_name_sql(no_style(), sequences):
            cursor.execute(statement)
    return create_network(name)
