"""What the forms of a dossier's parts share: noticing, and keeping, another person's edit."""

import json
from collections.abc import Iterator
from datetime import date
from typing import Any, Generic, Self

from django import forms
from django.db.models import DateField
from django.http import QueryDict
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled
from bridgeapp.ui.forms import ConvertedField, DayInput
from inventory.dossiers.parts import Dossier, SomeKey, Values, filled
from inventory.importers.dates import YEARS
from inventory.measures import label_in, metric_unit


class OvertakenError(Exception):
    """Someone has changed the part since its form was opened."""

    def __init__(self, dossier: Dossier) -> None:
        self.dossier = dossier


class PartForm(forms.Form, Generic[SomeKey]):
    """A form for one part. `seen` holds the values it opened with, to notice another's edit."""

    model: Any = None
    model_fields: tuple[str, ...] = ()

    sections: dict[Any, Any] = {}
    folded: dict[Any, Any] = {}
    """Field names under their titles; folded sections open on demand."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, data: QueryDict | None, network: Network, dossier: Dossier, key: SomeKey | None
    ) -> None:
        self.network, self.dossier, self.key = network, dossier, key
        super().__init__(data)
        if self.model:
            self.fields |= forms.fields_for_model(
                self.model, self.model_fields, formfield_callback=_field
            )
        self.prepare()
        current = self.current(dossier)
        self._converted = self._convert_measures()
        self.initial = self._as_typed(current) | {"seen": json.dumps(current)}

    def unit_of(self, name: str) -> str:
        return metric_unit(name)

    def _convert_measures(self) -> dict[str, ConvertedField]:
        """Replace the fields that the network shows in another unit than the stored one."""
        units, converted = self.network.units, {}
        for name in self.model_fields:
            if (size := units.size(self.unit_of(name))) != 1:
                plain: Any = self.fields[name]
                low, high = (
                    rule.limit_value for rule in self.model._meta.get_field(name).validators
                )
                label = capfirst(label_in(units, name, plain.label))
                self.fields[name] = converted[name] = ConvertedField(
                    low, high, size, label=label, help_text=plain.help_text, required=False
                )
        return converted

    def _as_typed(self, values: Values) -> Values:
        typed = {
            name: field.typed_for(values[name])
            for name, field in self._converted.items()
            if name in values
        }
        return values | typed

    def prepare(self) -> None:
        """Add the fields that depend on the network or the structure."""

    def layout(self) -> Iterator[tuple[Any, list[forms.BoundField], bool]]:
        sections = self.sections or {"": [field.name for field in self.visible_fields()]}
        for title, names in (sections | self.folded).items():
            if names:
                yield title, [self[name] for name in names], title in self.folded

    def values_of(self, dossier: Dossier, key: SomeKey) -> Values:
        return dossier.parts[key]

    def apply(self, dossier: Dossier, values: Values) -> None:
        raise NotImplementedError

    def current(self, dossier: Dossier) -> Values:
        values = self.values_of(dossier, self.key) if self.key and self.key in dossier.parts else {}
        return filled({name: value for name, value in values.items() if name in self.fields})

    def opened_with(self) -> Values:
        try:
            return dict(json.loads(self.data.get("seen") or "{}"))
        except (ValueError, TypeError):
            return {}

    def entered(self) -> Values:
        values = {name: value for name, value in self.cleaned_data.items() if name != "seen"}
        seen = self.opened_with()
        for name, field in self._converted.items():
            # A measure left as it was shown keeps the digits that were not shown.
            stored = seen.get(name)
            if isinstance(stored, float) and field.typed_for(stored) == field.typed_for(
                values.get(name)
            ):
                values[name] = stored
        return {
            name: value.isoformat() if isinstance(value, date) else value
            for name, value in values.items()
        }

    def require_fresh(self, dossier: Dossier) -> None:
        if self.key and self.key not in dossier.parts:
            raise UserError(_("Someone has moved or deleted this record since you opened it."))
        if self.current(dossier) != self.opened_with():
            raise OvertakenError(dossier)

    def rebased(self, dossier: Dossier) -> Self:
        """Return the form with this person's changes on top of the other's, which it names."""
        seen, now, mine = self.opened_with(), self.current(dossier), filled(self.entered())
        data = QueryDict(mutable=True)
        data.update(self.data)
        data["seen"] = json.dumps(now)
        theirs = [name for name in self.fields if seen.get(name) != now.get(name)]
        untouched = [name for name in theirs if mine.get(name) == seen.get(name)]
        seen, now = self._as_typed(seen), self._as_typed(now)
        for name in untouched:
            value = now.get(name, "")
            data[name] = (
                self.fields[name].prepare_value(value) if name in self._converted else str(value)
            )
        form = type(self)(data, self.network, dossier, self.key)
        form.is_valid()
        changes = "; ".join(
            labelled(self[name].label, f"{seen.get(name, '–')} → {now.get(name, '–')}")
            for name in theirs
        )
        message = _(
            "Nothing was saved: someone changed this record after you opened it (%s). "
            "The form now holds their changes and yours; check it, and save again."
        )
        form.add_error(None, message % changes)
        return form


def _field(field: Any, **kwargs: Any) -> forms.Field:
    """Return a form field with the model's own limits, which a plain form would not apply."""
    made = field.formfield(**kwargs)
    made.validators.extend(rule for rule in field.validators if rule not in made.validators)
    if isinstance(field, DateField):
        made.widget, made.validators = DayInput(), [past_day]
    if isinstance(made.widget, forms.Textarea):
        made.widget.attrs["rows"] = 2
    return made


def past_day(day: date) -> None:
    """Refuse a day that has not come, or whose year no file could give."""
    if day.year < YEARS.start:
        raise forms.ValidationError(_("Give a year from %s on.") % YEARS.start)
    if day > timezone.localdate():
        raise forms.ValidationError(_("This date is in the future."))
