"""The risk register is listed, edited and kept in a plan's papers."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Any

import django_tables2 as tables
from django import forms
from django.db import transaction
from django.http import QueryDict
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from bridgeapp.ui import colours
from bridgeapp.ui.forms import DayInput
from bridgeapp.ui.tables import ChipColumn, DateColumn, NetworkTable
from inventory.hazard_codes import Hazard, Level, hazard_name
from inventory.hazards import hazard_spellings
from inventory.importers.dates import YEARS
from scenarios.results.schema import Record
from scenarios.risk.models import RegisteredStructure, RegisterEntry
from scenarios.stock.hazards import standing_hazards

MOST_NAMED = 6


class RegisterRow(Record):
    id: int
    hazard: str
    structures: list[str]
    mitigation: str
    responsible: str
    due_on: date
    status: RegisterEntry.Status
    is_overdue: bool

    @property
    def status_label(self) -> str:
        return gettext("Overdue") if self.is_overdue else str(self.status.label)


def register_rows(network: Network) -> list[RegisterRow]:
    plain = RegisterRow.model_fields.keys() - {"structures"}
    return [
        RegisterRow(
            structures=[member.structure.number for member in entry.members.all()],
            **{name: getattr(entry, name) for name in plain},
        )
        for entry in network.register.prefetch_related("members__structure")
    ]


def count_overdue(network: Network) -> int:
    late = network.register.filter(
        status__in=RegisterEntry.PENDING, due_on__lt=timezone.localdate()
    )
    return late.count()


def _status_chip(row: RegisterRow) -> tuple[str, str]:
    return row.status_label, colours.BANDS[-1] if row.is_overdue else colours.GRID


class RegisterTable(NetworkTable):
    name = "register"

    hazard = tables.Column(_("Hazard"))
    structures = tables.Column(_("Structures"), orderable=False)
    mitigation = tables.Column(_("Mitigation"))
    responsible = tables.Column(_("Person responsible"))
    due_on = DateColumn(verbose_name=_("Due on"))
    row = ChipColumn(_("Status"), describe=_status_chip, order_by=("is_overdue", "status"))

    def __init__(
        self, rows: Iterable[RegisterRow], network: Network, may_edit: bool = False
    ) -> None:
        super().__init__([dict(row) | {"row": row} for row in rows], network)
        self._may_edit = may_edit

    def render_hazard(self, value: str) -> str:
        return hazard_name(value)

    def render_structures(self, value: list[str]) -> str:
        more = gettext("%s more") % len(value[MOST_NAMED:])
        return ", ".join([*value[:MOST_NAMED], more] if value[MOST_NAMED:] else value)

    def value_structures(self, value: list[str]) -> str:
        return ", ".join(value)

    def render_mitigation(self, value: str, record: dict[str, Any]) -> str:
        url = self.network.url("register-edit", record["id"])
        return format_html('<a href="{}">{}</a>', url, value) if self._may_edit else value

    def value_mitigation(self, value: str) -> str:
        return value


class EntryForm(forms.ModelForm):
    hazard = forms.ChoiceField(label=_("Hazard"))
    structures = forms.CharField(
        label=_("Structures"),
        widget=forms.Textarea({"rows": 3}),
        required=False,
        help_text=_(
            "Their numbers, between commas or one a line. Left blank, they are all those on which "
            "this hazard is now serious or critical."
        ),
    )
    version = forms.IntegerField(widget=forms.HiddenInput)

    class Meta:
        model = RegisterEntry
        fields = [
            "hazard",
            "structures",
            "mitigation",
            "responsible",
            "due_on",
            "status",
            "version",
        ]
        widgets = {"due_on": DayInput(), "mitigation": forms.Textarea({"rows": 2})}

    def __init__(self, data: QueryDict | None, entry: RegisterEntry) -> None:
        members = entry.members.select_related("structure") if entry.pk else []
        self._members = {member.structure.number: member.structure_id for member in members}
        super().__init__(data, instance=entry, initial={"structures": "\n".join(self._members)})
        codes = [*Hazard.values, *hazard_spellings(entry.network).values(), entry.hazard]
        choices = [(code, hazard_name(code)) for code in dict.fromkeys(codes) if code]
        self.fields["hazard"].choices = choices  # type: ignore[attr-defined]

    def clean_due_on(self) -> date:
        day: date = self.cleaned_data["due_on"]
        if day.year not in YEARS:
            raise forms.ValidationError(gettext("Give a year from %s on.") % YEARS.start)
        return day

    def clean_structures(self) -> list[int]:
        network, text = self.instance.network, self.cleaned_data["structures"]
        if not text:
            wanted = {(self.data.get("hazard"), level) for level in (Level.HIGH, Level.CRITICAL)}
            return [
                hazard.structure for hazard in standing_hazards(network) if hazard[1:3] in wanted
            ]
        known = {
            number.casefold().lstrip("0"): pk
            for number, pk in [
                *network.structures.values_list("number", "pk"),
                *self._members.items(),
            ]
        }
        lines = [line.strip() for line in text.splitlines()]
        numbers = [
            number.strip()
            for line in lines
            for number in (
                [line] if line.casefold().lstrip("0") in known else re.split("[,;]", line)
            )
            if number.strip()
        ]
        if unknown := [number for number in numbers if number.casefold().lstrip("0") not in known]:
            raise forms.ValidationError(
                gettext("No structure has these numbers: %s.") % ", ".join(unknown)
            )
        return list(dict.fromkeys(known[number.casefold().lstrip("0")] for number in numbers))

    @transaction.atomic
    def store(self) -> None:
        """Save the entry. Sent twice, a new one is added once."""
        entry, ids = self.instance, self.cleaned_data["structures"]
        lock(entry.network)
        stored = entry.network.register.all()
        same = {
            name: getattr(entry, name)
            for name in ("hazard", "mitigation", "responsible", "due_on", "status")
        }
        twins = stored.filter(**same, **({"pk": entry.pk} if entry.pk else {}))
        if any(
            {member.structure_id for member in twin.members.all()} == set(ids) for twin in twins
        ):
            return
        if entry.pk and not stored.filter(pk=entry.pk, version=entry.version).exists():
            raise UserError(gettext("Someone has changed this entry since you opened it."))
        entry.version += 1
        entry.save()
        entry.members.all().delete()
        members = [RegisteredStructure(entry=entry, structure_id=pk) for pk in ids]
        RegisteredStructure.objects.bulk_create(members)
