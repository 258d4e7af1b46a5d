"""A structure's page shows its elements over time, and the quantities of one inspection."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import django_tables2 as tables
import plotly.graph_objects as go
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui import charts
from bridgeapp.ui.documents import Reading
from bridgeapp.ui.formats import number, short_date
from bridgeapp.ui.tables import NumberColumn
from inventory import elements
from inventory.models import ElementRecord, Structure
from inventory.tables.records import EditableTable

STATE_LABELS = (_("1 Good"), _("2 Fair"), _("3 Poor"), _("4 Severe"))
STATE_INDICATORS = (1, 2.4, 3.3, 4)
"""The states take the colours of these indicators, and nothing else of them."""


class ElementTable(EditableTable):
    name, route = "elements", "element-edit"

    label = tables.Column(_("Element"))
    total = NumberColumn(_("Total quantity"))
    state_1, state_2, state_3, state_4 = map(NumberColumn, STATE_LABELS)


def element_context(
    structure: Structure, query: Mapping[str, str], may_edit: bool
) -> dict[str, Any]:
    if not (days := elements.by_day(structure.elements.all())):
        return {}
    names, reading = elements.own_names(structure.network), Reading(query=query)
    options = {day.isoformat(): short_date(day) for day in reversed(days)}
    chosen, day_links = reading.pick("elements_on", options, "elements")
    day = date.fromisoformat(chosen)
    labels = {
        (record.element, record.parent): elements.element_label(
            record.element, record.parent, names
        )
        for records in days.values()
        for record in records
    }
    rows = [
        vars(record) | {"pk": record.pk, "label": labels[record.element, record.parent]}
        for record in days[day]
    ]
    return {
        "elements": ElementTable(rows, structure, may_edit, orderable=False),
        "element_days": day_links,
        "elements_on": day,
        "health_index": elements.health_index(days[day]),
        "element_history": _over_time(days),
        "element_chart": _bars(
            list(map(_short_label, days[day])), [[record] for record in days[day]]
        ),
    }


def _short_label(record: ElementRecord) -> str:
    return "/".join(filter(None, [record.parent, record.element]))


def _over_time(days: Mapping[date, Sequence[ElementRecord]]) -> go.Figure:
    wholes = {
        day: [record for record in records if not record.parent] for day, records in days.items()
    }
    wholes = {day: records for day, records in wholes.items() if records}
    labels = [
        f"{short_date(day)} ({number(elements.health_index(records) or 0, 1)})"
        for day, records in wholes.items()
    ]
    return _bars(labels, list(wholes.values()))


def _bars(labels: Sequence[str], groups: Sequence[Sequence[ElementRecord]]) -> go.Figure:
    shares = list(zip(*map(elements.state_shares, groups), strict=True)) or [()] * len(STATE_LABELS)
    across = list(map(charts.plain, labels))
    return charts.grade_shares(across, list(map(str, STATE_LABELS)), STATE_INDICATORS, shares, "")
