"""The change log, with its entries in words."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import django_tables2 as tables
from django.db.models import DateField
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import decimal_mark, iso_in_words, labelled, short_moment, significant
from bridgeapp.ui.tables import NetworkTable
from inventory.dossiers.changes import Entry, is_visible
from inventory.dossiers.parts import BOOKKEEPING, ON_A_COMPONENT, STRUCTURE
from inventory.models import Change, Component, CoreSlice, Inspection, Rating, Structure, Work
from inventory.tables.structures import StructureColumn

MODELS = {
    "structure": Structure,
    "component": Component,
    "inspection": Inspection,
    "rating": Rating,
    "work": Work,
    "core": CoreSlice,
}
LINES_SHOWN = 3
LABELS = {
    "grade": _("grade"),
    "year_only": _("year only"),
    "noticed_on": _("noticed on"),
    ("override", "value"): _("value"),
    "reason": _("reason"),
}
"""For values whose field has no label of its own."""
PARTS = {
    "structure": _("structure"),
    "component": _("component"),
    "inspection": _("inspection"),
    "rating": _("rating"),
    "work": _("works"),
    "override": _("override"),
    "core": _("core slice"),
    "attachment": _("attachment"),
}
STAKES = {"safety": _("Safety"), "availability": _("Availability"), "contract": _("Contract")}


@cache
def _field(part: str, name: str) -> Any:
    fields = MODELS[part]._meta.fields if part in MODELS else ()
    return next((field for field in fields if field.name == name), None)


@cache
def field_label(part: str, name: str, _language: str | None) -> str:
    if label := LABELS.get(name) or LABELS.get((part, name)):
        return str(label)
    return str(field.verbose_name) if (field := _field(part, name)) else name


def shown(part: str, name: str, value: Any) -> str:
    if value is True:
        return gettext("yes")
    if value in (None, "") or value is False:
        return "–"
    if isinstance(value, float):
        return f"{value:.10g}".replace(".", decimal_mark())
    field = _field(part, name)
    if field and field.choices:
        return str(dict(field.choices).get(value, value))
    if isinstance(field, DateField):
        return iso_in_words(value)
    return gettext(value) if name == "family" else str(value)


class ChangeTable(NetworkTable):
    name = "changes"

    created_at = tables.Column(_("When"), attrs={"td": {"class": "text-nowrap"}})
    user = tables.Column(_("Who"), default=_("Command line"), order_by="user__username")
    number = StructureColumn("structure_id")
    cause = tables.Column(_("How"))
    parts = tables.Column(_("Before → after"), orderable=False)

    def __init__(self, changes: Any, network: Network, **kwargs: Any) -> None:
        changes = changes.filter(is_visible=True).select_related("user", "campaign")
        heavy = ("packed_content", "rejected_rows", "warnings", "faults")
        super().__init__(changes.defer(*(f"campaign__{name}" for name in heavy)), network, **kwargs)
        self._parts = {part: capfirst(str(name)) for part, name in PARTS.items()}
        self._kinds = {kind.code: str(kind) for kind in network.component_kinds.all()}

    def render_created_at(self, value: Any) -> str:
        return short_moment(timezone.localtime(value))

    def render_cause(self, record: Change) -> str:
        return f"{record.get_cause_display()} {record.campaign or ''}".strip()

    def render_parts(self, record: Change) -> str:
        lines = [(line,) for line in self._lines(record)]
        if [list(STRUCTURE), None] in (entry[:2] for entry in record.parts):
            details = format_html_join("", "<div>{}</div>", lines)
            return format_html(
                "<details><summary>{}</summary>{}</details>", _("New structure"), details
            )
        first, rest = (
            format_html_join("", "<div>{}</div>", each)
            for each in (lines[:LINES_SHOWN], lines[LINES_SHOWN:])
        )
        more = gettext("%s more") % len(lines[LINES_SHOWN:])
        return (
            first + format_html("<details><summary>{}</summary>{}</details>", more, rest)
            if rest
            else first
        )

    def value_parts(self, record: Change) -> str:
        return "\n".join(self._lines(record))

    def _lines(self, change: Change) -> Iterator[str]:
        entries = sorted(
            filter(is_visible, change.parts), key=lambda entry: entry[0][0] != "structure"
        )
        return (labelled(self._subject(entry[0]), _difference(entry)) for entry in entries)

    def _subject(self, key: list[str]) -> str:
        part, *rest = key
        if part in ("component", *ON_A_COMPONENT):
            position = 0 if part == "component" else 1
            rest[position] = self._kinds.get(rest[position], rest[position])
        if part in ("inspection", *ON_A_COMPONENT):
            rest[0] = iso_in_words(rest[0])
        if part == "core":
            rest[-2:] = ["–".join(significant(float(depth), 6) for depth in rest[-2:]), "mm"]
        if part == "override":
            rest[0] = f"({STAKES[rest[0]]})"
        return " ".join([self._parts[part], *filter(None, rest)])


def _difference(entry: Entry) -> str:
    (part, *_rest), before, after = entry
    language = get_language()
    names = [name for name in before or after or {} if name != BOOKKEEPING]
    if before is not None and after is not None:
        return ", ".join(
            f"{field_label(part, n, language)} "
            f"{shown(part, n, before[n])} → {shown(part, n, after[n])}"
            for n in names
        )
    values = ", ".join(
        f"{field_label(part, name, language)} {shown(part, name, (before or after)[name])}"
        for name in names
    )
    verb = gettext("added") if before is None else gettext("removed")
    return f"{verb} ({values})" if values else verb
