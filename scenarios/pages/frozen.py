"""A question's inputs are worded from the network's settings, so an approval stores the words."""

from typing import Any

from django.conf import settings
from django.utils import translation

from bridgeapp.ui.documents import Panel, as_text
from bridgeapp.ui.formats import current_locale
from bridgeapp.ui.tables import RIGHT, NetworkTable, WrittenColumn, table_of
from scenarios.models import Scenario
from scenarios.pages.kinds import KINDS, read_saved


def input_panels(scenario: Scenario) -> list[Panel]:
    if stored := scenario.frozen.get("inputs"):
        return [_panel(scenario, words) for words in stored[current_locale().language]]
    initial = read_saved(scenario).inputs.to_values()
    return KINDS[scenario.kind].form(scenario.network, initial=initial).described(scenario.currency)


def wording_of(scenario: Scenario) -> dict[str, Any]:
    """Return the value of `Scenario.frozen`."""
    inputs = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            inputs[language] = [
                _words(panel, panel.table)
                for panel in input_panels(scenario)
                if panel.table is not None
            ]
    return {"network": str(scenario.network), "units": scenario.units.value, "inputs": inputs}


def _words(panel: Panel, table: NetworkTable) -> dict[str, Any]:
    def cell(row: Any, name: str) -> tuple[str, Any]:
        value = row.get_cell_value(name)
        is_plain = value is None or isinstance(value, int | float)
        return as_text(row.get_cell(name)), value if is_plain else as_text(value)

    columns = [
        (column.name, as_text(column.header), "number" in (column.attrs["td"].get("class") or ""))
        for column in table.columns
    ]
    return {
        "title": as_text(panel.title),
        "name": table.name,
        "columns": columns,
        "rows": [{name: cell(row, name) for name, *_rest in columns} for row in table.rows],
    }


def _panel(scenario: Scenario, words: dict[str, Any]) -> Panel:
    columns = {
        name: WrittenColumn(header, attrs=RIGHT if is_number else None)
        for name, header, is_number in words["columns"]
    }
    table = table_of(words["name"], columns, words["rows"], scenario.network, orderable=False)
    return Panel(words["title"], table=table, is_wide=True, is_folded=True)
