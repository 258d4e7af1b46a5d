"""This table gives the figures of several results, and their differences from the first."""

from collections.abc import Sequence
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui import formats
from bridgeapp.ui.tables import RIGHT, NetworkTable, WrittenColumn, table_of
from scenarios.models import Scenario
from scenarios.questions.services import margin_of_difference
from scenarios.questions.summaries import Measure


def differences_table(
    name: str, scenarios: Sequence[Scenario], measures: Sequence[Sequence[Measure]]
) -> NetworkTable:
    """Return a row for each label. `measures` holds those of each scenario."""
    columns: dict[str, tables.Column] = {"label": tables.Column(_("Figure"))}
    rows: dict[str, dict[str, Any]] = {}
    firsts, currency = {measure.label: measure for measure in measures[0]}, scenarios[0].currency
    for place, (scenario, own) in enumerate(zip(scenarios, measures, strict=True)):
        columns[f"value_{place}"] = WrittenColumn(scenario.title, attrs=RIGHT)
        if place:
            muted = RIGHT | {"td": {"class": "number muted"}}
            columns[f"change_{place}"] = WrittenColumn(_("Difference"), attrs=muted)
        for measure in own:
            row = rows.setdefault(measure.label, {"label": measure.label})
            if measure.value is not None:
                row[f"value_{place}"] = measure.text(scenario.currency), measure.value
            is_alike = measure.style != "money" or scenario.currency == currency
            if is_alike and (first := firsts.get(measure.label)):
                row[f"change_{place}"] = change_of(measure, first, currency)
    return table_of(name, columns, rows.values(), scenarios[0].network, currency, orderable=False)


def change_of(measure: Measure, first: Measure, currency: str) -> tuple[str, float] | None:
    """Return the difference in words, between the figures as shown, and exactly as a number."""
    if not (isinstance(measure.value, int | float) and isinstance(first.value, int | float)):
        return None
    decimals = max(measure.decimals, first.decimals)

    def written(value: float) -> str:
        if measure.style == "money":
            return formats.short_money(value, currency)
        return formats.number(100 * value if measure.style == "percent" else value, decimals)

    shown = measure.rounded(measure.value) - first.rounded(first.value)
    text = size = written(abs(shown))
    if measure.style == "money" and formats.short_amount(shown) != shown:
        text = formats.money(abs(shown), currency)
    text = text if text == written(0) else f"{'+' if shown > 0 else '−'}{text}"
    if measure.groups and len(measure.groups) == len(first.groups):
        text += f" ± {written(margin_of_difference(measure.groups, first.groups))}"
    if measure.style == "percent":
        text = ngettext("%s point", "%s points", formats.plural_count(size)) % text
    return text, measure.value - first.value
