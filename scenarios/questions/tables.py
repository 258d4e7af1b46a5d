"""The tables of a stored scenario or study, in the currency that it was computed in."""

from collections.abc import Iterable, Mapping
from typing import Any

import django_tables2 as tables

from bridgeapp.ui.tables import NetworkTable, table_of
from scenarios.models import Scenario

Columns = dict[str, tables.Column]


def result_table(
    scenario: Scenario,
    name: str,
    columns: Mapping[str, tables.Column],
    rows: Iterable[Mapping[str, Any]],
    **options: Any,
) -> NetworkTable:
    return table_of(name, columns, rows, scenario.network, scenario.currency, **options)
