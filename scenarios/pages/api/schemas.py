"""A result as the API gives it: from its summary and its document, never from what is stored."""

import math
from datetime import date, datetime
from numbers import Real
from typing import Any, Literal

import numpy as np

from bridgeapp.api.schemas import Input, Output, Page
from bridgeapp.ui.documents import Document, as_text
from bridgeapp.ui.tables import NetworkTable, exported_header
from scenarios.models import Scenario
from scenarios.pages.kinds import read_saved, summarise_scenario

Value = bool | int | float | str | None
UNITS = {"number": "number", "money": "money", "percent": "share"}


class QuestionIn(Input):
    kind: str
    inputs: dict[str, Any] = {}
    """As `/kinds/{kind}` lists them. Those left out take their defaults."""


class ResultSummary(Output):
    id: int
    kind: str
    name: str
    gist: str
    created_at: datetime
    approved_at: datetime | None
    approved_by: str
    is_stale: bool
    """The inventory or the settings have changed since."""
    page_url: str


class MeasureOut(Output):
    label: str
    value: Value
    unit: Literal["number", "money", "share", "text"]
    """A share runs from 0 to 1."""


class TableSummary(Output):
    name: str
    title: str
    count: int
    """Of its rows."""


class ResultOut(ResultSummary):
    answer: str
    notices: list[str]
    currency: str
    measures: list[MeasureOut]
    tables: list[TableSummary]
    inputs: dict[str, Any]


class TablePage(Page[list[Value]]):
    columns: list[str]
    """The heading of each value of a row, as in the workbook."""


def plain(value: Any) -> Value:
    """JSON has no infinity, no date and no markup."""
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    return value.isoformat() if isinstance(value, date) else as_text(value)


def summary_of(scenario: Scenario) -> dict[str, Any]:
    return vars(scenario) | {
        "gist": as_text(summarise_scenario(scenario).gist),
        "is_stale": scenario.is_stale,
        "page_url": scenario.get_absolute_url(),
    }


def result_of(scenario: Scenario, document: Document) -> dict[str, Any]:
    return summary_of(scenario) | {
        "inputs": read_saved(scenario).inputs.to_values(),
        "answer": as_text(document.answer),
        "notices": [as_text(notice.text) for notice in document.notices],
        "measures": [
            {
                "label": str(measure.exported_as or measure.label),
                "value": plain(measure.value),
                "unit": "text" if isinstance(plain(measure.value), str) else UNITS[measure.style],
            }
            for measure in summarise_scenario(scenario).measures
        ],
        "tables": [
            {
                "name": panel.table.name,
                "title": as_text(panel.title),
                "count": len(panel.table.rows),
            }
            for panel in document.panels
            if panel.table is not None
        ],
    }


def headings_of(table: NetworkTable) -> dict[str, str]:
    """By name, of the columns that are exported."""
    columns = (
        column for column in table.columns.iterall() if not column.column.exclude_from_export
    )
    return {column.name: as_text(exported_header(column)) for column in columns}
