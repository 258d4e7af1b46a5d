"""The change log, with its entries in words."""

from collections.abc import Iterator, Sequence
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
from bridgeapp.ui.units import Units
from inventory.codes import CODED_FIELDS, label_of
from inventory.dossiers.changes import SET_ASIDE, Entry, find_rename, is_visible
from inventory.dossiers.keys import (
    KEY_TYPES,
    STRUCTURE,
    ComponentKey,
    CoreKey,
    ElementKey,
    HazardKey,
    InspectionKey,
    Key,
    OnComponentKey,
    RatingKey,
    WorkKey,
    key_from,
)
from inventory.dossiers.parts import BOOKKEEPING
from inventory.dossiers.writing import MODELS
from inventory.hazard_codes import hazard_name
from inventory.measures import label_in, metric_unit
from inventory.models import Change
from inventory.tables.structures import StructureColumn

LINES_SHOWN = 3
LABELS = {
    "grade": _("grade"),
    "year_only": _("year only"),
    "noticed_on": _("noticed on"),
    ("override", "value"): _("value"),
    ("override", "stake"): _("stake"),
    "reason": _("reason"),
}
"""The labels of values whose field has none of its own."""
PARTS = {
    "structure": _("structure"),
    "component": _("component"),
    "inspection": _("inspection"),
    "rating": _("rating"),
    "work": _("works"),
    "override": _("override"),
    "core": _("core slice"),
    "hazard": _("hazard"),
    "element": _("element"),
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
    if name in CODED_FIELDS:
        return label_of(name, value)
    if name == "stake":
        return str(STAKES.get(value, value))
    field = _field(part, name)
    if field and field.choices:
        return str(dict(field.choices).get(value, value))
    if isinstance(field, DateField):
        return iso_in_words(value)
    return gettext(value) if name == "family" else str(value)


def shown_in(units: Units, part: str, name: str, value: Any) -> str:
    if isinstance(value, int | float) and units.size(metric_unit(name)) != 1:
        return significant(units.shown(value, metric_unit(name)), 6)
    return shown(part, name, value)


class ChangeWording:
    """Puts a network's entries of the change log into words."""

    def __init__(self, network: Network) -> None:
        self._parts = {part: capfirst(str(name)) for part, name in PARTS.items()}
        self._kinds = {kind.code: str(kind) for kind in network.component_kinds.all()}
        self._units = network.units
        self._own_fields = dict(network.own_fields.values_list("key", "name"))

    def lines(self, change: Change) -> Iterator[str]:
        entries = change.parts
        if change.cause == Change.Cause.EDIT and (rename := find_rename(entries)):
            yield f"{self._subject(rename.old)} → {self._subject(rename.new)}"
            entries = rename.other_entries
        first = (SET_ASIDE, STRUCTURE.part)
        for entry in sorted(
            filter(is_visible, entries), key=lambda entry: entry[0][0] not in first
        ):
            yield self.line(entry)

    def line(self, entry: Entry) -> str:
        key, before, after = entry
        if key[0] == SET_ASIDE:
            _mark, number, *key = key
            subject = gettext("Not kept from %s") % number
            return labelled(subject, f"{self._subject(key)} ({self._listed(key[0], before)})")
        return labelled(self._subject(key), self._difference(key[0], before, after))

    def _subject(self, texts: Sequence[str]) -> str:
        part, *details = texts
        if part in KEY_TYPES and details:
            details = self._details(key_from(texts))
        elif part == "override":
            details = [f"({STAKES[stake]})" for stake in details]
        return " ".join([self._parts.get(part, capfirst(part)), *filter(None, details)])

    def _details(self, key: Key) -> list[str]:
        details = []
        if isinstance(key, InspectionKey | RatingKey | CoreKey | HazardKey | ElementKey):
            details.append(iso_in_words(key.day))
        if isinstance(key, WorkKey):
            details.append(iso_in_words(key.when))
        if isinstance(key, ComponentKey | OnComponentKey):
            details += [self._kinds.get(key.kind, key.kind), key.label]
        if isinstance(key, WorkKey):
            details.append(key.description)
        if isinstance(key, HazardKey):
            details.append(hazard_name(key.hazard))
        if isinstance(key, ElementKey):
            details.append("/".join(filter(None, [key.parent, key.element])))
        if isinstance(key, CoreKey):
            depths = (significant(float(depth), 6) for depth in (key.from_mm, key.to_mm))
            details += [key.core, "–".join(depths), "mm"]
        return details

    def _label(self, part: str, name: str) -> str:
        if name in self._own_fields:
            return self._own_fields[name]
        return label_in(self._units, name, field_label(part, name, get_language()))

    def _shown(self, part: str, name: str, value: Any) -> str:
        return shown_in(self._units, part, name, value)

    def _listed(self, part: str, values: dict[str, Any]) -> str:
        return ", ".join(
            f"{self._label(part, name)} {self._shown(part, name, value)}"
            for name, value in values.items()
            if name != BOOKKEEPING
        )

    def _difference(
        self, part: str, before: dict[str, Any] | None, after: dict[str, Any] | None
    ) -> str:
        if before is not None and after is not None:
            return ", ".join(
                f"{self._label(part, name)} {self._shown(part, name, before[name])} → "
                f"{self._shown(part, name, after[name])}"
                for name in before
                if name != BOOKKEEPING
            )
        values = self._listed(part, before or after or {})
        verb = gettext("added") if before is None else gettext("removed")
        return f"{verb} ({values})" if values else verb


class ChangeTable(NetworkTable):
    name = "changes"

    created_at = tables.Column(_("When"), attrs={"td": {"class": "text-nowrap"}})
    user = tables.Column(_("Who"), default=_("Command line"), order_by="user__username")
    number = StructureColumn("structure_id")
    cause = tables.Column(_("How"))
    parts = tables.Column(_("Before → after"), orderable=False)

    def __init__(self, changes: Any, network: Network, **kwargs: Any) -> None:
        changes = changes.filter(is_visible=True).select_related("user", "campaign")
        heavy = ("packed_content", "rejected_rows", "warnings", "faults", "replaced")
        super().__init__(changes.defer(*(f"campaign__{name}" for name in heavy)), network, **kwargs)
        self._wording = ChangeWording(network)

    def render_created_at(self, value: Any) -> str:
        return short_moment(timezone.localtime(value))

    def render_cause(self, record: Change) -> str:
        return f"{record.get_cause_display()} {record.campaign or ''}".strip()

    def render_parts(self, record: Change) -> str:
        lines = [(line,) for line in self._wording.lines(record)]
        if [list(STRUCTURE), None] in (entry[:2] for entry in record.parts):
            details = format_html_join("", "<div>{}</div>", lines)
            return format_html(
                "<details><summary>{}</summary>{}</details>", _("New structure"), details
            )
        first, rest = (
            format_html_join("", "<div>{}</div>", group)
            for group in (lines[:LINES_SHOWN], lines[LINES_SHOWN:])
        )
        more = gettext("%s more") % len(lines[LINES_SHOWN:])
        return (
            first + format_html("<details><summary>{}</summary>{}</details>", more, rest)
            if rest
            else first
        )

    def value_parts(self, record: Change) -> str:
        return "\n".join(self._wording.lines(record))
